// A catch for each area, and each area's status.
import { latestOnly, post } from "../api.js";
import { $, chance, el, estimate, showError, showList, table, whole } from "../dom.js";
import { download } from "../figures.js";
import { explain } from "../glossary.js";
import { markStale, runPath, showUnopened } from "../scenarios.js";
import { onChange, setValue, values, valuesInAddress } from "./sliders.js";
import { change, tonnes } from "./tables.js";

const ask = (body, signal) => post(`${runPath}/age/area-options`, body, signal);
const ratio = (number) => number.toFixed(2);
const errors = $("#quotas [data-errors]");
let latest;

function showStatus({ year, method, status }) {
  const head = ["Area", "SSB", "F", "F_MSY", "SSB_MSY", "MSY", "F / F_MSY", "SSB / SSB_MSY", "P(F > F_MSY)"];
  const rows = status.map((one) => [
    el("th", { scope: "row" }, one.area),
    ...[[one.ssb, whole], [one.fbar, ratio], [one.f_msy, ratio], [one.ssb_msy, whole], [one.msy, whole], [one.f_over_fmsy, ratio], [one.ssb_over_ssbmsy, ratio]].map((pair) => estimate(...pair)),
    chance(one.p_f_above_fmsy),
  ]);
  $("#area-table").replaceChildren(table(head, rows));
  $("[data-status-year]").textContent = year;
  $("#method").textContent = method;
  explain($("#method"));
}

function showOptions(answer) {
  const [{ advice_year: year, options }, words] = [answer, (text) => el("td", { class: "words" }, text)];
  const head = ["Scenario", el("th", { class: "words" }, "Area"), "Catch", `F in ${year}`, `SSB in ${year + 1}`, "SSB change", "P(F > F_MSY)", "P(SSB < SSB_MSY)", "P(SSB < B_lim)"];
  const rows = [options.at(-1), ...options.slice(0, -1)].flatMap((option) => [
    ...option.areas.map(({ area, printed, ...one }, index) => [
      el("th", { scope: "row" }, el("span", { class: index > 0 && "spoken" }, option.scenario)),
      words(area),
      tonnes(printed.catch),
      printed.fbar,
      tonnes(printed.ssb_next),
      change(printed.ssb_change),
      chance(one.p_f_above_fmsy),
      chance(one.p_ssb_below_ssbmsy),
      "",
    ]),
    ["", words("All"), whole(option.catch), "", whole(option.ssb_next), "", "", "", chance(option.p_below_blim)],
  ]);
  const drawn = table(head, rows);
  const each = options[0].areas.length + 1;
  [...drawn.tBodies[0].rows].forEach((row, index) => {
    row.classList.toggle("chosen", index < each);
    row.classList.toggle("sum", index % each === each - 1);
  });
  $("#options").replaceChildren(drawn);
  $("#options").classList.remove("loading", "stale");
  showList($("#cautions"), answer.cautions);
  errors.hidden = true;
  latest = answer;
}

const refresh = latestOnly(
  (signal) => ask({ catch: values() }, signal),
  showOptions,
  (error) => showError(errors, error, "The numbers shown are out of date."),
);

async function start() {
  const [given, first] = [valuesInAddress(), await ask({})];
  const [atMsy, current] = first.options;
  const setAll = (chosen) =>
    atMsy.areas.forEach(({ area, catch: amount }, index) =>
      setValue(area, chosen[area] ?? Math.round(amount), { most: 2 * Math.max(amount, current.areas[index].catch) }),
    );
  const changed = onChange(() => {
    markStale($("#options"));
    refresh();
  });
  $("[data-advice-year]").textContent = first.advice_year;
  showStatus(first);
  setAll(given);
  refresh();
  $("#reset").addEventListener("click", () => {
    setAll({});
    changed();
  });
  $("#download").addEventListener("click", () => download(latest.csv_name, latest.csv));
}

await early.waitFor(start()).catch(showUnopened);
