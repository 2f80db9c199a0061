// The form of assumptions. Only what differs from the defaults goes into requests and links.
import { $, $$, el, getAt, setAt, table, valueOf } from "../dom.js";
import { QUOTAS } from "./view.js";

const form = $("#assumptions form");
const paths = new Map();
// These are shares of a whole, so one change sends the whole group.
const GROUP_DEPTH = { age_split: 1, origin_shares: 2 };

const shown = (value) => (value == null ? "" : String(Math.abs(value) >= 1000 ? Math.round(value) : +value.toPrecision(4)));

function numberInput(values, ...path) {
  const input = el("input", { type: "number", min: 0, step: "any", value: shown(getAt(values, path)), "aria-label": path.join(" ").replaceAll("_", " ") });
  paths.set(input, path);
  return input;
}

function tablesOf({ assumptions: values, years, quotas, limits }) {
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
    ["Age split within each quota", ["Fishery", "Share of the fish"], listed("age_split")],
    ["Origin shares", ["Unit", ...fisheries], units.map((unit) => [unit, ...fisheries.map((f) => (unit in values.origin_shares[f] ? input("origin_shares", f, unit) : ""))])],
    ["Other sea fisheries", ["Fishery", "Fish a year"], listed("other_catches")],
    ["Conservation limits", ["Limit", "Eggs", on2sw ? "2SW spawners" : ""], limits.map((name) => [name, input("limits", name), on2sw ? input("limits_2sw", name) : ""])],
  ].filter(([, , rows]) => rows.length);
}

function ruleBoxes({ caught, assumptions }) {
  return Object.entries(caught).map(([quota, complexes]) => {
    const chosen = assumptions[`${quota}_rule`].complexes;
    const box = (name) => el("input", { type: "checkbox", value: name, checked: !chosen.length || chosen.includes(name) });
    return el("p", { class: "actions", "data-rule": `${quota}_rule` }, `${QUOTAS[quota]}:`, complexes.map((name) => el("label", {}, box(name), ` ${name}`)));
  });
}

export function showAssumptions(resolved, changes) {
  for (const input of $$("[name]", form)) {
    const value = getAt(resolved.assumptions, input.name.split("."));
    input[input.type === "checkbox" ? "checked" : "value"] = value;
    const quota = Object.keys(QUOTAS).find((name) => input.name.startsWith(name));
    input.closest(".field").hidden = Boolean(quota && !resolved.quotas[quota]);
  }
  paths.clear();
  const open = $$("#assumption-tables details[open] summary").map((summary) => summary.textContent);
  const part = (title, ...content) => el("details", { open: open.includes(title) }, el("summary", {}, title), ...content);
  const rules = ruleBoxes(resolved);
  $("#assumption-tables").replaceChildren(
    rules.length ? part("Complexes that each risk rule covers", ...rules) : "",
    ...tablesOf(resolved).map(([title, head, rows]) => part(title, el("div", { class: "scroll tall" }, table(head, rows)))),
  );
  for (const [input, path] of paths) input.classList.toggle("edited", getAt(changes, path) != null);
  $("#changed").hidden = !Object.keys(changes).length;
}

export function changedAssumptions(earlier) {
  const changes = {};
  for (const input of $$("[name]", form)) {
    const usual = input.type === "checkbox" ? input.defaultChecked : ($("[selected]", input)?.value ?? Number(input.defaultValue));
    if (valueOf(input) !== usual) setAt(changes, input.name.split("."), valueOf(input));
  }
  for (const row of $$("[data-rule]", form)) {
    const chosen = $$(":checked", row).map((box) => box.value);
    if (!chosen.length) throw new Error("Each risk rule must cover at least one complex.");
    if (chosen.length < $$("input", row).length) setAt(changes, [row.dataset.rule, "complexes"], chosen);
  }

  const groupOf = (path) => JSON.stringify(path.slice(0, GROUP_DEPTH[path[0]]));
  const touched = (input) => input.value !== input.defaultValue;
  const groups = new Set([...paths].filter(([input, path]) => touched(input) || getAt(earlier, path) != null).map(([, path]) => groupOf(path)));
  const years = [...paths.values()].filter(([name]) => name.endsWith("_by_year")).map(([, year]) => year);
  for (const [input, path] of paths) {
    const applies =
      (!path[0].startsWith("homewater_") || path[0] === `homewater_${form.elements.homewater.value}`) &&
      (path[0] !== "limits_2sw" || form.elements.objective.value === "2sw") &&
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
    const isEmpty = typeof value === "object" && !Object.keys(value).length;
    if (name in defaults && !isEmpty && JSON.stringify(value) !== JSON.stringify(defaults[name])) changes[name] = value;
  }
  return changes;
}
