// The Rules page: keeps the sliders, the address and the answers in step.
import { api, latestOnly, post } from "../api.js";
import { $, el, onSubmit, showError, valueOf } from "../dom.js";
import { showFailure, showFigure } from "../figures.js";
import { AT_ONCE, addressKeeper, loadSaved, markStale, offerSaving, readAddress, runPath, settled, showUnopened } from "../scenarios.js";
import { followBoxes, setMost, setNumber } from "./rule-sliders.js";
import { showBest, showPerformance, showPoorRecruitment, showSavedRules } from "./rule-tables.js";
import { settingsForm } from "./settings.js";

const QUESTION = "harvest-rule";
const POOR_RECRUITMENT = [1, 0.75, 0.5, 0.25];
const MAP_SETTLE_MS = 1000;
const ROUNDED = { f_target: (f) => +f.toPrecision(3), b_trigger: Math.round };
const FIGURES = ["rule", "rule-futures"].map((id) => $(`#${id}`));
const ask = (question, body, signal) => post(`${runPath}/age/${question}`, body, signal);
const errors = $("#quotas [data-errors]");
const [trial, applied] = [$("#trial"), $("#assumptions form")].map(settingsForm);

// An empty target or trigger is that of the MSY rule. All else is among the view's assumptions.
let view, outcome, map;
let saved = [];

const request = () => ({ ...view.assumptions, f_target: view.f_target, b_trigger: view.b_trigger });
const changesIn = (settings) => ({ ...trial.changesIn(settings), ...applied.changesIn(settings) });
const savedView = ({ request: its, answer: { performance } }) => ({ f_target: performance.f_target, b_trigger: performance.b_trigger, assumptions: changesIn(its) });
const showSaved = () => outcome && showSavedRules(saved, outcome.performance, savedView, refreshSaved);

function showOutcome(answer) {
  outcome = answer;
  errors.hidden = true;
  for (const key of Object.keys(ROUNDED)) if (view[key] == null) setNumber(key, ROUNDED[key](answer.performance[key]));
  showPerformance(answer);
  showSaved();
}

