// Stock status in one year, for every limit and complex.
import { $, chance, el, scrolling, table, whole } from "../dom.js";
import { explain } from "../glossary.js";
import { onUnitChosen } from "../unit.js";
import { isChosen, leadsWithComplexes } from "./chosen.js";

const CLASSES = { full: ["good", "Full capacity"], "at risk": ["warn", "At risk"], suffering: ["bad", "Suffering"] };

// A phone shows the status alone.
const roomy = (tag, text) => el(tag, { class: "roomy" }, text);

function cells({ goal, q05, q50, q95, probability, status, observed }, at) {
  const [low, median, high] = [q05, q50, q95].map((values) => (status ? (values[at] / goal.threshold).toFixed(2) : whole(values[at])));
  const value = el("td", { class: status && "roomy" }, median, " ", el("small", {}, `${low}–${high}`));
  if (!status) return [value, roomy("td", ""), roomy("td", "")];
  const [style, title] = CLASSES[status[at]];
  return [value, roomy("td", chance(probability[at])), el("td", { class: "words" }, el("span", { class: `badge ${style}` }, title), !observed[at] && " *")];
}

let showAgain;
onUnitChosen(() => showAgain?.());

export function showStatus({ years, interval, goals: all }) {
  const choice = $("#status-year");
  const show = () => {
    const at = years.indexOf(Number(choice.value));
    const wider = leadsWithComplexes() ? all.filter(({ goal }) => goal.kind !== "limit") : [];
    const goals = wider.length ? wider : all.filter(({ goal }) => isChosen(goal.complex, ...goal.members));
    const rows = goals.flatMap((returns, position) => {
      if (position % 2) return [];
      const { name, kind, threshold, measure } = returns.goal;
      const limit = threshold ? `${whole(threshold)} ${measure === "eggs" ? "eggs" : "fish"}` : "None; eggs are shown";
      return [[kind === "complex" ? el("strong", {}, name) : name, roomy("td", limit), ...cells(returns, at), ...cells(goals[position + 1], at)]];
    });
    const columns = (stage) => [roomy("th", `${stage} ÷ limit`), roomy("th", "Chance"), el("th", { class: "words" }, stage)];
    const drawn = table(["Goal", roomy("th", "Limit"), ...columns("Returns"), ...columns("Spawners")], rows);
    drawn.className = "figures";
    const gaps = goals.some(({ status, observed }) => status && !observed[at]);
    const note = `Medians, with 90% intervals. A stock is at full reproductive capacity when its whole ${+(100 * interval).toFixed(1)}% interval is above the limit, is suffering reduced capacity when its median is below, and is at risk in between.`;
    $("#status-table").replaceChildren(
      scrolling("Stock status", drawn),
      explain(el("p", { class: "meta under" }, note, wider.length > 0 && " A complex pools its units, and so can hide one that is suffering: choose it to see each limit.", gaps && " * Some returns were not counted, and come from the model.")),
    );
  };
  const chosen = Number(choice.value) || years.at(-1);
  choice.replaceChildren(...years.toReversed().map((year) => el("option", { selected: year === chosen }, year)));
  choice.onchange = showAgain = show;
  show();
  $("#status-table").classList.remove("loading", "stale");
}
