// Runs a preparation tool, and puts its result into a dataset or a prior.
import { api, post } from "./api.js";
import { $, onSubmit, settingsIn, showList, table, whole } from "./dom.js";
import { download, showFigure } from "./figures.js";

const HEADINGS = { alpha: "α", beta: "β", m_group0: "M, group 0", m_group1: "M, group 1+", cv: "CV", sd: "SD", mean_se: "SE of the mean", p_value: "p-value", low: "5%", high: "95%", share_group1: "Share of group 1+" };
const HIDDEN = ["index", "timing", "group"];
const form = $("#tool");
let result;

const heading = (key) => HEADINGS[key] ?? key[0].toUpperCase() + key.slice(1).replaceAll("_", " ");

function cell(value, isWhole) {
  if (typeof value !== "number") return value ?? "–";
  if (isWhole || value === 0) return String(value);
  return value >= 1000 ? whole(value) : value >= 10 ? value.toFixed(2) : value >= 0.01 ? value.toFixed(3) : value.toPrecision(2);
}

function body() {
  const settings = Object.fromEntries(Object.entries(settingsIn($("#settings"))).filter(([, value]) => value != null));
  if (!$("#files")) return settings;
  const data = new FormData();
  for (const file of $("#files").files) data.append("files", file);
  data.append("settings", JSON.stringify(settings));
  return data;
}

function show() {
  const keys = Object.keys(result.rows[0]).filter((key) => !HIDDEN.includes(key));
  const isWhole = keys.map((key) => result.rows.every((row) => Number.isInteger(row[key])));
  $("#rows").replaceChildren(table(keys.map(heading), result.rows.map((row) => keys.map((key, at) => cell(row[key], isWhole[at])))));
  showList($("#notes"), result.notes);
  $("#is-simulated").hidden = !result.simulated;
  $("#use").hidden = !result.index && !result.configuration?.priors;
  $("#use button")?.replaceChildren(result.index ? "Put it into the data" : "Use it as the growth prior");
  $("#use-help")?.replaceChildren(result.index ? `Makes a new version, and replaces any index named ${result.index.name}.` : "Opens the form of a new fit.");
  $("#result").hidden = false;
  showFigure($("#figure"), result.figure);
  $("#result h2").focus();
}

async function run() {
  $("#result").hidden = true;
  $("#working").textContent = "Working…";
  result = await post(`/prepare/${form.dataset.name}`, body()).finally(() => ($("#working").textContent = ""));
  show();
}

async function use() {
  const { dataset } = await api(`/stocks/${$("#stock").value}`);
  if (result.index) return location.assign(`/datasets/${(await post(`/datasets/${dataset.id}/indices`, result.index)).id}`);
  const assignments = Object.entries(result.configuration.priors).map(([key, value]) => ["set", `priors.${key}=${value}`]);
  if (result.simulated) assignments.push(["set", "simulated=true"]);
  location.assign(`/datasets/${dataset.id}/fit?${new URLSearchParams(assignments)}`);
}

onSubmit(form, run, "There is no result.");
onSubmit($("#use"), use, "Nothing was changed.");
// The result of other settings must not be taken for that of these.
form.addEventListener("input", () => ($("#result").hidden = true));
$("#download").addEventListener("click", () => download(`${result.figure.file_name}.csv`, result.csv));
