// The quota explorer: keeps the controls, the address and the answers in step.
import { latestOnly, post } from "../api.js";
import { $, $$, el, onSubmit, showError, showList } from "../dom.js";
import { showFailure, showFigure } from "../figures.js";
import { SETTLE_MS, addressKeeper, loadSaved, markStale, offerSaving, runPath, settled, showUnopened } from "../scenarios.js";
import { chosenUnit, onUnitChosen } from "../unit.js";
import { changedAssumptions, keptElsewhere, showAssumptions } from "./assumptions.js";
import { showAttainment, showCuts, showRemovals } from "./attainment.js";
import { offerSeasons, originsChosen, showHomewater, showOrigins } from "./catches.js";
import { isOneUnit, leadsWithComplexes } from "./chosen.js";
import { changedCriteria, showCriteria, withoutCriteria } from "./criteria.js";
import { showLargest, showRuleOptions, showRules } from "./rules.js";
import { showComparison } from "./saved.js";
import { showStatus } from "./status.js";
import { QUOTAS, readView, scenarioOf } from "./view.js";

const GRID_FIGURES = ["complex-maps", "greenland-risk", "faroes-risk", "limit-maps"].map((id) => $(`#${id}`));
const GRID_OPTIONS = [0, 20, 40, 60, 80, 100];
const ask = (question, body, signal) => post(`${runPath}/salmon/${question}`, body, signal);
const errors = $("#quotas [data-errors]");

let view, usual, resolved, projection;
let saved = [];

const hasQuotas = () => Object.keys(resolved.quotas).length > 0;

function showAnswers() {
  const ahead = projection.years.indexOf(view.year);
  for (const place of $$("[data-year]")) place.textContent = view.year;
  showRules(projection, resolved.assumptions);
  showAttainment(projection, ahead, resolved);
  showRemovals(projection, resolved.assumptions);
  showCuts(projection, ahead);
  showComparison({ saved, view, projection, resolved, defaults: usual.assumptions, onDeleted: refreshSaved });
}

const refreshProjection = latestOnly(
  (signal) => ask("projection", { ...scenarioOf(view), forecasts: false }, signal),
  (answer) => {
    projection = answer;
    errors.hidden = true;
    showAnswers();
  },
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

// A part of the page that waits for the sliders to settle.
function follower(holders, question, request, show) {
  const fail = (error) => holders.forEach((holder) => showFailure(holder, error));
  const refresh = latestOnly((signal) => ask(question, request(), signal), show, fail, settled(...holders), SETTLE_MS);
  return () => {
    markStale(...holders);
    refresh();
  };
}

const forecastView = () => ({ ...scenarioOf(view), quantity: $("#forecast-quantity").value || null, level: $("#forecast-level").value, unit: view.unit });
const gridView = () => ({
  ...view.assumptions,
  ...Object.fromEntries(Object.keys(resolved.quotas).map((quota) => [`${quota}_t`, GRID_OPTIONS])),
  year: view.year,
  stage: $("#grid-stage").value,
});
// Status is of the past, so it follows only these.
const statusView = () => Object.fromEntries(["goals", "limits", "limits_2sw", "objective", "status_interval"].filter((name) => name in view.assumptions).map((name) => [name, view.assumptions[name]]));

const refreshForecast = follower([$("#forecast")], "forecast-figures", forecastView, ({ figures }) => showFigure($("#forecast"), figures[0]));
const refreshLargest = follower([$("#largest")], "largest-quotas", () => ({ ...scenarioOf(view), over_seasons: true }), (answer) => showLargest(answer, view));
const refreshOrigins = follower([$("#origins")], "origins", () => ({ ...scenarioOf(view), ...originsChosen() }), showOrigins);
const refreshRuleOptions = follower([$("#rule-options")], "rules", () => view.assumptions, showRuleOptions);
const refreshHomewater = follower([$("#homewater-options")], "homewater-options", () => scenarioOf(view), (answer) => showHomewater(answer, view.year));
const refreshStatus = follower([$("#status-table")], "status", statusView, (answer) => {
  showStatus(answer);
  showList($("#cautions"), answer.cautions);
});
const refreshGrid = follower(GRID_FIGURES, "grid-figures", gridView, ({ figures }) => {
  for (const holder of GRID_FIGURES) {
    const figure = figures.find(({ name }) => name === holder.id);
    if (figure) showFigure(holder, figure);
    else holder.hidden = true;
    holder.classList.remove("stale");
  }
});

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved();
  if (projection) refreshProjection();
}

