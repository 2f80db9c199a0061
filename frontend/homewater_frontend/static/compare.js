// This run against the chosen others. The address keeps the choice.
import { api, latestOnly } from "./api.js";
import { textTable } from "./checks.js";
import { $, $$, el, showError, showList } from "./dom.js";
import { showFigure } from "./figures.js";

const form = $("#runs");
const errors = $("[data-errors]", form);
const boxes = $$("[type=checkbox]", form);

function query() {
  const since = $("#since").value;
  for (const box of boxes) box.parentNode.hidden = box.value === since;
  const others = boxes.filter((box) => box.checked && box.value !== since).map((box) => box.value);
  return new URLSearchParams([since, ...others].map((id) => ["with", id]));
}

function show({ figure, scores, criteria, forecast_table, notes, changes }) {
  errors.hidden = true;
  $("#compared").hidden = false;
  $("#compared").classList.remove("loading", "stale");
  showList($("#notes"), notes);
  showFigure($("#overlay"), figure);
  const tables = [forecast_table, ...changes, scores.length && criteria].filter(Boolean);
  $("#tables").replaceChildren(...tables.map((one) => el("section", { class: "card" }, el("h2", {}, one.title), textTable(one))));
}

function fail(error) {
  $("#compared").hidden = true;
  showError(errors, error, "These could not be compared.");
}

const refresh = latestOnly(() => api(`/runs/${form.dataset.run}/comparison?${query()}`), show, fail);
const [since, ...others] = new URLSearchParams(location.search).getAll("with");
if ($$("#since option").some((option) => option.value === since)) $("#since").value = since;
for (const box of boxes) box.checked = others.includes(box.value);
form.addEventListener("change", () => {
  history.replaceState(null, "", `?${query()}`);
  $("#compared").classList.add("stale");
  refresh();
});
refresh();
