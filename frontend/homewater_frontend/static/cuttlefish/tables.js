// The numbers of the in-season explorer.
import { $, chance, el, estimate, showList, table, whole } from "../dom.js";
import { explain } from "../glossary.js";

const percent = (share) => `${Math.round(100 * share)}%`;
export const COLUMNS = [
  ["Catch", (one) => whole(one.catch)],
  ["SSB in June", (one) => estimate(one.ssb, whole)],
  ["P(SSB < threshold)", (one) => chance(one.p_ssb_below_threshold)],
  ["Exploitation rate", (one) => estimate(one.exploitation_rate, percent)],
  ["P(catch > biomass)", (one) => chance(one.p_catch_above_biomass)],
];
const HEADINGS = COLUMNS.map(([heading]) => heading);
const cells = (option) => COLUMNS.map(([, cell]) => cell(option));

export function showOutcome(option) {
  $("#outcome").replaceChildren(...COLUMNS.slice(1).flatMap(([heading, cell]) => [el("dt", {}, heading), el("dd", {}, cell(option))]));
  $("#outcome").classList.remove("loading", "stale");
}

export function showOptions({ options }, onChosen) {
  const name = (option) => el("th", { scope: "row" }, el("button", { onclick: () => onChosen(option) }, option.scenario));
  $("#options").replaceChildren(table(["Option", ...HEADINGS], options.map((option) => [name(option), ...cells(option)])));
  $("#options").classList.remove("loading");
}

function surveyField({ name, timing, value, in_data: inData, usual }, position) {
  const id = `survey-${position}`;
  const input = el("input", { id, type: "number", min: 0, step: "any", value, disabled: inData, "data-survey": name, "aria-describedby": `${id}-help` });
  const help = `${inData ? "In the data" : "Enter it when it comes"}. Usually about ${+usual.toPrecision(2)}.`;
  const month = timing[0].toUpperCase() + timing.slice(1);
  return el("div", { class: "field" }, el("label", { for: id }, `${name}, ${month}`), input, el("small", { id: `${id}-help` }, help));
}

export function showOutlook(outlook) {
  const [low, , median, , high] = outlook.january_biomass;
  $("#january").replaceChildren(
    `Biomass in January ${outlook.season + 1}: `,
    el("strong", {}, `${whole(median)} t`),
    ` (${whole(low)}–${whole(high)}). Chance that it is below ${whole(outlook.threshold.tonnes)} t: `,
    el("strong", {}, chance(outlook.p_below_threshold)),
    ".",
  );
  $("#surveys").replaceChildren(...outlook.surveys.map(surveyField));
  for (const key of ["threshold", "ssb_threshold"]) {
    const { tonnes, basis, method } = outlook[key];
    $(`#setting-${key}`).placeholder = tonnes;
    $(`#setting-${key}-help`).textContent = basis === "provisional" ? `Tonnes. Provisional: ${method.toLowerCase()}` : "Tonnes.";
  }
  $("#scale").textContent = outlook.scale;
  showList($("#cautions"), outlook.cautions);
  explain($("#cautions"));
}