// The tables of options do not depend on where the quotas' sliders stand.
function refresh({ options = false } = {}) {
  markStale($("#attainment"), $("#rules"));
  refreshAddress();
  refreshProjection();
  if (hasQuotas() && options) refreshRuleOptions();
  if (hasQuotas()) [refreshLargest, refreshOrigins].forEach((part) => part());
  else refreshHomewater();
  refreshForecast();
  if (hasQuotas() && options) refreshGrid();
}

const SLIDERS = {
  ...Object.fromEntries(Object.keys(QUOTAS).map((quota) => [quota, { get: () => view[quota], set: (tonnes) => (view[quota] = tonnes) }])),
  "homewater-scale": {
    get: () => +(100 * (view.assumptions.homewater_scale ?? 1)).toPrecision(10),
    set: (percent) => {
      view.assumptions.homewater_scale = percent / 100;
      if (percent === 100) delete view.assumptions.homewater_scale;
    },
  },
};

function showSlider(name, except) {
  const [slider, value] = [$(`#${name} [type=range]`), SLIDERS[name].get()];
  slider.max = Math.max(slider.max, Math.ceil(value / 100) * 100);
  for (const input of $$(`#${name} input`)) if (input !== except) input.value = value;
}

async function assume(assumptions, alreadyResolved) {
  resolved = alreadyResolved ?? await ask("assumptions", assumptions);
  view.assumptions = assumptions;
  if (!resolved.years.includes(view.year)) view.year = resolved.years[hasQuotas() ? 1 : 0] ?? resolved.years[0];
  $("#year").replaceChildren(...resolved.years.map((year) => el("option", { selected: year === view.year }, year)));
  for (const quota of Object.keys(QUOTAS)) $(`#${quota}`).hidden = !resolved.quotas[quota];
  $("#homewater-scale").hidden = resolved.assumptions.homewater === "none";
  $("#homewater-scale .meta").textContent = `Of the recent ${resolved.assumptions.homewater}, or of that under Assumptions`;
  Object.keys(SLIDERS).forEach((name) => showSlider(name));
  $("#outlook").textContent = [resolved.survival, ...resolved.survival_notes].join(" ");
  offerSeasons(resolved);
  showAssumptions(resolved, assumptions);
  showCriteria(resolved, assumptions, usual);
  refresh({ options: true });
  refreshStatus();
}

function arrange() {
  for (const part of $$("[data-for-quotas]")) part.hidden = !hasQuotas();
  $("#rules").classList.toggle("loading", hasQuotas());
  if (!hasQuotas()) $("#basis").before($("#stock-status"));
  chooseLevels();
}

// The reader may then choose another level.
function chooseLevels() {
  $("#forecast-level").value = leadsWithComplexes() ? "complex" : "limit";
  $("#origin-level").value = leadsWithComplexes() ? "complex" : isOneUnit() ? "unit" : "limit";
}

function listen() {
  for (const [name, { set }] of Object.entries(SLIDERS)) {
    $(`#${name}`).addEventListener("input", ({ target }) => {
      if (target.checkValidity()) {
        set(target.valueAsNumber);
        showSlider(name, target);
        refresh({ options: !(name in QUOTAS) });
      }
    });
    // A box that is left with no valid number goes back to the one that the answers are for.
    $(`#${name}`).addEventListener("focusout", () => showSlider(name));
  }
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  $("#year").addEventListener("change", ({ target }) => {
    view.year = Number(target.value);
    refresh({ options: true });
  });
  onUnitChosen(() => {
    view.unit = chosenUnit();
    chooseLevels();
    refresh();
  });
  $("#forecast-choice").addEventListener("change", refreshForecast);
  $("#grid-stage").addEventListener("change", refreshGrid);
  for (const choice of $$("#origin-season, #origin-level")) choice.addEventListener("change", refreshOrigins);
  const reset = (kept) => () => assume(kept(view.assumptions)).catch((error) => showError(errors, error));
  onSubmit($("#assumptions form"), () => assume(changedAssumptions(view.assumptions, usual.assumptions)), "Nothing was applied.");
  onSubmit($("#criteria form"), () => assume(changedCriteria(view.assumptions)), "Nothing was changed.");
  $("#reset").addEventListener("click", reset(keptElsewhere));
  $("#reset-criteria").addEventListener("click", reset(withoutCriteria));
  offerSaving(() => view, () => scenarioOf(view), refreshSaved);
}

async function start() {
  resolved = usual = await ask("assumptions", {});
  arrange();
  await assume(view.assumptions, Object.keys(view.assumptions).length ? null : usual);
  listen();
}

try {
  view = readView();
  await Promise.all([refreshSaved(), early.waitFor(start())]);
} catch (error) {
  showUnopened(error);
}
