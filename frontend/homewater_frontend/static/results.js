import { api } from "./api.js";
import { $, $$ } from "./dom.js";
import { showFailure, showFigure } from "./figures.js";
import { drawnUnit, onUnitChosen } from "./unit.js";

const holders = $$("[data-figure]");
let latest = 0;

// One at a time, from the top, until another unit is chosen.
async function showAll() {
  const turn = (latest += 1);
  const query = drawnUnit() && `?${new URLSearchParams({ unit: drawnUnit() })}`;
  for (const holder of holders) {
    const figure = await api(holder.dataset.figure + query).catch((error) => error);
    if (turn !== latest) return;
    holder.hidden = figure.panels?.length === 0;
    if (holder.hidden) holder.classList.remove("loading", "stale");
    else (figure instanceof Error ? showFailure : showFigure)(holder, figure);
  }
  $("#nothing")?.toggleAttribute("hidden", holders.some((holder) => !holder.hidden));
}

onUnitChosen(() => {
  for (const holder of holders) holder.classList.add("stale");
  showAll();
});
await showAll();
