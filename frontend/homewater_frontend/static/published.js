// Attaches a published series, and draws it beside the fit.
import { api } from "./api.js";
import { $, onSubmit } from "./dom.js";
import { drawOver, showFigure } from "./figures.js";

const form = $("#attach-series");
const comparison = JSON.parse($("#published-comparison")?.textContent ?? "null");

if (comparison?.gaps.length) {
  drawOver(comparison.gaps.map((gap) => [gap.quantity, gap.overlay]));
  showFigure($("#published figure"), comparison.figure);
}
if (form) {
  const send = async () => {
    await api(form.dataset.path, { method: "PUT", body: new FormData(form) });
    location.reload();
  };
  onSubmit(form, send, "Nothing was attached.");
}
