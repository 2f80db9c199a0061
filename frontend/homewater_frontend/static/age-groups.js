// The grid of age groups. The server says which ages a row has, and what its text and default mean.
import { latestOnly } from "./api.js";
import { $, $$, el, showError } from "./dom.js";
import { asSetting, fromTyped, groupOf, isJoined, typed, withAgeToggled, withLinkToggled } from "./grouping.js";

const COLOURS = 6;
const STEPS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

// Without those that are the name of a group.
function letter(at, names) {
  const free = [..."abcdefghijklmnopqrstuvwxyz"].filter((one) => !names.some((name) => name.toLowerCase() === one));
  return free.length ? free[at % free.length].repeat(1 + at / free.length) : at + 1;
}

// A row is one stop for the Tab key.
function moveWithin(event) {
  if (!(event.key in STEPS)) return;
  event.preventDefault();
  const buttons = $$("button:enabled", event.currentTarget);
  const next = buttons[Math.max(0, Math.min(buttons.length - 1, buttons.indexOf(event.target) + STEPS[event.key]))];
  for (const button of buttons) button.tabIndex = button === next ? 0 : -1;
  next.focus();
}

// Names take their colours from the far end, so that a colour seldom seems to tie two rows.
function colourOf(group, groups, names) {
  const ofName = (name) => COLOURS - 1 - (names.indexOf(name) % COLOURS);
  if (group?.name) return `named colour-${ofName(group.name)}`;
  const shared = groups.filter((one) => one.ages.length > 1 && !one.name);
  const taken = groups.filter((one) => one.name).map((one) => ofName(one.name));
  const free = [...Array(COLOURS).keys()].filter((colour) => !taken.includes(colour));
  return shared.includes(group) ? `colour-${free[shared.indexOf(group) % free.length]}` : group ? "" : "off";
}

function cellsOf({ ages, groups, links, fixed_from: fixedFrom }, names, regroup) {
  const unnamed = groups.filter((group) => !group.name);
  return ages.flatMap((age) => {
    const group = groupOf(groups, age);
    const look = colourOf(group, groups, names);
    const mark = group ? (group.name ?? letter(unnamed.indexOf(group), names)) : "–";
    const content = [el("small", {}, links ? `${age}·${age + 1}` : age), " ", el("b", {}, mark)];
    const button = (attributes, pressed, toggled, ...children) =>
      el("button", { type: "button", tabindex: -1, "aria-pressed": String(pressed), onclick: () => regroup(toggled(groups, age)), ...attributes }, ...children);
    const cell = links
      ? button({ class: `cell ${look}`, title: group?.name, "aria-label": `Correlate ages ${age}·${age + 1} ${mark}` }, Boolean(group), withAgeToggled, content)
      : el("span", { class: `cell ${look}`, title: group?.name }, content);
    if (age === ages.at(-1)) return cell;
    const joined = isJoined(groups, age);
    const isFixed = fixedFrom != null && age + 1 >= fixedFrom;
    const title = isFixed ? `Another setting ties the ages from ${fixedFrom}` : joined ? "Split" : "Join";
    return [cell, button({ class: `link ${joined ? look : ""}`, title, disabled: isFixed, "aria-label": `Join ages ${age} and ${age + 1}` }, joined, withLinkToggled)];
  });
}

// Its text box is made once, so that an answer never replaces what is being typed.
function rowEditor(first, refresh) {
  const label = `${first.source}: ${first.parameter}`;
  const strip = el("div", { class: "strip", role: "toolbar", "aria-label": `${label} by age`, onkeydown: moveWithin });
  const text = el("input", { value: typed(first.value), "aria-label": `${label} groups`, spellcheck: "false" });
  const reset = el("button", { type: "button", class: "quiet", "aria-label": `Reset ${label} to the default` }, "Reset");
  const [origin, why] = [el("span"), el("small")];
  const node = el("div", { class: "row" }, el("div", {}, first.parameter, " ", origin, why), strip, el("div", { class: "typed" }, text, reset));
  const start = text.value;
  let shown;

  function show(row, names, youngest) {
    // A button that is replaced while it is being pressed loses the press.
    const wanted = JSON.stringify([row, names, youngest]);
    if (wanted === shown) return;
    shown = wanted;
    const focused = $$("button", strip).indexOf(document.activeElement);
    strip.replaceChildren(
      ...cellsOf(row, names, (groups) => {
        const value = asSetting(groups, row.ages.at(-1));
        text.value = typed(value);
        show({ ...row, groups, value, from_files: false }, names, youngest);
        refresh();
      }),
    );
    const stop = $$("button", strip)[focused] ?? $("button:enabled", strip);
    if (stop) stop.tabIndex = 0;
    if (focused >= 0) stop?.focus({ preventScroll: true });
    strip.style.setProperty("--skipped", (row.ages[0] ?? youngest) - youngest);
    node.classList.toggle("unused", Boolean(row.unused));
    text.placeholder = typed(row.default);
    reset.disabled = row.value == null;
    origin.textContent = row.value == null ? "default" : row.from_files ? "from file" : "";
    origin.className = row.value == null ? "meta" : row.from_files ? "badge plain" : "";
    why.textContent = row.unused ?? "";
  }

  text.addEventListener("change", refresh);
  // Enter would start the fit, before the groups have been seen.
  text.addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), refresh()));
  reset.addEventListener("click", () => {
    text.value = "";
    text.focus();
    refresh();
  });
  return { node, show, edit: () => (text.value === start ? [] : [[first.path, fromTyped(text.value)]]) };
}

// `request` gives the form as it stands, with these edits, and `ask` the server's rows for that.
export function editAgeGroups(card, request, ask) {
  const [holder, notice] = [$(".rows", card), $("[role=status]", card)];
  const [editors, sources] = [new Map(), new Map()];

  function editorOf(row) {
    const [key, source] = [row.path, [row.path.slice(0, -1), row.source]].map((one) => JSON.stringify(one));
    if (!sources.has(source)) sources.set(source, holder.appendChild(el("section", {}, el("h2", {}, row.source))));
    if (!editors.has(key)) editors.set(key, rowEditor(row, refresh));
    const editor = editors.get(key);
    if (!editor.node.isConnected) sources.get(source).append(editor.node);
    return editor;
  }

  function showRows({ rows }) {
    const names = [...new Set(rows.flatMap((row) => row.groups.map((group) => group.name).filter(Boolean)))];
    const youngest = Math.min(...rows.flatMap((row) => row.ages));
    const current = rows.map(editorOf);
    current.forEach((editor, at) => editor.show(rows[at], names, youngest));
    for (const editor of editors.values()) editor.node.hidden = !current.includes(editor);
    notice.hidden = true;
    holder.classList.remove("loading");
  }

  let wanted;
  const askAgain = latestOnly(() => ask(wanted), showRows, (error) => {
    showError(notice, error, "The grid is out of date.");
    holder.classList.remove("loading");
  });

  // The form is read now: when the question has its turn, another value may be half typed.
  function refresh() {
    wanted = request();
    askAgain();
  }

  return { refresh, edits: () => [...editors.values()].flatMap((editor) => editor.edit()) };
}
