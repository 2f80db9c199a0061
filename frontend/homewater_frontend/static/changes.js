// Tables of single values, each named by its table, row and column.
import { table } from "./dom.js";

export const keyText = (key) => Object.values(key).filter((part) => part != null).join(" ");

// `fields` gives each further column, by its heading.
export const changeTable = (changes, fields) =>
  table(
    ["Table", "Row", "Column", ...Object.keys(fields)],
    changes.map((one) => [one.table, keyText(one.key), one.column, ...Object.values(fields).map((field) => one[field] ?? "(none)")]),
  );
