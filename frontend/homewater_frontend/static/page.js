// What any page may ask for through data attributes.
import { api } from "./api.js";
import { $, $$, showError, valueOf } from "./dom.js";
import { explain } from "./glossary.js";

const POLL_MS = 1000;

// For a secret that the server gives only once, and that a reload would lose.
function show(form, secret) {
  $("output", form).value = secret;
  $("output", form).closest("[hidden]").hidden = false;
}

async function act(source, button, body) {
  const { method, path, then, confirm: question } = source.dataset;
  if (question && !confirm(question)) return;
  button.disabled = true;
  try {
    const answer = await api(path, { method, body });
    if ("show" in source.dataset) return show(source, answer[source.dataset.show]);
    if (then) location.assign(then.replace("{id}", answer?.id));
    else location.reload();
  } catch (error) {
    showError($("#page-error"), error);
    $("#page-error").scrollIntoView();
    button.disabled = false;
  }
}

function timeLeft(seconds) {
  if (seconds == null) return "";
  return seconds < 90 ? `About ${Math.max(5, Math.round(seconds / 5) * 5)} seconds left` : `About ${Math.round(seconds / 60)} minutes left`;
}

async function follow(box) {
  const activity = $("[data-activity]", box);
  try {
    const run = await api(`/runs/${box.dataset.follow}`);
    if (!["queued", "running"].includes(run.status)) return location.reload();
    if (activity.textContent !== run.activity) activity.textContent = run.activity;
    $("[data-time-left]", box)?.replaceChildren(timeLeft(run.progress?.seconds_left));
    const bar = $("progress", box);
    if (bar && run.progress?.fraction) bar.value = run.progress.fraction;
    else bar?.removeAttribute("value");
  } catch (error) {
    activity.textContent = error.message;
  }
  setTimeout(follow, POLL_MS, box);
}

for (const either of $$("fieldset.either")) {
  const [choice, number] = either.elements;
  const enable = () => (number.disabled = choice.value !== "number");
  choice.addEventListener("input", enable);
  enable();
}
for (const span of $$("fieldset.span")) {
  const ends = [...span.elements];
  const requireBoth = () => ends.forEach((end) => (end.required = ends.some((one) => one.value)));
  span.addEventListener("input", requireBoth);
  requireBoth();
}
for (const button of $$("button[data-method]")) button.addEventListener("click", () => act(button, button));
for (const form of $$("form[data-method]")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const owned = Object.fromEntries([...form.elements].filter((input) => input.name).map((input) => [input.name, valueOf(input)]));
    act(form, event.submitter ?? $("button", form), owned);
  });
  early.release(form);
}
for (const time of $$("time")) {
  time.textContent = new Date(time.dateTime).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}
$$("[data-explain]").forEach(explain);
$$("[data-follow]").forEach(follow);
