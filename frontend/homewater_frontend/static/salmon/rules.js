// The risk rules: for the quotas on screen, for a range of options, and the largest that meet them.
import { $, $$, chance, el, scrolling, table, whole } from "../dom.js";
import { explain } from "../glossary.js";
import { isChosen, leadsWithComplexes } from "./chosen.js";
import { QUOTAS, STAGES } from "./view.js";

const WHOLE = { together: "All together", each: "The lowest", "by complex": "The lowest complex" };
const MANY_GOALS = 8;
const capital = (text) => `${text[0].toUpperCase()}${text.slice(1)}`;
const isWhole = ({ goal }) => goal === "all";

// The stages at which the rule judges one goal, or any of its goals.
function judgedAt(rule, one) {
  return rule.goals.filter(({ name }) => isWhole(one) || name === one.goal).map(({ stage }) => rule.stage ?? stage);
}

const isMixed = (rule) => new Set(judgedAt(rule, { goal: "all" })).size > 1;

// A phone has room for one group of seasons, and shows the one that decides.
const isAside = (rule, stage) => stage != null && (isMixed(rule) || !judgedAt(rule, { goal: "all" }).includes(stage));

// The seasons on returns, then on spawners, and then as judged if the goals differ in stage.
function cells(rule, option, one) {
  const stages = new Set(judgedAt(rule, one));
  const group = (chances, judged, stage) =>
    chances.map((probability, ahead) => {
      const verdict = option.meets[ahead] ? ["met", "✓"] : ["unmet", "✗"];
      const [style, mark] = judged && isWhole(one) ? verdict : [!judged && "aside", false];
      return el("td", { class: [style, isAside(rule, stage) && "roomy"].filter(Boolean).join(" ") }, mark && el("small", {}, mark), chance(probability, rule.probability), mark && !option.supplied[ahead] && "*");
    });
  const both = STAGES.flatMap((stage) => group(one[`probability_on_${stage}`], stages.size === 1 && stages.has(stage), stage));
  return isMixed(rule) ? [...both, ...group(one.probability, one.judged)] : both;
}

function bySeason(rule, label, heading, rows, fixed = {}) {
  const groups = [...STAGES.map((stage) => `On ${stage}`), ...(isMixed(rule) ? ["As judged"] : [])];
  const seasons = rule.seasons.map((year) => (year in fixed ? `${year} at ${fixed[year]}\u00a0t` : year));
  const drawn = table([heading, ...groups.flatMap(() => seasons)], rows, [["", 1], ...groups.map((title) => [title, seasons.length])]);
  drawn.className = "figures";
  const [titles, years] = [...drawn.tHead.rows].map((row) => [...row.cells].slice(1));
  titles.forEach((cell, at) => cell.classList.toggle("roomy", isAside(rule, STAGES[at])));
  years.forEach((cell, at) => cell.classList.toggle("roomy", isAside(rule, STAGES[Math.floor(at / seasons.length)])));
  return scrolling(label, drawn);
}

const goalRows = (rule, option, chances) => chances.map((one) => [isWhole(one) ? el("strong", {}, WHOLE[rule.hold]) : one.goal, ...cells(rule, option, one)]);

function footnotes(rule) {
  const later = rule.years[0] !== rule.seasons[0] && "Goals are judged a year after each season, when its fish would have returned.";
  const short = rule.options.some(({ supplied }) => supplied.includes(false)) && "* There are likely to be too few fish for this catch.";
  return [later, short].filter(Boolean).join(" ");
}

