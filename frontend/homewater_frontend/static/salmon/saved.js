// Saved scenarios, side by side with the one on screen.
import { $, el, table } from "../dom.js";
import { NOTHING_SAVED, deleteButton, savedLink } from "../scenarios.js";
import { differences } from "./assumptions.js";
import { percent, rulesFor } from "./attainment.js";
import { QUOTAS } from "./view.js";

export function showComparison({ saved, view, projection, resolved, defaults, onDeleted }) {
  if (!saved.length) return $("#comparison").replaceChildren(NOTHING_SAVED);
  const columns = [
    { heading: "On screen", view, answer: projection },
    ...saved.map((scenario) => {
      const { request, answer } = scenario;
      const year = Math.min(view.year, answer.years.at(-1));
      const its = { greenland: request.greenland_t, faroes: request.faroes_t, year, assumptions: differences(request, defaults) };
      return { heading: savedLink(scenario, its), view: its, answer, button: deleteButton(scenario, onDeleted) };
    }),
  ];
  const row = (label, cell) => [el("th", { scope: "row" }, label), ...columns.map(cell)];
  const chance = (goal, { answer }) => {
    const value = answer.attainment.find(({ unit }) => unit === goal.unit)?.probability[answer.years.indexOf(view.year)];
    return value == null ? "–" : percent(value, rulesFor(goal, resolved).map((rule) => rule.probability));
  };
  const changed = ({ view: { assumptions } }) => Object.keys(assumptions).join(", ").replaceAll("_", " ") || "none";
  const rows = [
    ...Object.keys(resolved.quotas).map((quota) =>
      row(`${QUOTAS[quota]} (removed)`, ({ view: its }) => {
        const share = its.assumptions[`${quota}_share`] ?? defaults[`${quota}_share`];
        return `${its[quota]} t (${Math.round(its[quota] / share)} t)`;
      }),
    ),
    row("Changed assumptions", (column) => el("td", { class: "prose" }, changed(column))),
    ...projection.attainment.map((goal) => [
      goal.simultaneous ? el("th", { scope: "row" }, `${goal.unit}, simultaneous`) : goal.unit,
      ...columns.map((column) => (goal.simultaneous ? el("strong", {}, chance(goal, column)) : chance(goal, column))),
    ]),
    ["", ...columns.map(({ button }) => button ?? "")],
  ];
  $("#comparison").replaceChildren(table([`Chance in ${view.year}`, ...columns.map(({ heading }) => heading)], rows));
}
