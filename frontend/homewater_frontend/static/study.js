// Queues the fits of a study, follows them, and draws those that have finished.
import { api, post } from "./api.js";
import { $, el, onSubmit, showError } from "./dom.js";
import { showFigure } from "./figures.js";

const POLL_MS = 5000;
const form = $("#study");
const isActive = ({ run }) => ["queued", "running"].includes(run?.status);
let timer, drawn;

function badge({ variant, run }) {
  if (!run) return el("span", { class: "badge" }, variant);
  const [style, state] = run.record ? (run.converged ? ["good", "done"] : ["bad", "not converged"]) : [run.status === "failed" ? "bad" : "plain", run.status];
  return el("a", { class: `badge ${style}`, href: `/runs/${run.id}` }, `${variant}: ${state}`);
}

function show({ members, figure }) {
  $("#members").replaceChildren(...members.map(badge));
  $("button", form)?.toggleAttribute("hidden", members.every((one) => one.run?.record || isActive(one)));
  if (figure && figure.csv !== drawn) showFigure($("#study-figure"), figure);
  drawn = figure?.csv;
  clearTimeout(timer);
  if (members.some(isActive)) timer = setTimeout(refresh, POLL_MS);
}

const refresh = () => api(form.dataset.path).then(show, (error) => showError($("[data-errors]", form), error));

onSubmit(form, async () => show(await post(form.dataset.path, {})), "Nothing was queued.");
refresh();