export function showRules({ rules }, assumptions) {
  const cards = rules.map((rule) => {
    const [option] = rule.options;
    const name = QUOTAS[rule.quota];
    const judged = option.chances.some(isWhole);
    const shown = rule.goals.filter((goal) => rule.goals.length <= MANY_GOALS || !judged || (!leadsWithComplexes() && isChosen(goal.complex, ...goal.members)));
    const isShown = ({ goal }) => rule.goals.length > 1 && shown.some((one) => one.name === goal);
    const hint = shown.length === 0 && leadsWithComplexes() && "Choose a complex to see the chance of each of its goals.";
    const ordered = [...option.chances.filter(isShown), ...option.chances.filter(isWhole)];
    const rows = goalRows(rule, option, ordered);
    if (judged && rule.goals.length === 1) rows[0][0] = rule.goals[0].name;
    const lacking = !judged ? "It cannot be judged, since a goal has no limit." : !rule.seasons.length && "Project more years to judge it.";
    return el(
      "section",
      { class: "card rule", "data-quota": rule.quota },
      el("h3", {}, `${name} at ${option.option_t} t`),
      rows.length > 0 && rule.seasons.length > 0 && bySeason(rule, `${name}: goals`, "Goal, by season", rows, assumptions[`${rule.quota}_by_year`]),
      el("p", { class: "meta" }, [rule.description, lacking, footnotes(rule), hint].filter(Boolean).join(" ")),
    );
  });
  $("#rules").replaceChildren(...cards);
  $("#rules").classList.remove("loading", "stale");
}

export function showRuleOptions({ rules, notes }) {
  const open = $$("#rule-options details[open]").map(({ dataset }) => dataset.quota);
  const cards = rules.map((rule) => {
    const name = QUOTAS[rule.quota];
    const label = (option) => `${option.option_t} t${option.removed_t === option.option_t ? "" : ` (${whole(option.removed_t)} t)`}`;
    const rows = rule.options.flatMap((option) => option.chances.filter(isWhole).map((one) => [label(option), ...cells(rule, option, one)]));
    const goals = el("div");
    const showGoals = (position) => {
      const option = rule.options[position];
      goals.replaceChildren(bySeason(rule, `${name}: each goal`, "Goal, by season", goalRows(rule, option, option.chances.filter((one) => !isWhole(one)))));
    };
    showGoals(0);
    const choice = el(
      "select",
      { "aria-label": `${name}: option for each goal`, onchange: ({ target }) => showGoals(target.selectedIndex) },
      rule.options.map((option) => el("option", {}, label(option))),
    );
    const removes = rule.options.some((option) => option.removed_t !== option.option_t);
    return el(
      "section",
      { class: "card rule", "data-quota": rule.quota },
      el("h3", {}, name),
      el("p", {}, el("strong", {}, `${capital(rule.sentence)}.`)),
      rows.length > 0 && bySeason(rule, `${name}: options`, removes ? "Option (removed)" : "Option", rows),
      el("p", { class: "meta" }, `${rule.other_catches} ${footnotes(rule)}`),
      rule.options[0].chances.length > 0 &&
        el(
          "details",
          { "data-quota": rule.quota, open: open.includes(rule.quota) },
          el("summary", {}, "Each goal, and each limit within it"),
          el("p", { class: "actions" }, choice, el("span", { class: "meta" }, "Chances in grey are for information.")),
          goals,
        ),
    );
  });
  $("#rule-options").replaceChildren(...cards);
  $("#rule-options").classList.remove("loading", "stale");
  $("#rule-notes").textContent = notes.join(" ");
  explain($("#rule-notes"));
}

function allowance({ outcome, option_t: option, removed_t: removed, limited_by: cause }) {
  if (outcome === "limited") return `${whole(option)} t (${whole(removed)} t removed)${cause === "fish" ? ", for lack of fish" : ""}`;
  return { "no option": "None", unlimited: `Over ${whole(option)} t`, "no limits": "Limits missing" }[outcome];
}

export function showLargest({ quotas }, view) {
  const cards = quotas.map((one) => {
    const other = quotas.find(({ quota }) => quota !== one.quota)?.quota;
    const rows = one.complexes.map((part) => [
      part.complex,
      part.probability_without_catch == null ? "" : chance(part.probability_without_catch, one.rule.probability),
      allowance(part),
    ]);
    return el(
      "section",
      { class: "card" },
      el("h3", {}, `Largest quota: ${QUOTAS[one.quota]}`),
      el("p", {}, el("strong", {}, `${capital(one.sentence)}. `), other && el("span", { class: "meta" }, `With ${QUOTAS[other]} at ${view[other]} t.`)),
      rows.length > 1 && table(["Complex alone", "Chance at 0\u00a0t", "Would allow"], rows),
    );
  });
  $("#largest").replaceChildren(...cards);
  $("#largest").classList.remove("stale");
}
