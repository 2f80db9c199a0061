// Saved scenarios, side by side with the one on screen.
import { $, chance, el, table } from "../dom.js";
import { NOTHING_SAVED, deleteButton, savedLink } from "../scenarios.js";
import { differences } from "./assumptions.js";
import { chanceUnder, rulesFor } from "./attainment.js";
import { QUOTAS } from "./view.js";

export function showComparison({ saved, view, projection, resolved, defaults, onDeleted }) {
  if (!saved.length) return $("#comparison").replaceChildren(NOTHING_SAVED);
  const columns = [
    { heading: "On screen", view, answer: projection },
    ...saved.map((scenario) => {
      const { request, answer } = scenario;
      const year = Math.min(view.year, answer.years.at(-1));
      const its = { greenland: request.greenland_t, faroes: request.faroes_t, year, unit: view.unit, assumptions: differences(request, defaults) };
      return { heading: savedLink(scenario, its), view: its, answer, button: deleteButton(scenario, onDeleted) };
    }),
  ];
  const row = (label, cell) => [el("th", { scope: "row" }, label), ...columns.map(cell)];
  // An answer that an earlier release saved has no chances on returns, and no rules.
  const ofLimit = (goal, { answer }) => {
    const [saved, ahead] = [answer.attainment.find(({ unit }) => unit === goal.unit), answer.years.indexOf(view.year)];
    const [onReturns, onSpawners] = [saved?.probability_on_returns?.[ahead], saved?.probability[ahead]];
    return onSpawners == null ? "–" : `${onReturns == null ? "–" : chance(onReturns)} / ${chanceUnder(rulesFor(goal, resolved), onSpawners)}`;
  };
  const ofRule = (quota, { answer }) => {
    const rule = answer.rules?.find((one) => one.quota === quota);
    if (rule?.options[0].chances[0]?.goal !== "all") return "–";
    return rule.seasons.filter((_, ahead) => rule.options[0].meets[ahead]).join(", ") || "no season";
  };
  const ofQuota = (quota, { view: its }) => {
    const share = its.assumptions[`${quota}_share`] ?? defaults[`${quota}_share`];
    const fixed = Object.entries(its.assumptions[`${quota}_by_year`] ?? {}).map(([year, tonnes]) => `; ${tonnes} t in ${year}`);
    return `${its[quota]} t (${Math.round(its[quota] / share)} t)${fixed.join("")}`;
  };
  const changed = ({ view: { assumptions } }) => Object.keys(assumptions).join(", ").replaceAll("_", " ") || "none";
  const rows = [
    ...Object.keys(resolved.quotas).flatMap((quota) => [
      row(`${QUOTAS[quota]} (removed)`, (column) => ofQuota(quota, column)),
      row(`${QUOTAS[quota]} rule met in`, (column) => ofRule(quota, column)),
    ]),
    row("Changed assumptions", (column) => el("td", { class: "prose" }, changed(column))),
    ...projection.attainment.map((goal) => [
      goal.simultaneous ? el("th", { scope: "row" }, `${goal.unit}, simultaneous`) : goal.unit,
      ...columns.map((column) => (goal.simultaneous ? el("strong", {}, ofLimit(goal, column)) : ofLimit(goal, column))),
    ]),
    ["", ...columns.map(({ button }) => button ?? "")],
  ];
  $("#comparison").replaceChildren(table([`Chance in ${view.year}, on returns / on spawners`, ...columns.map(({ heading }) => heading)], rows));
}
