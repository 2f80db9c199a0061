"""The recruits that a forecast assumes, and the luck on the way into each of its years."""

from collections.abc import Mapping

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, Population
from homewater.families.age.model.nurseries import Nurseries
from homewater.families.age.model.recruitment import Curve, recruitment_deviations
from homewater.families.age.model.survival import survival_luck
from homewater.families.age.results import posterior_state
from homewater.families.age.results.curve_after import restraint
from homewater.families.age.results.posterior_state import Draws
from homewater.families.movement import position_of
from homewater.formats.problems import Findings, Place, refusal, year_spans

LEAST_MEAN_YEARS = 3  # their scatter is the forecast's


def chosen_medians(stock: Stock, state: Draws, assume: Assumptions, end: int) -> dict[int, float]:
    """The median recruitment of each year up to `end` that is not left to the model."""
    # The plus group holds several year classes, which cannot be told apart.
    first = stock.years[-1] - (len(stock.ages.all) - 1 - stock.ages.plus_group)
    first, entered = max(first, stock.years[0]), assume.recruits or {}
    named = {f"recruits.{year}": year for year in entered}
    for column, year in (named | {"geometric_mean_from": assume.geometric_mean_from}).items():
        if year is not None and not first <= year <= end:
            raise refusal(
                f"expected a year from {first}, the oldest year class that the forecast follows "
                f"on its own, to {end}, where it ends; found {year}",
                column=column,
            )
    if not assume.geometric_mean_years:
        return dict(entered)
    if (start := assume.geometric_mean_from or stock.years[-1] + 1) > stock.years[-1] + 1:
        message = f"the estimates end in {stock.years[-1]}, so the mean is needed after that"
        raise refusal(message, column="geometric_mean_from")
    rows = _mean_rows(stock, assume.geometric_mean_years)
    estimates = np.median(state["recruits"][:, rows].astype(float), axis=0)
    return dict.fromkeys(range(start, end + 1), float(np.exp(np.log(estimates).mean()))) | entered


def last_population(stock: Stock, state: Draws, medians: Mapping[int, float]) -> Population:
    """A replaced year class keeps its relative uncertainty, and the survival that it has had."""
    fish, factors = posterior_state.last_population(stock, state), np.ones(len(stock.ages.all))
    for year in filter(stock.years.__contains__, medians):
        factors[stock.years[-1] - year] = medians[year] / estimated_median(stock, state, year)
    return fish._replace(numbers=fish.numbers * factors)


def estimated_median(stock: Stock, state: Draws, year: int) -> float:
    return float(np.median(state["recruits"][:, stock.years.index(year)].astype(float)))


def with_habitat(
    stock: Stock, curve: Curve | Nurseries, habitat: Mapping[str, float] | None
) -> Curve | Nurseries:
    """Capacity follows the surface. The supply of larvae stays the same."""
    if not habitat:
        return curve
    if not (stock.grounds and isinstance(curve, Nurseries)):
        raise refusal("this fit has no nurseries", column="habitat")
    factors, findings = np.ones((len(stock.grounds.names), 1)), Findings()
    for name, factor in habitat.items():
        place = Place(column="habitat")
        factors[position_of(name, stock.grounds.names, place, findings, "nursery")] = factor
    findings.raise_errors()
    return curve._replace(capacity=curve.capacity * np.maximum(factors, 1e-12))


def chance(
    stock: Stock, state: Draws, assume: Assumptions, seed: int, end: int
) -> tuple[Curve | Nurseries, dict[int, Luck]]:
    """How recruits follow from spawners, and the luck on the way into each year up to `end`."""
    surviving, recruiting, drifting = (np.random.default_rng([seed, n]) for n in (3, 4, 5))
    sd, rho = (state[f"recruitment_{name}"].astype(float) for name in ("sd", "correlation"))
    last = posterior_state.by_place(state, "last_deviation")
    deviations = recruitment_deviations(last, sd, rho, recruiting)
    count, caught, draws = assume.recent_recruitment_years, len(stock.catch_years), len(sd)
    recruits = posterior_state.by_area(stock, state, "recruits")
    survival_sd = posterior_state.survival_sd_of(stock, state)

    def luck(year: int) -> Luck:
        shape = (len(stock.areas), draws, len(stock.ages.all))
        survival = survival_luck(survival_sd, shape, surviving, stock.config.survival_centre)
        if count is not None:
            rows = recruiting.integers(caught - count, caught, draws)
            return Luck(survival, recruits[:, np.arange(draws), rows])
        if span := assume.geometric_mean_years:
            return Luck(survival, _like(recruits[..., _mean_rows(stock, span)], recruiting))
        if not stock.grounds:
            return Luck(survival, np.exp(next(deviations)) * restraint(stock, state, year))
        autumn = recruiting.lognormal(0, state["autumn_sd"], last.shape)
        if year == stock.years[-1] + 1:  # these recruits were estimated at age 0
            return Luck(survival, autumn)
        drift = stock.grounds.period[
            ..., drifting.integers(stock.grounds.period.shape[2], size=draws)
        ]
        return Luck(survival, autumn * np.exp(next(deviations)), drift)

    curve: Curve | Nurseries = Curve("constant", 1.0, 0.0)
    if not (count or assume.geometric_mean_years):
        averaged = posterior_state.recent(stock, assume.average_years)
        curve = posterior_state.renewal_of(stock, state, averaged)
    years = range(stock.years[-1] + 1, end + 1)
    return with_habitat(stock, curve, assume.habitat), {year: luck(year) for year in years}


def _like(recruits: Array, rng: np.random.Generator) -> Array:
    """Lognormal, with the level and the scatter of these, which are by (area, draw, year)."""
    scatter = np.log(recruits.sum(axis=0)).std(axis=1, ddof=1)
    return np.asarray(np.exp(np.log(recruits).mean(axis=2) + rng.normal(0, scatter)))


def _mean_rows(stock: Stock, span: list[int]) -> slice:
    first, last = span
    if first not in stock.years or last not in stock.years or last - first + 1 < LEAST_MEAN_YEARS:
        raise refusal(
            f"expected at least {LEAST_MEAN_YEARS} years within {year_spans(stock.years)}, "
            f"found {first}-{last}",
            column="geometric_mean_years",
        )
    return slice(first - stock.years[0], last + 1 - stock.years[0])
