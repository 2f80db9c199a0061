// The chance of each limit, and the catches that were removed or cut.
import { $, chance, el, scrolling, table, whole } from "../dom.js";
import { explain } from "../glossary.js";
import { isChosen } from "./chosen.js";
import { QUOTAS } from "./view.js";

// Only a rule on limits judges these bars; any other has its own table.
export function rulesFor(goal, { rules }) {
  return rules.filter(
    ({ source, hold, goals }) => source === "limits" && (hold === "by complex") === goal.simultaneous && goals.some((one) => one.complex === goal.complex),
  );
}

export const chanceUnder = (rules, probability) =>
  chance(probability, Math.min(...rules.map((rule) => rule.probability).filter((least) => least > probability)));

function bar(probability, stage, rules = []) {
  const fill = el("div", { class: "fill" });
  fill.style.width = `${100 * probability}%`;
  const lines = rules.map((rule) => {
    const line = el("div", { class: `risk ${rule.quota}` });
    line.style.left = `${100 * rule.probability}%`;
    return line;
  });
  return el("div", { class: `bar ${stage}`, "aria-hidden": "true" }, fill, lines);
}

function goalRow(goal, ahead, resolved) {
  const [onReturns, probability] = [goal.probability_on_returns[ahead], goal.probability[ahead]];
  const rules = rulesFor(goal, resolved);
  const precise = probability < 0.01 || probability > 0.99 ? chance(probability) : `${(100 * probability).toFixed(1)}% ± ${(100 * goal.mc_error[ahead]).toFixed(1)}`;
  const threshold = goal.simultaneous ? "" : ` of ${whole(goal.threshold)} ${goal.objective === "2sw" ? "2SW fish" : "eggs"}`;
  const spoken = (stage) => el("span", { class: "spoken" }, `on ${stage}`);
  return el(
    "div",
    { class: goal.simultaneous ? "goal together" : "goal", "data-unit": goal.unit, "data-chance": probability, title: `${precise} chance${threshold}, on spawners` },
    goal.simultaneous ? explain(el("span", {}, "Simultaneous")) : el("span", {}, goal.unit, goal.objective === "2sw" && " (2SW)"),
    bar(onReturns, "returns"),
    el("span", { class: "on-returns" }, chance(onReturns)),
    spoken("returns"),
    bar(probability, "spawners", rules),
    el("span", { class: "number" }, chanceUnder(rules, probability)),
    spoken("spawners"),
  );
}

export function showAttainment(projection, ahead, resolved) {
  const goals = projection.attainment.filter((goal) => isChosen(goal.complex, goal.unit));
  const cards = [...new Set(goals.map((goal) => goal.complex))].map((name) => {
    const rows = (together) =>
      goals.filter((goal) => goal.complex === name && goal.simultaneous === together).map((goal) => goalRow(goal, ahead, resolved));
    return el("section", { class: "card complex" }, el("h3", {}, name), el("div", {}, rows(false)), rows(true));
  });
  const none = el("p", { class: "card" }, `${projection.attainment.length ? "This choice has" : "The data have"} no conservation limits. Enter them under Assumptions, or add a limits table.`);
  $("#attainment").replaceChildren(...(cards.length ? cards : [none]));
  $("#attainment").classList.remove("loading", "stale");

  const error = Math.max(0, ...projection.attainment.flatMap((goal) => [goal.mc_error[ahead], goal.mc_error_on_returns[ahead]]));
  const lines = resolved.rules
    .filter(({ source }) => source === "limits")
    .map(({ quota, probability }) => `${+(100 * probability).toFixed(1)}% for ${QUOTAS[quota]} (${quota === "faroes" ? "dotted" : "solid"})`);
  const notes = [
    lines.length && `Risk lines: ${lines.join(" and ")}.`,
    `Monte Carlo error: at most ${(100 * error).toFixed(1)} points, from ${whole(projection.draws)} draws.`,
    ahead === 0 && resolved.quotas.greenland && "Fish caught at West Greenland would have spawned a year later, so its option has no effect in this first year.",
  ];
  $("#attainment-note").textContent = cards.length ? notes.filter(Boolean).join(" ") : "";
  explain($("#attainment-note"));
}

export function showRemovals(projection, assumptions) {
  for (const { quota, option_t: options, removed_t: removed, fish } of projection.removals) {
    const weight = `${assumptions[`${quota}_weight_kg`]} kg`;
    $(`#${quota} [data-removed]`).textContent =
      new Set(options).size === 1 && !Object.keys(assumptions[`${quota}_by_year`]).length
        ? `${whole(removed[0])} t removed at a ${+(100 * assumptions[`${quota}_share`]).toFixed(1)}% share: ${whole(fish[0])} fish of ${weight}`
        : `Set by year. Removed: ${projection.years.map((year, ahead) => `${whole(removed[ahead])} t in ${year}`).join(", ")}`;
  }
}

export function showCuts(projection, ahead) {
  const cuts = projection.cuts.filter((cut) => cut.share_of_draws[ahead] > 0);
  $("#cuts").hidden = !cuts.length;
  if (!cuts.length) return;
  const [worst] = cuts.sort((a, b) => b.share_of_draws[ahead] - a.share_of_draws[ahead]);
  $("#cuts summary").textContent = `${worst.fishery}: some unit's catch was cut to the fish present in ${chance(worst.share_of_draws[ahead])} of draws`;
  const mostCut = (cut) =>
    Object.entries(cut.by_unit)
      .filter(([, shares]) => shares[ahead] > 0)
      .sort((a, b) => b[1][ahead] - a[1][ahead])
      .slice(0, 5)
      .map(([unit, shares]) => `${unit} ${chance(shares[ahead])}`)
      .join(", ");
  const rows = cuts.map((cut) => [cut.fishery, chance(cut.share_of_draws[ahead]), chance(cut.share_of_catch[ahead]), el("td", { class: "prose" }, mostCut(cut))]);
  const drawn = table(["Fishery", "Draws with a cut", "Catch not taken", "Units most often cut"], rows);
  $("#cuts div").replaceChildren(scrolling("Catches that were cut", drawn));
}
