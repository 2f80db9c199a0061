// The catch explorer: keeps the slider, the address and the answers in step.
import { latestOnly, post } from "../api.js";
import { $, $$, onSubmit, showError } from "../dom.js";
import { download, showFailure, showFigure } from "../figures.js";
import { AT_ONCE, SETTLE_MS, addressKeeper, loadSaved, markStale, offerSaving, readAddress, runPath, showComparison, showUnopened } from "../scenarios.js";
import { settingsForm } from "./settings.js";
import { columnsOf, showOptions, showOutcome, showReferencePoints } from "./tables.js";

const SLIDER_STEPS = 200;
const STATUS_FIGURES = ["status", "kobe", "risk"].map((id) => $(`#${id}`));
const ask = (question, body) => post(`${runPath}/age/${question}`, body);
const errors = $("#quotas [data-errors]");
const form = $("#assumptions form");
const settings = settingsForm(form);

// A view has a catch or an F, or neither for the MSY rule.
let view, scenarios;
let saved = [];

const request = () => ({ ...view.assumptions, catch: view.catch, fbar: view.fbar });

function savedView({ request: its, answer }) {
  return { catch: its.tac_change == null ? its.catch : answer.option.catch, fbar: its.fbar, assumptions: settings.changesIn(its) };
}

function showCatch(tonnes, except) {
  const slider = $("#catch [type=range]");
  const most = Math.max(tonnes, 1.5 * Math.max(1, ...scenarios.options.filter((one) => one.reached && one.scenario.startsWith("F")).map((one) => one.catch)));
  if (except !== slider) {
    slider.step = Math.max(1, 10 ** Math.floor(Math.log10(most / SLIDER_STEPS) + 0.3));
    slider.max = Math.ceil(most / slider.step) * slider.step;
  }
  for (const input of $$("#catch input")) if (input !== except) input.value = view.catch ?? Math.round(tonnes);
}

const refreshOutcome = latestOnly(
  () => ask("projection", request()),
  ({ option }) => {
    errors.hidden = true;
    if (view.catch == null) showCatch(option.catch);
    showOutcome(option, scenarios);
    showComparison(saved, option, columnsOf(option, scenarios), savedView, refreshSaved);
    const same = (one) => Math.abs(one.catch - option.catch) <= 0.5;
    $$("#options tbody tr").forEach((row, index) => row.classList.toggle("chosen", scenarios.options[index].reached && same(scenarios.options[index])));
  },
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

const refreshForecast = latestOnly(
  () => ask("forecast-figures", request()),
  ({ figures }) => showFigure($("#forecast"), figures[0]),
  (error) => showFailure($("#forecast"), error),
  SETTLE_MS,
  AT_ONCE,
);

const refreshStatusFigures = latestOnly(
  () => ask("status-figures", view.assumptions),
  ({ figures }) => figures.forEach((figure) => showFigure($(`#${figure.name}`), figure)),
  (error) => STATUS_FIGURES.forEach((holder) => showFailure(holder, error)),
  SETTLE_MS,
);

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved();
  if ($("#outcome dd")) refreshOutcome();
}

function choose(option, except) {
  Object.assign(view, { catch: null, fbar: null }, option);
  if (view.catch != null) showCatch(view.catch, except);
  markStale($("#outcome"), $("#forecast"));
  refreshAddress();
  refreshOutcome();
  refreshForecast();
}

// Over several years, a row goes on at its F or at its catch, and so must the slider.
function chooseRow({ scenario, catch: tonnes, fbar }) {
  choose(scenario === "MSY rule" ? {} : /^(F|SSB) /.test(scenario) ? { fbar: +fbar.toPrecision(7) } : { catch: Math.round(tonnes) });
}

async function assume(assumptions) {
  const [table, status] = await Promise.all([ask("scenario-table", assumptions), ask("status", assumptions)]);
  scenarios = table;
  view.assumptions = assumptions;
  settings.show(assumptions);
  $("#changed").hidden = !Object.keys(assumptions).length;
  for (const year of $$("[data-advice-year]")) year.textContent = table.advice_year;
  showOptions(table, chooseRow);
  showReferencePoints(status);
  if (view.catch == null && view.fbar == null && table.options[0].scenario !== "MSY rule") chooseRow(table.options[1]);
  else choose({ catch: view.catch, fbar: view.fbar });
  markStale(...STATUS_FIGURES);
  refreshStatusFigures();
}

function listen() {
  $("#catch").addEventListener("input", ({ target }) => target.checkValidity() && choose({ catch: target.valueAsNumber }, target));
  // A box that is left with no valid number goes back to the one that the answers are for.
  $("#catch-tonnes").addEventListener("focusout", ({ target }) => target.checkValidity() || choose({ catch: view.catch, fbar: view.fbar }));
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  $("#table header button").addEventListener("click", () => download(scenarios.csv_name, scenarios.csv));
  onSubmit(form, () => assume(settings.changes()), "Nothing was applied.");
  $("#reset").addEventListener("click", () => assume({}).catch((error) => showError(errors, error)));
  offerSaving(() => view, request, refreshSaved);
}

try {
  view = readAddress("catch", "fbar");
  await Promise.all([refreshSaved(), assume(view.assumptions).then(listen)]);
} catch (error) {
  showUnopened(error);
}
