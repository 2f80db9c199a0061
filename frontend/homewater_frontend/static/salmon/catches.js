// Whose fish the quotas take, and what homewater fishing costs.
import { $, chance, el, scrolling, table, whole } from "../dom.js";
import { isChosen } from "./chosen.js";
import { QUOTAS } from "./view.js";

const share = ([low, median, high]) =>
  high < 0.001 ? "<0.1%" : el("span", {}, `${(100 * median).toFixed(1)}% `, el("small", {}, `${(100 * low).toFixed(1)}–${(100 * high).toFixed(1)}`));

function numbers(label, ...parts) {
  const drawn = table(...parts);
  drawn.className = "figures";
  return scrolling(label, drawn);
}

export function offerSeasons({ years: [first], assumptions }) {
  const chosen = Number($("#origin-season").value);
  const seasons = Array.from({ length: assumptions.seasons }, (_, ahead) => first + ahead);
  $("#origin-season").replaceChildren(...seasons.map((year) => el("option", { selected: year === chosen }, year)));
}

export const originsChosen = () => ({ season: Number($("#origin-season").value), levels: [$("#origin-level").value, "complex"] });

export function showOrigins({ seasons, origins }) {
  const [season, level] = [$("#origin-season"), $("#origin-level")];
  const show = () => {
    const at = seasons.indexOf(Number(season.value));
    const parts = Object.keys(QUOTAS).flatMap((quota) => {
      const own = origins.filter((one) => one.quota === quota && [level.value, "complex"].includes(one.level) && isChosen(one.complex, one.name));
      if (!own.some(({ fish }) => fish[at] > 0)) return [];
      const complexes = [...new Set(own.map((one) => one.complex))];
      const rows = own
        .toSorted((one, other) => complexes.indexOf(one.complex) - complexes.indexOf(other.complex))
        .map((one) => [one.level === "complex" ? el("strong", {}, one.name) : one.name, whole(one.fish[at]), share(one.share_of_returns[at]), share(one.share_of_2sw_returns[at])]);
      return [el("div", {}, el("h3", {}, QUOTAS[quota]), numbers(`Origins at ${QUOTAS[quota]}`, ["Origin", "Fish removed", "Of its returns", "Of its 2SW returns"], rows))];
    });
    const note = parts.length
      ? "A share is the loss of returns, as a median with its 90% interval. It leaves out the fish that would have died before reaching home."
      : origins.some(({ fish }) => fish[at] > 0)
        ? "These quotas take none of the chosen fish in this season."
        : "Nothing is caught in this season. Move a quota to see whose fish it takes.";
    $("#origins").replaceChildren(el("div", { class: "beside" }, parts), el("p", { class: "meta" }, note));
  };
  show();
  $("#origins").classList.remove("stale");
}

export function showHomewater({ years, harvest_rates: rates, attainment }, year) {
  const ahead = years.indexOf(year);
  const rows = attainment.filter((one) => isChosen(one.complex, one.unit)).map((one) => [
    one.simultaneous ? el("strong", {}, `All of ${one.unit}`) : one.unit,
    el("td", { class: "roomy" }, whole(one.recent_catch)),
    ...[one.probability, ...one.by_rate].map((values) => chance(values[ahead])),
  ]);
  const head = ["Limit", el("th", { class: "roomy" }, "Recent catch, fish a year"), "As on screen", ...rates.map((rate) => `${+(100 * rate).toFixed(1)}%`)];
  const above = [["", 2], ["", 1], ["If this share of the returns is caught", rates.length]];
  $("#homewater-options").replaceChildren(numbers("Homewater options", head, rows, above));
  $("#homewater-options thead td:nth-child(2)").className = "roomy";
  $("#homewater-options").classList.remove("stale");
  $("#homewater-card").hidden = !rows.length;
}
