// Building pages from nodes. Strings become text nodes, so users' text is never markup.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

export function el(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

// `above` is a row of headings over groups of columns, each with the number that it spans.
export function table(head, rows, above = []) {
  // A heading with no text would be read out as a blank one.
  const row = (cells, tag) =>
    el("tr", {}, cells.map((cell) => (cell instanceof HTMLTableCellElement ? cell : el(cell === "" ? "td" : tag, {}, cell))));
  const groups = above.map(([text, colspan]) => el(text === "" ? "td" : "th", { colspan, class: "group" }, text));
  return el("table", {}, el("thead", {}, above.length > 0 && row(groups, "th"), row(head, "th")), el("tbody", {}, rows.map((cells) => row(cells, "td"))));
}

const grouped = new Intl.NumberFormat("en-GB");
export const whole = (number) => grouped.format(Math.round(number));

// Never shown as certain, nor rounded up to the required chance. `charts/table.py` does the same.
export function chance(probability, required = 0) {
  if (probability < 0.01) return "<1%";
  if (probability > 0.99) return ">99%";
  const digits = probability < 0.0995 ? 1 : 0;
  const rounded = Math.round(10 ** (digits + 2) * probability) / 10 ** digits;
  if (probability < required && required <= rounded / 100) return `${(Math.floor(1000 * probability) / 10).toFixed(1)}%`;
  return `${rounded.toFixed(digits)}%`;
}

export const scrolling = (label, content) => el("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label }, content);

// A median over its 90% interval, from the five quantiles.
export const estimate = ([low, , median, , high], format) =>
  el("span", { class: "estimate" }, format(median), " ", el("small", {}, `${format(low)}–${format(high)}`));

export function showList(list, items) {
  list.replaceChildren(...items.map((item) => el("li", {}, item)));
  list.hidden = !items.length;
}

export function showError(box, error, heading) {
  const place = ({ file, row, column }) =>
    [file, row && `row ${row}`, column && (row ? `column ${column}` : column)].filter(Boolean).join(", ");
  const items = (error.problems ?? []).map((problem) =>
    el("li", {}, place(problem) && el("strong", {}, `${place(problem)}: `), problem.message),
  );
  box.replaceChildren(
    ...[heading && el("strong", {}, `${heading} `), items.length ? el("ul", {}, items) : error.message].filter(Boolean),
  );
  box.hidden = false;
}

// Sends a form once at a time, and shows a refusal beside it with the input left as it was.
export function onSubmit(form, send, heading, box = $("[data-errors]", form)) {
  form.addEventListener("invalid", (event) => event.target.closest("details")?.setAttribute("open", ""), true);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const button = $("button:not([type=button])", form);
    button.disabled = true;
    box.hidden = true;
    try {
      await send();
    } catch (error) {
      showError(box, error, heading);
      box.focus();
    }
    button.disabled = false;
  });
  early.release(form);
}

// A first and a last number, or a choice between a number and some words.
function valueOfParts(fieldset) {
  if (fieldset.matches(".ticks")) return $$(":checked", fieldset).map((box) => box.value);
  const [first, last] = [...fieldset.elements].map(valueOf);
  if (fieldset.matches(".span")) return first == null && last == null ? null : [first, last];
  return first === "number" ? last : first === "true" || first === "false" ? first === "true" : first || null;
}

export function valueOf(input) {
  if (input.type === "fieldset") return valueOfParts(input);
  if (input.type === "checkbox") return input.checked;
  if (input.type === "hidden") return JSON.parse(input.value);
  if (input.type === "number") return input.value === "" ? null : input.valueAsNumber;
  return "optional" in input.dataset && input.value.trim() === "" ? null : input.value;
}

// A copy with the values that the server sent. The user may have changed the page's own already.
export function asServed(node) {
  const form = el("form", {}, node.cloneNode(true));
  // A button whose id is "reset" hides its form's own method.
  for (const one of [form, ...$$("form", form)]) HTMLFormElement.prototype.reset.call(one);
  return form.firstChild;
}

// A table of settings as one line of a form.
export function asTyped(value) {
  if (!value || typeof value !== "object") return value;
  return (Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join(" = "))).join("; ");
}

export function showValue(input, value) {
  if (input.matches("fieldset.span")) [...input.elements].forEach((end, index) => Object.assign(end, { value: value?.[index] ?? "", required: value != null }));
  else if (input.type === "checkbox") input.checked = value;
  else input.value = asTyped(value) ?? "";
}

export const getAt = (object, path) => path.reduce((inner, key) => inner?.[key], object);

export function setAt(object, path, value) {
  const parent = path.slice(0, -1).reduce((inner, key) => {
    if (!Object.hasOwn(inner, key)) Object.defineProperty(inner, key, { value: {}, enumerable: true, writable: true, configurable: true });
    return inner[key];
  }, object);
  parent[path.at(-1)] = value;
}

export const pathOf = (input) => (input.dataset.path ? JSON.parse(input.dataset.path) : input.name.split("."));

// The named fields as nested settings: "sampler.draws" becomes { sampler: { draws } }.
export function settingsIn(container) {
  const settings = {};
  for (const input of $$("[name]", container)) setAt(settings, pathOf(input), valueOf(input));
  return settings;
}
