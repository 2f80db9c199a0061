import { api } from "./api.js";
import { $, $$ } from "./dom.js";
import { showFailure, showFigure } from "./figures.js";

for (const holder of $$("[data-figure]")) {
  try {
    const figure = await api(holder.dataset.figure);
    if (figure.panels.length) showFigure(holder, figure);
    else holder.remove();
  } catch (error) {
    showFailure(holder, error);
  }
}
if (!$("[data-figure]")) $("#nothing")?.removeAttribute("hidden");
