// Queues the fits of a study, follows them, and draws those that have finished.
import { api, post } from "./api.js";
import { $, el, onSubmit, showError } from "./dom.js";
import { showFigure } from "./figures.js";

const POLL_MS = 4000;
export const isActive = ({ run }) => ["queued", "running"].includes(run?.status);
export const isWanted = (member) => !(isActive(member) || (member.run?.record && !member.outdated));

function badge({ variant, run }) {
  if (!run) return el("span", { class: "badge" }, variant);
  const [style, state] = run.record ? (run.converged ? ["good", "done"] : ["bad", "not converged"]) : [run.status === "failed" ? "bad" : "plain", run.status];
  return el("a", { class: `badge ${style}`, href: `/runs/${run.id}` }, `${variant}: ${state}`);
}

export function follow(path, form, holder, onAnswer = () => {}) {
  let timer, drawn;

  function show(study) {
    const { members, figure } = study;
    $(".members", form).replaceChildren(...members.map(badge));
    $("button", form)?.parentNode.toggleAttribute("hidden", !members.some(isWanted));
    if (figure && figure.csv !== drawn) showFigure(holder, figure);
    drawn = figure?.csv;
    onAnswer(study);
    clearTimeout(timer);
    if (members.some(isActive)) timer = setTimeout(refresh, POLL_MS);
  }

  const refresh = () => api(path).then(show, (error) => showError($("[data-errors]", form), error));
  const opened = refresh();
  // If the first answer came last, it would show the fits as not queued.
  onSubmit(form, () => opened.then(() => post(path, {})).then(show), "Nothing was queued.");
  return { opened, show };
}
