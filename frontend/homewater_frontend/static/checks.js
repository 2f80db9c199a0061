// Verdicts, and the tables of text that the server makes for them.
import { $, el, table } from "./dom.js";
import { explain } from "./glossary.js";

const MANY_ROWS = 30;
const LONG_NAME = 24;

export function verdictBadge(passed) {
  const [style, text] = passed == null ? ["plain", "Not tested"] : passed ? ["good", "Passed"] : ["bad", "Flagged"];
  return el("span", { class: `badge ${style}` }, text);
}

export function textTable({ title, header, rows, note }) {
  const isWords = header.map((_, at) => at > 0 && rows.some((row) => /^\p{L}/u.test(row[at])));
  const cell = (tag) => (text, at) => el(text === "" ? "td" : tag, { class: isWords[at] ? "words prose" : at === 0 && text.length > LONG_NAME && "prose" }, text);
  const drawn = table(header.map(cell("th")), rows.map((row) => row.map(cell("td"))));
  return [
    rows.length > 0 && el("div", { class: `scroll figures ${rows.length > MANY_ROWS ? "tall" : ""}`, tabindex: 0, role: "region", "aria-label": title || header.join(", ") }, drawn),
    note && explain(el("p", { class: "meta" }, note)),
  ].filter(Boolean);
}

export function showVerdict(card, { passed, reason, table: numbers }) {
  $(".verdict", card).replaceChildren(verdictBadge(passed));
  $(".reason", card).textContent = reason;
  $(".table", card).replaceChildren(...(numbers ? textTable(numbers) : []));
}
