// The quota explorer: keeps the controls, the address and the answers in step.
import { latestOnly, post } from "../api.js";
import { $, $$, el, onSubmit, showError } from "../dom.js";
import { showFailure, showFigure } from "../figures.js";
import { SETTLE_MS, addressKeeper, loadSaved, markStale, offerSaving, runPath, showUnopened } from "../scenarios.js";
import { changedAssumptions, showAssumptions } from "./assumptions.js";
import { showAttainment, showCuts, showLargest, showRemovals } from "./attainment.js";
import { showComparison } from "./saved.js";
import { QUOTAS, readView, scenarioOf } from "./view.js";

const GRID_FIGURES = ["complex-maps", "greenland-risk", "faroes-risk", "limit-maps"].map((id) => $(`#${id}`));
const ask = (question, body) => post(`${runPath}/salmon/${question}`, body);
const errors = $("#quotas [data-errors]");

let view, defaults, resolved, projection;
let saved = [];

function showAnswers() {
  const ahead = projection.years.indexOf(view.year);
  $("[data-year]").textContent = view.year;
  showAttainment(projection, ahead, resolved);
  showRemovals(projection, resolved.assumptions);
  showCuts(projection, ahead);
  showComparison({ saved, view, projection, resolved, defaults, onDeleted: refreshSaved });
}

const refreshProjection = latestOnly(
  () => ask("projection", scenarioOf(view)),
  (answer) => {
    projection = answer;
    errors.hidden = true;
    showAnswers();
  },
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

const refreshForecast = latestOnly(
  () => ask("forecast-figures", scenarioOf(view)),
  ({ figures }) => showFigure($("#forecast"), figures[0]),
  (error) => showFailure($("#forecast"), error),
  SETTLE_MS,
);

const refreshLargest = latestOnly(
  () => ask("largest-quotas", { ...scenarioOf(view), year: view.year }),
  (answer) => showLargest(answer, view, resolved.assumptions),
  (error) => showFailure($("#largest"), error),
  SETTLE_MS,
);

const refreshGrid = latestOnly(
  () => ask("grid-figures", { ...view.assumptions, year: view.year }),
  ({ figures }) => {
    for (const holder of GRID_FIGURES) {
      const figure = figures.find(({ name }) => name === holder.id);
      if (figure) showFigure(holder, figure);
      else holder.hidden = true;
    }
  },
  (error) => GRID_FIGURES.forEach((holder) => showFailure(holder, error)),
  SETTLE_MS,
);

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved();
  if (projection) refreshProjection();
}

function refresh({ grid = false } = {}) {
  markStale($("#attainment"), $("#largest"), $("#forecast"), ...(grid ? GRID_FIGURES : []));
  refreshAddress();
  refreshProjection();
  refreshLargest();
  refreshForecast();
  if (grid) refreshGrid();
}

function showQuota(quota, except) {
  const slider = $(`#${quota} [type=range]`);
  slider.max = Math.max(slider.max, Math.ceil(view[quota] / 100) * 100);
  for (const input of $$(`#${quota} input`)) if (input !== except) input.value = view[quota];
}

async function assume(assumptions, alreadyResolved) {
  resolved = alreadyResolved ?? await ask("assumptions", assumptions);
  view.assumptions = assumptions;
  if (!resolved.years.includes(view.year)) view.year = resolved.years[1] ?? resolved.years[0];
  $("#year").replaceChildren(...resolved.years.map((year) => el("option", { selected: year === view.year }, year)));
  for (const quota of Object.keys(QUOTAS)) {
    $(`#${quota}`).hidden = !resolved.quotas[quota];
    showQuota(quota);
  }
  $("#no-quotas").hidden = Object.keys(resolved.quotas).length > 0;
  showAssumptions(resolved, assumptions);
  refresh({ grid: true });
}

function listen() {
  for (const quota of Object.keys(QUOTAS)) {
    $(`#${quota}`).addEventListener("input", ({ target }) => {
      if (target.checkValidity()) {
        view[quota] = target.valueAsNumber;
        showQuota(quota, target);
        refresh();
      }
    });
    // A box that is left with no valid number goes back to the one that the answers are for.
    $(`#${quota}`).addEventListener("focusout", () => showQuota(quota));
  }
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  $("#year").addEventListener("change", ({ target }) => {
    view.year = Number(target.value);
    refresh({ grid: true });
  });
  onSubmit($("#assumptions form"), () => assume(changedAssumptions(view.assumptions)), "Nothing was applied.");
  $("#reset").addEventListener("click", () => assume({}).catch((error) => showError(errors, error)));
  offerSaving(() => view, () => scenarioOf(view), refreshSaved);
}

async function start() {
  const usual = await ask("assumptions", {});
  defaults = usual.assumptions;
  await assume(view.assumptions, Object.keys(view.assumptions).length ? null : usual);
  listen();
}

try {
  view = readView();
  await Promise.all([refreshSaved(), start()]);
} catch (error) {
  showUnopened(error);
}
