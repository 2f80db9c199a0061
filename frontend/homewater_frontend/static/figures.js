// Draws the figures that the server builds. A panel is drawn when it comes near the screen.
import { $, $$, el, showError } from "./dom.js";
import { fittedData, fittedLayout, hasBubbles, isCrowded, thumbnailData, thumbnailLayout } from "./labels.js";
import { explain } from "./glossary.js";

const THUMBNAIL_PANELS = 2;
const waiting = new Map();
const drawn = new Map();
let overlays = new Map();
const onScreen = new Set();
let drawing = false;

// Numbers and controls do not wait for Plotly. It resolves to whether it came.
const plotlyLoaded = new Promise((resolve) =>
  document.head.append(el("script", { src: $("#plotly").href, onload: () => resolve(true), onerror: () => resolve(false) })),
);

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) onScreen[isIntersecting ? "add" : "delete"](target);
    drawVisible();
  },
  { rootMargin: "200px" },
);

const overlayOf = ({ layout }) => overlays.get(layout.meta?.quantity);

function draw(box) {
  const shown = waiting.get(box);
  const { panel } = shown;
  waiting.delete(box);
  if (shown.small) return Plotly.react(box, thumbnailData(panel), thumbnailLayout(panel), { staticPlot: true, responsive: true });
  const isNew = !drawn.has(box);
  drawn.set(box, shown);
  const data = [...fittedData(panel, box.clientWidth), ...structuredClone(overlayOf(panel) ?? [])];
  Plotly.react(box, data, fittedLayout(panel, box.clientWidth), {
    responsive: true,
    displaylogo: false,
    modeBarButtons: [["zoom2d", "resetScale2d", { name: "Download this panel", icon: Plotly.Icons.camera, click: downloadPanel }]],
  });
  if (isNew) box.on("plotly_click", ({ points }) => box.dispatchEvent(new CustomEvent("pointchosen", { bubbles: true, detail: points[0] })));
}

// The page says a caveat once for the whole figure, so a panel that leaves the page takes it along.
function downloadPanel(box) {
  const { file, marks } = drawn.get(box);
  const layout = { ...box.layout, annotations: [...marks, ...(box.layout.annotations ?? [])] };
  Plotly.downloadImage({ data: box.data, layout }, { filename: file, format: "png", scale: 3, width: box.clientWidth, height: box.clientHeight });
}

const marksOf = (panel) => panel?.layout.annotations?.filter(({ name }) => name === "caveat") ?? [];

function unmarked(panel, file) {
  const marks = marksOf(panel);
  const annotations = (panel.layout.annotations ?? []).filter((one) => !marks.includes(one));
  return { panel: { ...panel, layout: { ...panel.layout, annotations } }, file, marks };
}

// A stale panel waits for its newer answer.
const isDue = (box) => onScreen.has(box) && !box.closest(".stale");

// One panel a frame, so that each shows at once and sliders stay responsive in between.
async function drawVisible() {
  if (drawing) return;
  drawing = true;
  if (!(await plotlyLoaded)) return showError($("#page-error"), new Error("Reload the page to try again."), "The figures could not be loaded.");
  for (let box; (box = [...waiting.keys()].find(isDue)); ) {
    draw(box);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  }
  drawing = false;
}

// Traces by quantity, for every panel that names its quantity, now or later.
export function drawOver(traces) {
  overlays = new Map(traces);
  for (const [box, shown] of drawn) if (overlayOf(shown.panel) && !waiting.has(box)) waiting.set(box, shown);
  drawVisible();
}

export function download(name, text) {
  const link = el("a", { href: URL.createObjectURL(new Blob([text], { type: "text/csv" })), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href));
}

function discard(box) {
  watcher.unobserve(box);
  waiting.delete(box);
  drawn.delete(box);
  onScreen.delete(box);
  window.Plotly?.purge(box);
  box.remove();
}

export function showFigure(holder, figure) {
  const panels = $(".panels", holder) ?? el("div", { class: "panels" });
  [...panels.children].slice(figure.panels.length).forEach(discard);
  panels.classList.toggle("roomy", figure.panels.length <= 6);
  figure.panels.forEach((panel, index) => {
    const box = panels.children[index] ?? panels.appendChild(el("div", { role: "group" }));
    box.classList.toggle("crowded", isCrowded(panel));
    box.classList.toggle("bubbles", hasBubbles(panel));
    box.style.height = `${panel.layout.height}px`;
    box.setAttribute("aria-label", `${figure.title}: ${panel.title}`);
    waiting.set(box, unmarked(panel, figure.file_name));
    watcher.observe(box);
  });
  const csv = el("button", { type: "button", class: "quiet", "aria-label": `${figure.title} as CSV`, onclick: () => download(`${figure.file_name}.csv`, figure.csv) }, "CSV");
  const caption = figure.panels.length ? figure.caption : "This stock has none.";
  const focused = holder.contains(document.activeElement) && document.activeElement;
  holder.replaceChildren(
    el("header", {}, el("div", {}, explain(el("h2", {}, figure.title)), marksOf(figure.panels[0]).map(({ text }) => el("span", { class: "badge warn caveat" }, text))), figure.panels.length > 0 && csv),
    panels,
    explain(el("figcaption", {}, caption)),
  );
  // An answer that comes late must not take the keyboard's place away.
  if (focused) (focused.isConnected ? focused : csv).focus({ preventScroll: true });
  holder.classList.remove("loading", "stale");
  holder.hidden = false;
  drawVisible();
}

// Its first panels, or of bubbles the fullest, small and without their axes.
export function showThumbnail(holder, figure) {
  [...holder.children].forEach(discard);
  const bubbles = (panel) => (hasBubbles(panel) ? panel.data.flatMap(({ x }) => x).length : 0);
  for (const panel of figure.panels.toSorted((one, other) => bubbles(other) - bubbles(one)).slice(0, THUMBNAIL_PANELS)) {
    const box = holder.appendChild(el("div"));
    waiting.set(box, { panel, small: true });
    watcher.observe(box);
  }
}

export function showFailure(holder, error) {
  $$(".panels > div", holder).forEach(discard);
  holder.replaceChildren(el("div", { class: "notice bad", role: "alert" }));
  showError(holder.firstChild, error, "This could not be shown.");
  holder.classList.remove("loading", "stale");
}

function fitToPage() {
  for (const box of $$(".js-plotly-plot")) Plotly.relayout(box, { width: null, autosize: true });
}

addEventListener("beforeprint", () => window.Plotly && [...waiting.keys()].forEach(draw));
matchMedia("print").addEventListener("change", fitToPage);
