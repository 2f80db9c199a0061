// The probabilities, the largest quotas and the cut catches, as text and bars.
import { $, el, table, whole } from "../dom.js";
import { explain } from "../glossary.js";
import { QUOTAS } from "./view.js";

// Rounding must not carry a probability over a risk line, nor claim certainty.
export function percent(probability, lines = []) {
  if (probability < 0.01) return "<1%";
  if (probability > 0.99) return ">99%";
  const rounded = Math.round(100 * probability);
  const crosses = lines.some((line) => probability < line && rounded / 100 >= line);
  return `${crosses ? (Math.floor(1000 * probability) / 10).toFixed(1) : rounded}%`;
}

export function rulesFor(goal, { caught, assumptions }) {
  return Object.keys(caught)
    .map((quota) => ({ quota, ...assumptions[`${quota}_rule`] }))
    .filter(({ quota, complexes }) => (complexes.length ? complexes : caught[quota]).includes(goal.complex))
    .filter(({ basis }) => (basis === "simultaneous") === goal.simultaneous);
}

function goalRow(goal, ahead, resolved) {
  const probability = goal.probability[ahead];
  const rules = rulesFor(goal, resolved);
  const fill = el("div", { class: "fill" });
  fill.style.width = `${100 * probability}%`;
  const lines = rules.map((rule) => {
    const line = el("div", { class: `risk ${rule.quota}` });
    line.style.left = `${100 * rule.probability}%`;
    return line;
  });
  const threshold = goal.simultaneous ? "" : ` of ${whole(goal.threshold)} ${goal.objective === "2sw" ? "2SW spawners" : "eggs"}`;
  return el(
    "div",
    {
      class: goal.simultaneous ? "goal together" : "goal",
      "data-unit": goal.unit,
      title: `${(100 * probability).toFixed(1)}% ± ${(100 * goal.mc_error[ahead]).toFixed(1)} chance${threshold}`,
    },
    goal.simultaneous ? explain(el("span", {}, "Simultaneous")) : el("span", {}, goal.unit, goal.objective === "2sw" && " (2SW)"),
    el("div", { class: "bar", "aria-hidden": "true" }, fill, lines),
    el("span", { class: "number" }, percent(probability, rules.map((rule) => rule.probability))),
  );
}

export function showAttainment(projection, ahead, resolved) {
  const cards = [...new Set(projection.attainment.map((goal) => goal.complex))].map((name) => {
    const rows = (together) =>
      projection.attainment.filter((goal) => goal.complex === name && goal.simultaneous === together).map((goal) => goalRow(goal, ahead, resolved));
    return el("section", { class: "card complex" }, el("h3", {}, name), el("div", {}, rows(false)), rows(true));
  });
  const none = el("p", { class: "card" }, "The data have no conservation limits. Enter them under Assumptions, or add a limits table.");
  $("#attainment").replaceChildren(...(cards.length ? cards : [none]));
  $("#attainment").classList.remove("loading", "stale");

  const error = Math.max(0, ...projection.attainment.map((goal) => goal.mc_error[ahead]));
  const lines = Object.keys(resolved.quotas).map(
    (quota) => `${+(100 * resolved.assumptions[`${quota}_rule`].probability).toFixed(1)}% for ${QUOTAS[quota]} (${quota === "faroes" ? "dotted" : "solid"})`,
  );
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
  $("#cuts summary").textContent = `${worst.fishery}: some unit's catch was cut to the fish present in ${percent(worst.share_of_draws[ahead])} of draws`;
  const mostCut = (cut) =>
    Object.entries(cut.by_unit)
      .filter(([, shares]) => shares[ahead] > 0)
      .sort((a, b) => b[1][ahead] - a[1][ahead])
      .slice(0, 5)
      .map(([unit, shares]) => `${unit} ${percent(shares[ahead])}`)
      .join(", ");
  const rows = cuts.map((cut) => [cut.fishery, percent(cut.share_of_draws[ahead]), percent(cut.share_of_catch[ahead]), el("td", { class: "prose" }, mostCut(cut))]);
  const drawn = table(["Fishery", "Draws with a cut", "Catch not taken", "Units most often cut"], rows);
  $("#cuts div").replaceChildren(el("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": "Catches that were cut" }, drawn));
}

function allowance({ outcome, option_t: option, removed_t: removed }) {
  if (outcome === "limited") return `${whole(option)} t (${whole(removed)} t removed)`;
  return { "no option": "None", unlimited: `Over ${whole(option)} t`, "no limits": "Limits missing" }[outcome];
}

export function showLargest({ quotas }, view, assumptions) {
  const cards = quotas.map((one) => {
    const other = quotas.find(({ quota }) => quota !== one.quota)?.quota;
    const line = [assumptions[`${one.quota}_rule`].probability];
    const rows = one.complexes.map((part) => [
      part.complex,
      part.probability_without_catch == null ? "" : percent(part.probability_without_catch, line),
      allowance(part),
    ]);
    return el(
      "section",
      { class: "card" },
      el("h3", {}, `Largest quota: ${QUOTAS[one.quota]}`),
      el("p", {}, el("strong", {}, `${one.sentence[0].toUpperCase()}${one.sentence.slice(1)}. `), other && el("span", { class: "meta" }, `With ${QUOTAS[other]} at ${view[other]} t.`)),
      table(["Complex", "Chance at 0\u00a0t", "Would allow"], rows),
    );
  });
  $("#largest").replaceChildren(...cards);
  $("#largest").classList.remove("stale");
}
