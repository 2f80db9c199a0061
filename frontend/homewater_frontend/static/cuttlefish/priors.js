// How much of a fit rests on its priors.
import { post } from "../api.js";
import { $, estimate, showError, table, whole } from "../dom.js";
import { explain } from "../glossary.js";

const card = $("#reliance");
const amount = (value) => (value < 100 ? value.toFixed(2) : whole(value));
const signed = (percent) => (Math.abs(percent) < 0.5 ? "0%" : `${percent > 0 ? "+" : "−"}${Math.abs(percent).toFixed(0)}%`);
// A little over 100% is Monte Carlo error, or data that widen it.
const left = (share) => (share > 0.95 ? "All" : `${Math.round(100 * share)}%`);

try {
  const { verdict, parameters, responses } = await post(`/runs/${card.dataset.run}/cuttlefish/reliance`, {});
  $("#verdict").textContent = verdict;
  explain($("#verdict"));
  const rows = parameters.map((one) => [`${one.name}, ${one.unit}`, estimate(one.prior, amount), estimate(one.posterior, amount), left(one.variance_left)]);
  $("#parameters").replaceChildren(table(["Mean", "Prior", "Posterior", "Variance left"], rows));
  const quantities = [...new Set(responses.map((one) => one.quantity))];
  const changes = quantities.map((name) => [name, ...responses.filter((one) => one.quantity === name).map((one) => signed(one.change))]);
  $("#responses").replaceChildren(table(["", ...parameters.map(({ name }) => `${name} prior 10% higher`)], changes));
} catch (error) {
  card.hidden = true;
  showError($("#page-error"), error, "The priors could not be shown.");
}
card.classList.remove("loading");
