// Terms explain themselves on hover and focus.
import { $, el } from "./dom.js";

const glossary = JSON.parse($("#glossary")?.textContent ?? "{}");
const meanings = new Map(Object.entries(glossary).map(([term, meaning]) => [term.toLowerCase(), meaning]));
const longestFirst = [...meanings.keys()].sort((a, b) => b.length - a.length);
const pattern = new RegExp(`\\b(${longestFirst.join("|")})s?\\b`, "gi");
const tooltip = el("div", { id: "tooltip", role: "tooltip", hidden: true });
document.body.append(tooltip);

export function explain(root) {
  if (!meanings.size) return root;
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  const seen = new Set();
  for (const text of texts.filter((node) => !node.parentElement.closest("label, select, button, a, code, .term"))) {
    const parts = [];
    let end = 0;
    for (const match of text.data.matchAll(pattern)) {
      const meaning = meanings.get(match[1].toLowerCase());
      if (seen.has(meaning)) continue;
      seen.add(meaning);
      parts.push(text.data.slice(end, match.index), el("span", { class: "term", tabindex: 0, "data-meaning": meaning }, match[0]));
      end = match.index + match[0].length;
    }
    if (parts.length) text.replaceWith(...parts, text.data.slice(end));
  }
  return root;
}

function show({ target }) {
  tooltip.hidden = !target.matches?.(".term");
  if (tooltip.hidden) return;
  tooltip.textContent = target.dataset.meaning;
  target.setAttribute("aria-describedby", tooltip.id);
  const { left, top, bottom } = target.getBoundingClientRect();
  const fitsBelow = bottom + tooltip.offsetHeight + 8 < innerHeight;
  tooltip.style.left = `${Math.max(8, Math.min(left, innerWidth - tooltip.offsetWidth - 8))}px`;
  tooltip.style.top = `${fitsBelow ? bottom + 4 : top - tooltip.offsetHeight - 4}px`;
}

addEventListener("mouseover", show);
addEventListener("focusin", show);
addEventListener("scroll", () => show({ target: document.activeElement }));
addEventListener("keydown", (event) => (tooltip.hidden ||= event.key === "Escape"));
