// The in-season explorer: keeps the surveys, the slider, the address and the answers in step.
import { latestOnly, post } from "../api.js";
import { $, $$, asServed, onSubmit, settingsIn, showError } from "../dom.js";
import { download, showFailure, showFigure } from "../figures.js";
import { AT_ONCE, addressKeeper, loadSaved, markStale, offerSaving, readAddress, runPath, settled, showComparison, showUnopened } from "../scenarios.js";
import { COLUMNS, showOptions, showOutcome, showOutlook } from "./tables.js";

const SLIDER_STEPS = 200;
const FIGURES = [$("#outlook"), $("#catches")];
const ask = (question, body, signal) => post(`${runPath}/cuttlefish/${question}`, body, signal);
const errors = $("#quotas [data-errors]");
const form = $("#assumptions form");
const defaults = settingsIn(asServed($("#rules")));

let view, options;
let saved = [];

const request = () => ({ ...view.assumptions, catch: view.catch });

function changesIn({ surveys, ...rest }) {
  const changes = Object.entries(rest).filter(([key, value]) => key in defaults && value !== defaults[key]);
  return { ...Object.fromEntries(changes), ...(Object.keys(surveys ?? {}).length && { surveys }) };
}

function entered() {
  const typed = $$("#surveys input:enabled").filter((input) => input.value !== "");
  return changesIn({ ...settingsIn($("#rules")), surveys: Object.fromEntries(typed.map((input) => [input.dataset.survey, input.valueAsNumber])) });
}

const savedView = ({ request: its, answer }) => ({ catch: answer.option.catch, assumptions: changesIn(its) });

const refreshOutcome = latestOnly(
  (signal) => ask("projection", request(), signal),
  ({ option }) => {
    errors.hidden = true;
    showOutcome(option);
    showComparison(saved, option, COLUMNS, savedView, refreshSaved);
    $$("#options tbody tr").forEach((row, index) => row.classList.toggle("chosen", Math.abs(options.options[index].catch - option.catch) <= 0.5));
  },
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

const refreshFigures = latestOnly(
  (signal) => ask("outlook-figures", request(), signal),
  ({ figures }) => figures.forEach((figure) => showFigure($(`#${figure.name}`), figure)),
  (error) => FIGURES.forEach((holder) => showFailure(holder, error)),
  settled(...FIGURES),
  AT_ONCE,
);

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved();
  if ($("#outcome dd")) refreshOutcome();
}

function choose(tonnes, except) {
  view.catch = tonnes;
  const slider = $("#quotas [type=range]");
  if (except !== slider) {
    const most = Math.max(tonnes, options.january_biomass[3]);
    slider.step = 10 ** Math.floor(Math.log10(most / SLIDER_STEPS) + 0.3);
    slider.max = Math.ceil(most / slider.step) * slider.step;
  }
  for (const input of $$("#quotas input")) if (input !== except) input.value = tonnes;
  markStale($("#outcome"), ...FIGURES);
  refreshAddress();
  refreshOutcome();
  refreshFigures();
}

async function assume(assumptions) {
  options = await ask("catch-options", assumptions);
  view.assumptions = assumptions;
  for (const input of $$("#rules [name]")) input.value = assumptions[input.name] ?? defaults[input.name];
  $("#changed").hidden = !Object.keys(assumptions).length;
  showOutlook(options);
  showOptions(options, (option) => choose(Math.round(option.catch)));
  const advised = options.options.find((one) => one.scenario.startsWith("Largest"));
  choose(view.catch ?? advised?.catch ?? 0);
}

function listen() {
  $("#quotas").addEventListener("input", ({ target }) => target.checkValidity() && choose(target.valueAsNumber, target));
  // A box that is left with no valid number goes back to the one that the answers are for.
  $("#catch-tonnes").addEventListener("focusout", ({ target }) => target.checkValidity() || choose(view.catch));
  $("#quotas").addEventListener("submit", (event) => event.preventDefault());
  $("#table header button").addEventListener("click", () => download(options.csv_name, options.csv));
  onSubmit(form, () => assume(entered()), "Nothing was applied.");
  $("#reset").addEventListener("click", () => assume({}).catch((error) => showError(errors, error)));
  offerSaving(() => view, request, refreshSaved);
}

try {
  view = readAddress("catch");
  await Promise.all([refreshSaved(), early.waitFor(assume(view.assumptions).then(listen))]);
} catch (error) {
  showUnopened(error);
}