const refreshOutcome = latestOnly(
  (signal) => ask(QUESTION, request(), signal),
  showOutcome,
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

const refreshFigures = latestOnly(
  (signal) => ask(`${QUESTION}-figures`, request(), signal),
  ({ figures }) => figures.forEach((figure) => showFigure($(`#${figure.name}`), figure)),
  (error) => FIGURES.forEach((holder) => showFailure(holder, error)),
  settled(...FIGURES),
  AT_ONCE,
);

const refreshPoor = latestOnly(
  async (signal) => {
    const [rule, tried] = [request(), []];
    for (const factor of POOR_RECRUITMENT) tried.push([factor, await ask(QUESTION, { ...rule, recruitment_factor: factor }, signal)]);
    return tried;
  },
  showPoorRecruitment,
  (error) => showFailure($("#poor"), error),
  MAP_SETTLE_MS,
);

const refreshMap = latestOnly(
  (signal) => ask(`${QUESTION}-map`, view.assumptions, signal),
  (answer) => {
    map = answer;
    showFigure($("#map"), answer.figure);
    showBest(answer, take);
  },
  (error) => showFailure($("#map"), error),
  MAP_SETTLE_MS,
);

const refreshAddress = addressKeeper(() => view);

async function refreshSaved() {
  saved = await loadSaved(QUESTION);
  showSaved();
}

// The map tries its own targets and triggers, so it changes only with the assumptions.
function change(changes) {
  Object.assign(view, changes);
  markStale($("#verdict"), $("#outcome"), $("#summary"), $("#terms"), $("#poor"), ...FIGURES);
  for (const refresh of [refreshAddress, refreshOutcome, refreshFigures, refreshPoor]) refresh();
  if (!changes.assumptions) return;
  markStale($("#map"));
  $("#best").disabled = true;
  refreshMap();
}

function take({ f_target, b_trigger }) {
  change({ f_target, b_trigger });
  showView();
}

function showView() {
  trial.show(view.assumptions);
  for (const key of Object.keys(ROUNDED)) if (view[key] != null) setNumber(key, ROUNDED[key](view[key]));
  followBoxes();
}

// Nothing changes unless the server takes the assumptions.
async function assume(assumptions) {
  const answer = await ask(QUESTION, { ...request(), ...Object.fromEntries(applied.names.map((name) => [name, undefined])), ...assumptions });
  const { f_target, b_trigger } = answer.performance;
  const highest = (quantity) => Math.max(1, ...answer.years.map((year) => year[quantity][2]));
  setMost("f_target", Math.min(3, Math.max(1, 2 * f_target)));
  setMost("b_trigger", Math.max(2 * b_trigger, 3 * answer.b_lim, highest("ssb")));
  for (const key of ["least_catch", "most_catch"]) setMost(key, 2 * highest("catch"));
  applied.show(assumptions);
  $("#changed").hidden = !Object.keys(applied.changesIn(assumptions)).length;
  view.assumptions = assumptions;
  showView();
  showOutcome(answer);
  change({ assumptions });
}

async function offerBias() {
  // A viewer cannot see a study's fits, and would be told that it had not been run.
  if (!("analyst" in document.body.dataset)) {
    return $("#retrospective").replaceChildren("Any retrospective study is on ", el("a", { href: `${runPath}/publish` }, "the advice sheet"), ".");
  }
  const study = await api(`${runPath}/studies/retrospective`).catch(() => null);
  if (!study) return;
  const rho = study.check.passed == null ? null : study.check.values.SSB;
  const link = el("a", { href: `${runPath}/diagnostics` }, "retrospective study");
  if (rho == null) return $("#retrospective").replaceChildren("This fit's own bias is known once its ", link, " has finished.");
  const bias = +rho.toFixed(2);
  const use = () => {
    change({ assumptions: { ...view.assumptions, bias } });
    showView();
  };
  $("#retrospective").replaceChildren(el("button", { type: "button", class: "quiet", onclick: use }, `Use this fit's bias, ${bias}`), " From its ", link, ".");
}

// The map's cells are placed by the rank of their target and of their trigger.
function takeFromMap({ detail: { x, y } }) {
  const ranked = (key) => [...new Set(map.rules.map((rule) => rule[key]))].sort((a, b) => a - b);
  if (!$("#map").matches(".stale")) take({ f_target: ranked("f_target")[x], b_trigger: ranked("b_trigger")[y] });
}

function listen() {
  const appliedNow = () => applied.changesIn(view.assumptions);
  $("#quotas").addEventListener("input", ({ target }) => {
    const box = $("[name]", target.closest(".quota"));
    if (box.checkValidity()) change({ [box.name]: valueOf(box) });
  });
  $("#trial").addEventListener("input", () => $("#trial").checkValidity() && change({ assumptions: { ...trial.changes(), ...appliedNow() } }));
  for (const form of [$("#quotas"), $("#trial")]) {
    form.addEventListener("submit", (event) => event.preventDefault());
    // A box that is left with no valid number goes back to the one that the answers are for.
    form.addEventListener("focusout", () => form.checkValidity() || take(view));
  }
  $("#map").addEventListener("pointchosen", takeFromMap);
  const apply = (changes) => assume({ ...trial.changesIn(view.assumptions), ...changes });
  onSubmit($("#assumptions form"), () => apply(applied.changes()), "Nothing was applied.");
  $("#reset").addEventListener("click", () => apply({}).catch((error) => showError(errors, error)));
  offerSaving(() => view, request, refreshSaved, QUESTION);
}

try {
  view = readAddress("f_target", "b_trigger");
  await Promise.all([refreshSaved(), early.waitFor(assume(view.assumptions).then(listen))]);
  await offerBias();
} catch (error) {
  showUnopened(error);
}
