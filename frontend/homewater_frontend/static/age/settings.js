// Some of a question's settings on a page. A view holds only those that differ from the defaults.
import { $$, asServed, getAt, pathOf, setAt, settingsIn, showValue } from "../dom.js";

export function settingsForm(container) {
  const fields = $$("[name]", container).map((input) => [input, pathOf(input)]);
  const defaults = settingsIn(asServed(container));

  function changesIn(settings) {
    const changes = {};
    for (const [, path] of fields) {
      const value = getAt(settings, path);
      if (value !== undefined && JSON.stringify(value) !== JSON.stringify(getAt(defaults, path))) setAt(changes, path, value);
    }
    return changes;
  }

  function show(changes) {
    for (const [input, path] of fields) showValue(input, getAt(changes, path) ?? getAt(defaults, path));
  }

  return { changesIn, show, changes: () => changesIn(settingsIn(container)), names: fields.map(([, path]) => path[0]) };
}
