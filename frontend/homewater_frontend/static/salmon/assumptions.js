// The form of assumptions. Only what differs from the defaults goes into requests and links.
import { $, $$, el, getAt, setAt, showValue, table, valueOf } from "../dom.js";
import { QUOTAS } from "./view.js";

const form = $("#assumptions form");
const settings = $("#assumption-settings");
const paths = new Map();
// The homewater slider and the form of goals and rules set these.
const SET_ELSEWHERE = ["homewater_scale", "goals", "rules", "greenland_rule", "faroes_rule"];
// These are shares of a whole, so one change sends the whole group.
const GROUP_DEPTH = { age_split: 1, origin_shares: 2 };

const shown = (value) => (value == null ? "" : String(Math.abs(value) >= 1000 ? Math.round(value) : +value.toPrecision(4)));

function numberInput(values, ...path) {
  const input = el("input", { type: "number", min: path[0].startsWith("covariate") ? null : 0, step: "any", value: shown(getAt(values, path)), "aria-label": path.join(" ").replaceAll("_", " ") });
  paths.set(input, path);
  return input;
}

function tablesOf({ assumptions: values, years, quotas, limits, covariates }) {
  const input = (...path) => numberInput(values, ...path);
  const listed = (name) => Object.keys(values[name]).map((key) => [key, input(name, key)]);
  const homewater = `homewater_${values.homewater}`;
  const present = Object.keys(quotas);
  const fisheries = Object.keys(values.origin_shares);
  const units = [...new Set(Object.values(values.origin_shares).flatMap(Object.keys))];
  const on2sw = values.objective === "2sw";
  return [
    ["Options for single years, in tonnes (empty follows the slider)", ["Year", ...present.map((q) => QUOTAS[q])], present.length ? years.map((year) => [year, ...present.map((q) => input(`${q}_by_year`, year))]) : []],
    [`Homewater ${values.homewater === "rate" ? "harvest rates" : "catches, in fish"}`, ["Unit", "1SW", "2SW"], Object.keys(values[homewater] ?? {}).map((unit) => [unit, input(homewater, unit, "1SW"), input(homewater, unit, "2SW")])],
    ["Covariates (empty takes the table's value, or else is uncertain)", ["Smolt year", ...covariates], covariates.length ? [...years.map((year) => [year - 1, ...covariates.map((name) => input("covariates", name, year - 1))]), ["Added to every year", ...covariates.map((name) => input("covariate_shifts", name))]] : []],
    ["Age split within each quota", ["Fishery", "Share of the fish"], listed("age_split")],
    ["Origin shares", ["Unit", ...fisheries], units.map((unit) => [unit, ...fisheries.map((f) => (unit in values.origin_shares[f] ? input("origin_shares", f, unit) : ""))])],
    ["Other sea fisheries", ["Fishery", "Fish a year"], listed("other_catches")],
    ["Conservation limits", ["Limit", "Eggs", on2sw ? "2SW spawners" : ""], limits.map((name) => [name, input("limits", name), on2sw ? input("limits_2sw", name) : ""])],
  ].filter(([, , rows]) => rows.length);
}

export function showAssumptions(resolved, changes) {
  for (const input of $$("[name]", settings)) {
    showValue(input, resolved.assumptions[input.name]);
  }
  showRelevant(resolved.quotas);
  form.elements.judge_by.onchange = () => showRelevant(resolved.quotas);
  paths.clear();
  const open = $$("#assumption-tables details[open] summary").map((summary) => summary.textContent);
  const part = (title, ...content) => el("details", { open: open.includes(title) }, el("summary", {}, title), ...content);
  $("#assumption-tables").replaceChildren(
    ...tablesOf(resolved).map(([title, head, rows]) => part(title, el("div", { class: "scroll tall" }, table(head, rows)))),
  );
  for (const [input, path] of paths) input.classList.toggle("edited", getAt(changes, path) != null);
  $("#changed").hidden = Object.keys(changes).every((name) => SET_ELSEWHERE.includes(name));
}

function showRelevant(quotas) {
  const any = Object.keys(quotas).length > 0;
  const applies = { judge_by: any, objective: !any || form.elements.judge_by.value === "limits" };
  for (const input of $$("[name]", settings)) {
    const quota = Object.keys(QUOTAS).find((name) => input.name.startsWith(name));
    input.closest(".field").hidden = !(quota ? quotas[quota] : (applies[input.name] ?? true));
  }
}

export const keptElsewhere = (assumptions) => Object.fromEntries(Object.entries(assumptions).filter(([name]) => SET_ELSEWHERE.includes(name)));

export function changedAssumptions(earlier, defaults) {
  const changes = keptElsewhere(earlier);
  for (const input of $$(".field:not([hidden]) [name]", settings)) {
    if (JSON.stringify(valueOf(input)) !== JSON.stringify(defaults[input.name])) changes[input.name] = valueOf(input);
  }
  if (form.elements.judge_by.value !== "limits") for (const quota of Object.keys(QUOTAS)) delete changes[`${quota}_rule`];

  const groupOf = (path) => JSON.stringify(path.slice(0, GROUP_DEPTH[path[0]]));
  const touched = (input) => input.value !== input.defaultValue;
  const groups = new Set([...paths].filter(([input, path]) => touched(input) || getAt(earlier, path) != null).map(([, path]) => groupOf(path)));
  const years = [...paths.values()].filter(([name]) => name.endsWith("_by_year")).map(([, year]) => year);
  for (const [input, path] of paths) {
    const applies =
      (!path[0].startsWith("homewater_") || path[0] === `homewater_${form.elements.homewater.value}`) &&
      (path[0] !== "limits_2sw" || changes.objective === "2sw") &&
      (!path[0].endsWith("_by_year") || path[1] - years[0] < valueOf(form.elements.years));
    if (applies && input.value !== "" && groups.has(groupOf(path))) {
      setAt(changes, path, touched(input) ? input.valueAsNumber : (getAt(earlier, path) ?? input.valueAsNumber));
    }
  }
  return changes;
}

// A saved scenario has every setting written out; this finds the ones that were changed.
export function differences(settings, defaults) {
  const changes = {};
  for (const [name, value] of Object.entries(settings)) {
    const isEmpty = value === null || (typeof value === "object" && !Object.keys(value).length);
    if (name in defaults && !isEmpty && JSON.stringify(value) !== JSON.stringify(defaults[name])) changes[name] = value;
  }
  return changes;
}
