// The overview. The server searches, sorts and draws; this keeps the cards in step with the form.
import { api, latestOnly } from "./api.js";
import { $, $$, showError } from "./dom.js";

const TYPING_MS = 150;
const form = $("#selection");
const failed = new Map();
// These follow their fits, and a new copy would not.
const fitting = new Map($$("#stocks [data-follow]").map((box) => [box.dataset.follow, box]));

async function fetchPage() {
  const chosen = [...new FormData(form)].filter(([name, value]) => value && !(name === "sort" && value === "newest"));
  const address = chosen.length ? `/?${new URLSearchParams(chosen)}` : "/";
  history.replaceState(null, "", address);
  const response = await fetch(address).catch(() => null);
  const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page || !$("#stocks", page)) throw new Error("Reload the page to try again.");
  return page;
}

function show(page) {
  for (const box of $$("[data-follow]", page)) box.replaceWith(fitting.get(box.dataset.follow) ?? box);
  const focused = document.activeElement.closest("#stocks a")?.getAttribute("href");
  $("#stocks").replaceWith($("#stocks", page));
  if (focused) $(`#stocks a[href="${focused}"]`)?.focus({ preventScroll: true });
  if ($("#count").textContent !== $("#count", page).textContent) $("#count").textContent = $("#count", page).textContent;
  $("#page-error").hidden = true;
  drawNext();
}

const refresh = latestOnly(fetchPage, show, (error) => showError($("#page-error"), error, "The stocks shown are out of date."), TYPING_MS);

// A run of an earlier release has no stored picture until one is asked for.
let asking = false;
async function drawNext() {
  for (const box of $$("[data-glance]").filter(({ dataset }) => failed.has(dataset.glance))) {
    box.className = "notice bad";
    showError(box, failed.get(box.dataset.glance), "This could not be shown.");
  }
  const run = $(".loading[data-glance]")?.dataset.glance;
  if (asking || !run) return;
  asking = true;
  await api(`/runs/${run}/glance`).catch((error) => failed.set(run, error));
  asking = false;
  refresh();
}

form.addEventListener("input", refresh);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  refresh();
});
early.release(form);
drawNext();
