// The numbers of the Rules page.
import { $, chance, el, table, whole } from "../dom.js";
import { explain } from "../glossary.js";
import { deleteButton, savedLink } from "../scenarios.js";

const MOST_RISK = 0.05;
const TERMS = ["short", "medium", "long"];

// A risk just over the limit must not be rounded down to it.
const risk = (value) =>
  value > MOST_RISK ? el("span", { class: "over" }, chance(Math.max(value, MOST_RISK + 0.001))) : chance(value);
const termOf = (performance, name) => performance.terms.find((term) => term.name === name);
const rate = (f) => f.toPrecision(`${f}`.match(/[1-9]/)?.[0] === "1" ? 3 : 2);

// Each is a heading, and what a rule's performance shows under it.
const COLUMNS = [
  ...TERMS.map((name) => [`Risk, ${name} term`, (one) => (termOf(one, name) ? risk(termOf(one, name).risk) : "–")]),
  ["Catch, last term", (one) => `${whole(one.catch)}\u00a0t`],
  ["Catch variation", (one) => `${Math.round(100 * one.catch_variation)}%`],
  ["Years closed", (one) => one.closed_years.toFixed(1)],
  ["Years to rebuild", (one) => (one.years_to_rebuild == null ? "not reached" : `${one.years_to_rebuild}`)],
];
const HEADINGS = COLUMNS.map(([heading]) => heading);
const cellsOf = (performance) => COLUMNS.map(([, cell]) => cell(performance));

function show(holder, ...content) {
  holder.replaceChildren(...content);
  holder.classList.remove("loading", "stale");
}

function verdict({ precautionary, precautionary_in_the_long_term: later, terms, years_to_rebuild: years }) {
  const [style, text] = precautionary
    ? ["good", "Precautionary"]
    : later
      ? ["warn", `Precautionary from ${terms[0].first_year + years}`]
      : ["bad", "Not precautionary"];
  return el("span", { class: `badge ${style}` }, text);
}

export function showPerformance({ performance, summary, method, cautions }) {
  show($("#verdict"), verdict(performance));
  show($("#outcome"), ...COLUMNS.flatMap(([heading, cell]) => [el("dt", {}, heading), el("dd", {}, cell(performance))]));
  show($("#summary"), explain(el("span", {}, summary)));
  const rows = performance.terms.map((term) => [
    el("th", { scope: "row" }, `${term.first_year}–${term.last_year} `, el("small", {}, term.name)),
    ...[risk(term.risk), whole(term.catch), whole(term.ssb), rate(term.fbar)],
  ]);
  show($("#terms"), table(["Term", "Risk", "Yearly catch", "SSB", "F"], rows));
  const items = (sentences) => sentences.map((one) => explain(el("li", {}, one)));
  show($("#method"), ...items(method));
  show($("#cautions"), ...items(cautions));
  $("#cautions").hidden = !cautions.length;
}

// Each is a factor on recruitment, and the answer with it.
export function showPoorRecruitment(tried) {
  const rows = tried.map(([factor, { performance }]) => [
    el("th", { scope: "row" }, factor === 1 ? "As assumed" : `× ${factor}`),
    ...cellsOf(performance),
  ]);
  show($("#poor"), table(["Recruitment", ...HEADINGS], rows));
}

export function showSavedRules(saved, performance, viewOf, onDeleted) {
  if (!saved.length) return show($("#comparison"), el("p", { class: "meta" }, "Save a rule to compare it with others here."));
  const cells = (one) => [rate(one.f_target), whole(one.b_trigger), ...cellsOf(one)];
  const rows = saved.map((rule) => {
    const view = viewOf(rule);
    const changed = Object.entries(view.assumptions).map(([key, value]) => (typeof value === "object" ? `other ${key}` : `${key} ${value}`));
    const name = el("td", { class: "prose" }, savedLink(rule, view), changed.length > 0 && el("small", {}, ` with ${changed.join(", ").replaceAll("_", " ")}`));
    return [name, ...cells(rule.answer.performance), deleteButton(rule, onDeleted)];
  });
  show($("#comparison"), table(["Rule", "Target F", "Trigger, t", ...HEADINGS, ""], [["On screen", ...cells(performance), ""], ...rows]));
}

export function showBest({ rules, best }, onChosen) {
  const [button, rule] = [$("#best"), rules[best]];
  button.hidden = !rule;
  button.disabled = false;
  if (!rule) return;
  const kind = rule.precautionary ? "precautionary" : `precautionary in the ${rule.terms.at(-1).name} term`;
  button.textContent = `Take the largest catch that is ${kind}: F ${rate(rule.f_target)}, trigger ${whole(rule.b_trigger)} t`;
  button.onclick = () => onChosen(rule);
}
