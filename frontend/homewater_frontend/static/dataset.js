// The page of one dataset version: its series, its changes, and corrections to its values.
import { api, latestOnly, post } from "./api.js";
import { changeTable, keyText } from "./changes.js";
import { $, el, onSubmit, table, whole } from "./dom.js";
import { showFailure, showFigure } from "./figures.js";
import { fileUses } from "./file-uses.js";

const PAGE_ROWS = 100;
const MOST_CHANGES = 1000;
const path = `/datasets/${$("#dataset").dataset.id}`;
const editable = JSON.parse($("#dataset").dataset.editable);
const specs = JSON.parse($("#tables").textContent);
const corrections = new Map();
let offset = 0;

const spec = () => specs.find(({ name }) => name === $("#table").value);

function cell(row, column) {
  const stored = String(row[column.name] ?? "");
  if (column.key || !editable) return stored;
  const key = Object.fromEntries(spec().columns.filter((one) => one.key).map(({ name }) => [name, row[name]]));
  const place = { table: spec().name, key, column: column.name };
  const id = JSON.stringify(place);
  return el("input", {
    value: corrections.get(id)?.value ?? stored,
    class: corrections.has(id) && "edited",
    "aria-label": `${column.name} ${keyText(key)}`.trim(),
    oninput: ({ target }) => {
      if (target.value === stored) corrections.delete(id);
      else corrections.set(id, { ...place, value: target.value });
      target.classList.toggle("edited", corrections.has(id));
      $("#corrections button").disabled = !corrections.size;
      $("#pending").textContent = corrections.size ? `${corrections.size} changed` : "";
    },
  });
}

const showRows = latestOnly(
  () => api(`${path}/tables/${spec().name}?${new URLSearchParams({ search: $("#search").value, limit: PAGE_ROWS, offset })}`),
  ({ items, total }) => {
    const { columns, help } = spec();
    $("#table-help").textContent = help.replaceAll("`", "");
    $("#rows").replaceChildren(table(columns.map(({ name }) => name), items.map((row) => columns.map((column) => cell(row, column)))));
    $("#row-count").textContent = total ? `Rows ${whole(offset + 1)}–${whole(offset + items.length)} of ${whole(total)}` : "No rows";
    $("#earlier").disabled = offset === 0;
    $("#later").disabled = offset + PAGE_ROWS >= total;
  },
  (error) => showFailure($("#rows"), error),
);

function turnTo(row) {
  offset = Math.max(0, row);
  showRows();
}

const showSeries = latestOnly(
  () => api(`${path}/figures/${$("#series").value}`),
  (figure) => showFigure($("#figure"), figure),
  (error) => showFailure($("#figure"), error),
);

const showChanges = latestOnly(
  () => api(`${path}/changes?since=${$("#since").value}&limit=${MOST_CHANGES}`),
  ({ items, total }) => {
    const count = total > items.length ? `The first ${whole(items.length)} of ${whole(total)} changes.` : total ? "" : "No value changed.";
    $("#changes").replaceChildren(count && el("p", { class: "meta" }, count), total ? changeTable(items, { Before: "before", After: "after" }) : "");
  },
  (error) => showFailure($("#changes"), error),
);

$("#table").addEventListener("change", () => turnTo(0));
$("#search").addEventListener("input", () => turnTo(0));
$("#earlier").addEventListener("click", () => turnTo(offset - PAGE_ROWS));
$("#later").addEventListener("click", () => turnTo(offset + PAGE_ROWS));
$("#series").addEventListener("change", showSeries);
$("#since")?.addEventListener("change", showChanges);
addEventListener("beforeunload", (event) => corrections.size && event.preventDefault());
if (editable) {
  onSubmit(
    $("#corrections"),
    async () => {
      const version = await post(`${path}/corrections`, { corrections: [...corrections.values()], note: $("#note").value });
      corrections.clear();
      location.assign(`/datasets/${version.id}`);
    },
    "Nothing was changed.",
  );
}

if ($("#file-uses")) {
  const uses = JSON.parse($("#file-uses script").textContent);
  const choices = editable && new Map(uses.filter((use) => use.chosen).map((use) => [use.name, use.chosen]));
  const tables = specs.map(({ name }) => name);
  $("#uses").append(fileUses(uses, tables, choices, () => ($("#reading button").disabled = false)));
  const readAgain = async () => {
    const version = await post(`${path}/readings`, { choices: Object.fromEntries(choices), note: "The same files, read otherwise" });
    location.assign(`/datasets/${version.id}`);
  };
  if (editable) onSubmit($("#reading"), readAgain, "Nothing was changed.");
}

showSeries();
showRows();
if ($("#since")) showChanges();
