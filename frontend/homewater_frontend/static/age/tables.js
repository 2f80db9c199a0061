// The numbers of the catch explorer. The server rounds them as ICES does.
import { $, chance, el, table, whole } from "../dom.js";
import { explain } from "../glossary.js";

export const tonnes = (printed) => (printed === "" ? "–" : whole(Number(printed)));
export const change = (printed) => (printed === "" ? "–" : `${printed.replace("-", "−")}%`);

// A phone leaves these columns to the slider and the CSV, so that the risk stays in view.
const DETAIL = /^(Landings|Discards|.* change|P\(F .*)$/;

// Each is a heading, and what an option shows under it.
export function columnsOf(option, { spawns_after_fishing: ownSsb }) {
  const [, advice, next, ...later] = option.years;
  const at = (one, { year }) => one.years.find((its) => its.year === year);
  const last = later.at(-1);
  return [
    ["Catch", ({ printed }) => tonnes(printed.catch)],
    option.landings != null && ["Landings", ({ printed }) => tonnes(printed.landings)],
    option.landings != null && ["Discards", ({ printed }) => tonnes(printed.discards)],
    [`F in ${advice.year}`, ({ printed }) => printed.fbar],
    // A scenario that an earlier release saved has this SSB only among its years.
    ownSsb && [`SSB in ${advice.year}`, (one) => whole(one.years[1].ssb[2])],
    [`SSB in ${next.year}`, ({ printed }) => tonnes(printed.ssb_next)],
    ["SSB change", ({ printed }) => change(printed.ssb_change)],
    ["Catch change", ({ printed }) => change(printed.catch_change)],
    ["P(F > F_MSY)", (one) => chance(one.p_f_above_fmsy)],
    ["P(SSB < B_lim)", (one) => chance(one.p_below_blim)],
    last && [`SSB in ${last.year}`, (one) => (at(one, last) ? whole(at(one, last).ssb[2]) : "–")],
    last && [`P(SSB < B_lim) in ${last.year}`, (one) => (at(one, last) ? chance(at(one, last).p_below_blim) : "–")],
  ].filter(Boolean);
}

export function showOutcome(option, scenarios) {
  const shown = columnsOf(option, scenarios).filter(([heading]) => !["Catch", "Landings", "Discards"].includes(heading));
  $("#outcome").replaceChildren(...shown.flatMap(([heading, cell]) => [el("dt", {}, heading), el("dd", {}, cell(option))]));
  $("#outcome").classList.remove("loading", "stale");
  $("#outcome-note").textContent = option.note;
}

export function showOptions(scenarios, onChosen) {
  const { options, assumptions, cautions } = scenarios;
  const columns = columnsOf(options[0], scenarios);
  const base = scenarios.spawns_after_fishing ? "the row's own SSB" : `${tonnes(options[0].printed.ssb_advice_year)} t`;
  $("#ssb-base").textContent = `The SSB change is from ${base} in ${scenarios.advice_year}.`;
  const name = (option) =>
    el("th", { scope: "row" }, el("button", { onclick: () => onChosen(option) }, option.scenario), option.note && el("small", {}, option.note));
  const drawn = table(
    ["Scenario", ...columns.map(([heading]) => heading)],
    options.map((option) => [name(option), ...columns.map(([, cell]) => cell(option))]),
  );
  for (const row of drawn.rows) columns.forEach(([heading], at) => row.cells[at + 1].classList.toggle("roomy", DETAIL.test(heading)));
  options.forEach((option, row) => drawn.tBodies[0].rows[row].classList.toggle("unreached", !option.reached));
  $("#options").replaceChildren(drawn);
  $("#options").classList.remove("loading", "stale");
  $("#assumed").replaceChildren(explain(table(["What", "Value and basis"], assumptions.map(({ name, value, note }) => [name, el("td", {}, value, el("small", {}, note))]))));
  $("#cautions").replaceChildren(...cautions.map((caution) => explain(el("li", {}, caution))));
  $("#cautions").hidden = !cautions.length;
}

export function showReferencePoints({ reference_points: points, method: how }) {
  $("#reference-method").textContent = how.join(" ");
  const badge = (basis) => el("span", { class: `badge ${{ official: "good", estimated: "plain", provisional: "warn" }[basis]}` }, basis);
  const rows = points.map(({ name, printed, basis, method }) => [name, el("td", {}, `${printed} `, badge(basis), el("small", {}, method))]);
  $("#reference-points").replaceChildren(explain(table(["Point", "Value (90% interval) and basis"], rows)));
}
