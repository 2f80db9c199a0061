// The unit or complex that the reader has chosen. It lives in the address, and in every tab's.
import { $, $$ } from "./dom.js";

const menu = $("#unit");

// Null until one is chosen. The lead is then drawn: "total" for the complexes, or "" for every unit.
export const chosenUnit = () => menu?.value || null;
export const drawnUnit = () => chosenUnit() ?? menu?.dataset.lead ?? "";
export const chosenComplex = () => menu?.selectedOptions[0].dataset.complex ?? null;
export const judgedAs = () => menu?.selectedOptions[0].dataset.judgedAs;
export const onUnitChosen = (listener) => menu?.addEventListener("change", listener);

function withUnit(address) {
  const url = new URL(address);
  if (chosenUnit()) url.searchParams.set("unit", chosenUnit());
  else url.searchParams.delete("unit");
  return url;
}

onUnitChosen(() => {
  history.replaceState(null, "", withUnit(location.href));
  for (const link of $$(".tabs a, a[data-keeps-unit]")) link.href = withUnit(link.href);
  $("#unknown-unit")?.remove();
});
