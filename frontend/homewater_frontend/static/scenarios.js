// What every family's explorer does alike: its address, and its saved scenarios.
import { api, latestOnly, post } from "./api.js";
import { $, el, onSubmit, showError, table } from "./dom.js";

export const SETTLE_MS = 250;
// For a figure at the top of a page, whose first request has no slider to wait for.
export const AT_ONCE = 0;
// Longer than the pauses of someone who is trying one position after another.
const RESTING_MS = 1200;
const PROJECTION = "projection";
export const runPath = `/runs/${$("#explorer").dataset.run}`;
export const markStale = (...nodes) => nodes.forEach((node) => node.classList.add("stale"));
export const loadSaved = async (question = PROJECTION) => (await api(`${runPath}/scenarios?limit=5000&question=${question}`)).items;

// A pause for the parts that follow a slider. Those out of sight wait until it has come to rest.
export function settled(...holders) {
  const inSight = new Set();
  let onSeen = null;
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) inSight[isIntersecting ? "add" : "delete"](target);
    if (inSight.size) onSeen?.();
  }, { rootMargin: "200px" });
  holders.forEach((holder) => watcher.observe(holder));
  return () =>
    new Promise((resolve) => {
      setTimeout(resolve, RESTING_MS);
      setTimeout(() => (inSight.size ? resolve() : (onSeen = resolve)), SETTLE_MS);
    });
}

// The named numbers, each null when absent, and the assumptions.
export function readAddress(...names) {
  const query = new URLSearchParams(location.search);
  const numbers = Object.fromEntries(names.map((name) => [name, query.has(name) ? Number(query.get(name)) : null]));
  if (Object.values(numbers).some(Number.isNaN)) throw new Error("A number in the address is damaged.");
  try {
    return { ...numbers, assumptions: JSON.parse(query.get("assume") ?? "{}") };
  } catch {
    throw new Error("The assumptions in the address are damaged, perhaps because the link was cut short.");
  }
}

export function addressOf({ assumptions, ...numbers }) {
  const query = new URLSearchParams(Object.entries(numbers).filter(([, number]) => number != null));
  if (Object.keys(assumptions).length) query.set("assume", JSON.stringify(assumptions));
  return `${location.origin}${location.pathname}?${query}`;
}

// Browsers limit how often the address may change.
export const addressKeeper = (view) =>
  latestOnly(() => addressOf(view()), (address) => history.replaceState(null, "", address), () => {}, SETTLE_MS);

export function offerSaving(view, request, onSaved, question = PROJECTION) {
  const save = async () => {
    await post(`${runPath}/scenarios`, { name: $("#scenario-name").value, question, request: request() });
    $("#saved form").reset(); // emptied in any other way, the name would be marked as missing
    await onSaved();
  };
  onSubmit($("#saved form"), save, "It was not saved.", $("#saved [data-errors]"));
  $("#copy-link").addEventListener("click", async ({ target }) => {
    target.textContent = await navigator.clipboard.writeText(addressOf(view())).then(() => "Copied", () => "Copy the address bar");
    setTimeout(() => (target.textContent = "Copy its link"), 2000);
  });
}

export function savedLink({ name, number, saved_by: owner }, view) {
  const link = el("a", { href: addressOf(view) }, number > 1 ? `${name} (${number})` : name);
  return el("span", {}, link, owner && el("small", {}, ` by ${owner}`));
}

export function deleteButton({ id, name, saved_by: owner }, onDeleted) {
  if (!("analyst" in document.body.dataset) && owner !== document.body.dataset.user) return "";
  const remove = async () => {
    if (!confirm(`Delete the scenario “${name}”?`)) return;
    await api(`/scenarios/${id}`, { method: "DELETE" }).then(onDeleted, (error) => showError($("#saved [data-errors]"), error));
  };
  return el("button", { class: "quiet danger", "aria-label": `Delete ${name}`, onclick: remove }, "Delete");
}

export const NOTHING_SAVED = el("p", { class: "meta" }, "Save a scenario to compare it with others here.");

// Each column is a heading, and what an option shows under it.
export function showComparison(saved, option, columns, viewOf, onDeleted) {
  if (!saved.length) return $("#comparison").replaceChildren(NOTHING_SAVED);
  const cells = (one) => columns.map(([, cell]) => cell(one));
  const rows = saved.map((scenario) => {
    const view = viewOf(scenario);
    const changed = Object.keys(view.assumptions).join(", ").replaceAll("_", " ");
    const name = el("td", { class: "prose" }, savedLink(scenario, view), changed && el("small", {}, ` with other ${changed}`));
    return [name, ...cells(scenario.answer.option), deleteButton(scenario, onDeleted)];
  });
  $("#comparison").replaceChildren(table(["Scenario", ...columns.map(([heading]) => heading), ""], [["On screen", ...cells(option), ""], ...rows]));
}

export function showUnopened(error) {
  $("#explorer").hidden = true;
  showError($("#page-error"), error, "This scenario could not be opened.");
  $("#page-error").append(" ", el("a", { href: location.pathname }, "Open the default one."));
}
