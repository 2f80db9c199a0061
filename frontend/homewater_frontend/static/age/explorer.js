// The catch explorer: keeps the slider, the address and the answers in step.
import { latestOnly, post } from "../api.js";
import { $, $$, onSubmit, showError } from "../dom.js";
import { download, showFailure, showFigure } from "../figures.js";
import { AT_ONCE, SETTLE_MS, addressKeeper, addressOf, loadSaved, markStale, offerSaving, readAddress, runPath, settled, showComparison, showUnopened } from "../scenarios.js";
import { settingsForm } from "./settings.js";
import { columnsOf, showOptions, showOutcome, showReferencePoints } from "./tables.js";

const SLIDER_STEPS = 200;
const STATUS_FIGURES = ["status", "kobe", "risk"].map((id) => $(`#${id}`));
const REFERENCE_FIGURES = ["stock-recruit", "yield"].map((id) => $(`#${id}`));
const ask = (question, body, signal) => post(`${runPath}/age/${question}`, body, signal);
const errors = $("#quotas [data-errors]");
const form = $("#assumptions form");
const settings = settingsForm(form);

// A view has a catch, an F or `by_plan`, or none of them for the MSY rule.
let view, scenarios;
let saved = [];

// A management plan adds a row to the table, and is no assumption of the other answers.
const withoutPlan = ({ plan, ...assumptions }) => assumptions;
const chosen = () => ({ catch: view.catch, fbar: view.fbar, by_plan: view.by_plan });
const request = () => ({ ...(view.by_plan ? view.assumptions : withoutPlan(view.assumptions)), catch: view.catch, fbar: view.fbar });

function savedView({ request: its, answer }) {
  const by_plan = its.plan?.f_target == null ? null : 1;
  return { catch: its.tac_change == null ? its.catch : answer.option.catch, fbar: its.fbar, by_plan, assumptions: settings.changesIn(its) };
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
  (signal) => ask("projection", request(), signal),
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
  (signal) => ask("forecast-figures", request(), signal),
  ({ figures }) => showFigure($("#forecast"), figures[0]),
  (error) => showFailure($("#forecast"), error),
  settled($("#forecast")),
  AT_ONCE,
);

const refreshStatusFigures = latestOnly(
  (signal) => ask("status-figures", withoutPlan(view.assumptions), signal),
  ({ figures }) => figures.forEach((figure) => showFigure($(`#${figure.name}`), figure)),
  (error) => STATUS_FIGURES.forEach((holder) => showFailure(holder, error)),
  SETTLE_MS,
);

const refreshReferenceFigures = latestOnly(
  (signal) => ask("reference-figures", withoutPlan(view.assumptions), signal),
  ({ figures }) => {
    for (const holder of REFERENCE_FIGURES) {
      const figure = figures.find(({ name }) => name === holder.id);
      if (figure) showFigure(holder, figure);
      else holder.remove();
    }
  },
  (error) => REFERENCE_FIGURES.forEach((holder) => showFailure(holder, error)),
  SETTLE_MS,
);

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved();
  if ($("#outcome dd")) refreshOutcome();
}

function choose(option, except) {
  Object.assign(view, { catch: null, fbar: null, by_plan: null }, option);
  if (view.catch != null) showCatch(view.catch, except);
  markStale($("#outcome"), $("#forecast"));
  refreshAddress();
  refreshOutcome();
  refreshForecast();
}

// Over several years, a row goes on at its F or at its catch, and so must the slider.
function chooseRow({ scenario, catch: tonnes, fbar }) {
  if (scenario === "Management plan") return choose({ by_plan: 1 });
  choose(scenario === "MSY rule" ? {} : /^(F|SSB|MSY) /.test(scenario) ? { fbar: +fbar.toPrecision(7) } : { catch: Math.round(tonnes) });
}

async function assume(assumptions) {
  const [table, status] = await Promise.all([ask("scenario-table", assumptions), ask("status", withoutPlan(assumptions))]);
  scenarios = table;
  view.assumptions = assumptions;
  settings.show(assumptions);
  $("#changed").hidden = !Object.keys(assumptions).length;
  for (const year of $$("[data-advice-year]")) year.textContent = table.advice_year;
  showOptions(table, chooseRow);
  showReferencePoints(status);
  const row = (name) => table.options.find(({ scenario }) => scenario === name);
  if (!row("Management plan")) view.by_plan = null;
  if (Object.values(chosen()).every((one) => one == null) && !row("MSY rule")) chooseRow(row("F = current F"));
  else choose(chosen());
  markStale(...STATUS_FIGURES, ...REFERENCE_FIGURES);
  refreshStatusFigures();
  refreshReferenceFigures();
  const { years, ...shared } = withoutPlan(assumptions);
  $("#to-rules").search = new URL(addressOf({ assumptions: shared })).search;
}

function listen() {
  $("#catch").addEventListener("input", ({ target }) => target.checkValidity() && choose({ catch: target.valueAsNumber }, target));
  // A box that is left with no valid number goes back to the one that the answers are for.
  $("#catch-tonnes").addEventListener("focusout", ({ target }) => target.checkValidity() || choose(chosen()));
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  $("#table header button").addEventListener("click", () => download(scenarios.csv_name, scenarios.csv));
  onSubmit(form, () => assume(settings.changes()), "Nothing was applied.");
  $("a[href='#assumptions']").addEventListener("click", () => ($("#assumptions").open = true));
  $("#reset").addEventListener("click", () => assume({}).catch((error) => showError(errors, error)));
  offerSaving(() => view, request, refreshSaved);
}

try {
  view = readAddress("catch", "fbar", "by_plan");
  await Promise.all([refreshSaved(), early.waitFor(assume(view.assumptions).then(listen))]);
} catch (error) {
  showUnopened(error);
}
