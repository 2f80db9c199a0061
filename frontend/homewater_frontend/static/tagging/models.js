import { post } from "../api.js";
import { $, el, showError, showList, table } from "../dom.js";
import { explain } from "../glossary.js";

const WORDS = {
  seasonal: "By season",
  constant: "Constant",
  "area-year": "By area and year",
  area: "By area",
  single: "Single",
  experiment: "By experiment",
};
const tenths = (number) => number.toLocaleString("en-GB", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const words = (tag) => (text) => el(tag, { class: "words" }, text);

try {
  const { models, notes } = await post(`/runs/${$("#comparison").dataset.run}/tagging/results`, {});
  const drawn = table(
    ["Model", ...["Movement", "F", "Reporting rate"].map(words("th")), "Parameters", "Log likelihood", "QAIC", "ΔQAIC"],
    models.map((one) => [
      `${one.number ?? "–"}${one.fitted ? " (this run)" : ""}`,
      ...[one.movement, one.fishing, one.reporting].map((key) => WORDS[key]).map(words("td")),
      one.parameters,
      ...[one.log_likelihood, one.qaic, one.delta_qaic].map(tenths),
    ]),
  );
  models.forEach((one, row) => drawn.tBodies[0].rows[row].classList.toggle("chosen", one.fitted));
  $("#models").replaceChildren(drawn);
  showList($("#notes"), notes);
  explain($("#notes"));
} catch (error) {
  showError($("#page-error"), error, "The models could not be shown.");
}
$("#models").classList.remove("loading");
