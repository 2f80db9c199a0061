// What a partial upload adds and revises, and what to check in it.
import { changeTable } from "./changes.js";
import { el, scrolling, whole } from "./dom.js";

const MOST_ROWS = 1000;

const notice = (kind, title, items) =>
  items.length > 0 && el("div", { class: `notice ${kind}` }, el("strong", {}, title), el("ul", {}, items.map((item) => el("li", {}, item))));

export function values(title, changes, fields, open = true) {
  if (!changes.length) return false;
  const rows = scrolling(title, changeTable(changes.slice(0, MOST_ROWS), fields));
  rows.classList.add("tall");
  const more = changes.length > MOST_ROWS && el("p", { class: "meta" }, `The first ${whole(MOST_ROWS)} are shown.`);
  return el("details", { open }, el("summary", {}, `${title} (${whole(changes.length)})`), rows, more);
}

export const reviewed = ({ added, revised, doubts, warnings, problems }) =>
  [
    notice("warn", "Unlike the past", doubts.map(({ series, message }) => `${series}: ${message}`)),
    notice("warn", "Why it has to wait", problems),
    notice("", "Also note", warnings),
    values("Revised", revised, { Old: "before", New: "after" }),
    values("Added", added, { Value: "after" }),
  ].filter(Boolean);
