// The long-run effect of a change in each nursery's surface.
import { latestOnly, post } from "../api.js";
import { $, $$ } from "../dom.js";
import { showFailure, showFigure } from "../figures.js";
import { SETTLE_MS, markStale, runPath, showUnopened } from "../scenarios.js";
import { onChange, setValue, values, valuesInAddress } from "./sliders.js";

const FORECAST_YEARS = 10;
const habitat = () =>
  Object.fromEntries(Object.entries(values()).filter(([, percent]) => percent !== 100).map(([name, percent]) => [name, percent / 100]));

const refresh = latestOnly(
  (signal) => post(`${runPath}/age/habitat`, { habitat: habitat() }, signal),
  ({ figure }) => showFigure($("#habitat"), figure),
  (error) => showFailure($("#habitat"), error),
  SETTLE_MS,
);

function update() {
  const assume = JSON.stringify({ habitat: habitat(), years: FORECAST_YEARS });
  $("#to-forecast").search = new URLSearchParams({ assume });
  markStale($("#habitat"));
  refresh();
}

try {
  const given = valuesInAddress();
  for (const { dataset } of $$("#quotas .quota")) setValue(dataset.name, given[dataset.name] ?? 100);
  onChange(update);
  update();
} catch (error) {
  showUnopened(error);
}
