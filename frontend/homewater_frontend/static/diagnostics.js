// Every verdict at a glance, with its picture small; each opens to its numbers and its plot.
import { api, post } from "./api.js";
import { showVerdict } from "./checks.js";
import { $, $$, el, onSubmit } from "./dom.js";
import { showFailure, showFigure, showThumbnail } from "./figures.js";
import { follow, isActive, isWanted } from "./studies.js";

const holder = $("#checks");
const required = new Map();

function card(check) {
  const words = el("span", {}, el("span", { class: "title" }, check.title), " ", el("span", { class: "verdict" }), " ", el("span", { class: "reason" }));
  const [figure, thumbnail] = [el("figure", { hidden: true }), el("span", { class: "thumbnail", "aria-hidden": "true" })];
  const details = el("details", { class: "card check", id: check.name, open: check.passed === false }, el("summary", {}, words, thumbnail), el("div", { class: "table" }), figure);
  showVerdict(details, check);
  holder.append(details);
  if (!check.figure) return;
  showFigure(figure, check.figure);
  showThumbnail(thumbnail, check.figure);
}

function showRequired() {
  const members = [...required.values()].flat();
  const [wanted, active] = [isWanted, isActive].map((test) => members.filter(test).length);
  const parts = [wanted && `Fits to make: ${wanted} of ${members.length}.`, active && `Waiting or running: ${active} of ${members.length}.`];
  $("#required [role=status]").textContent = parts.filter(Boolean).join(" ") || `All ${members.length} fits are done.`;
  $("#required button").hidden = !wanted;
}

function followed(details) {
  let wasFlagged = false;
  let drawn;
  return follow(details.dataset.study, $("form", details), $("figure", details), (study) => {
    const { check, members, figure } = study;
    showVerdict(details, members.some((one) => one.run) ? check : { ...check, reason: `Not run yet. It takes ${members.length} fit${members.length > 1 ? "s" : ""}.` });
    if (figure && figure.csv !== drawn) showThumbnail($(".thumbnail", details), figure);
    drawn = figure?.csv;
    // Once, so that the reader can close it.
    if (check.passed === false && !wasFlagged) details.open = wasFlagged = true;
    if (!study.required) return;
    required.set(study.name, members);
    if (required.size === $$("[data-required]").length) showRequired();
  });
}

const studies = new Map($$("[data-study]").map((details) => [details.id, followed(details)]));
if ($("#required")) {
  const start = async () => {
    await Promise.all([...studies.values()].map(({ opened }) => opened));
    for (const study of (await post($("#required").dataset.path)).items) studies.get(study.name).show(study);
  };
  onSubmit($("#required"), start, "Nothing was queued.");
}
try {
  (await api(holder.dataset.path)).checks.forEach(card);
  holder.classList.remove("loading");
} catch (error) {
  showFailure(holder, error);
}
