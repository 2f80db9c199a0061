"""What the forecast study forecasts for an age-structured stock: its indices, as observed."""

from collections.abc import Iterator, Mapping

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.advice.year import Year
from homewater.families.age.inputs.fitted_series import Series
from homewater.families.age.inputs.stock import Stock, stock_of
from homewater.families.age.model.counting import alive_at_count, before_counting, selected
from homewater.families.age.model.life_cycle import total
from homewater.families.age.model.observations import Observations
from homewater.families.age.results import peels, posterior_state
from homewater.families.age.results.report import AgeFit
from homewater.families.scrutiny import Foresight, Track

CATCHABILITY, SD = READS = ["catchability", "observation_sd"]
USUAL = Assumptions()
LEAST_SHARE = 1e-6  # of an index's smallest value: a stock that is fished out has no logarithm


def _catches(fitted: AgeFit) -> dict[int, float]:
    stock = stock_of(fitted.data, fitted.config)
    by_year = zip(stock.catch_years, stock.catch_tonnes.tolist(), strict=True)
    return {year: tonnes for year, tonnes in by_year if np.isfinite(tonnes)}


def _known(fitted: AgeFit) -> Iterator[Track]:
    stock = stock_of(fitted.data, fitted.config)
    for one in stock.series:
        if one.fleet:
            years = np.array(stock.years)[one.seen].tolist()
            yield Track(one.source, one.label, one.fleet, years, one.values[one.seen, None])


def _ahead(fitted: AgeFit, catches: Mapping[int, float], count: int) -> Iterator[Track]:
    stock = stock_of(fitted.data, fitted.config)
    observations, rng = Observations(stock), np.random.default_rng([fitted.seed, 6])
    years = list(_fished_years(stock, fitted, catches, count))
    draws = {name: np.concatenate(values) for name, values in fitted.draws(READS).items()}

    def estimate(name: str, group: int) -> Array | float:
        """1 for a series whose own is known."""
        return 1.0 if group < 0 else draws[name][:, group]

    for one in filter(lambda one: one.fleet, stock.series):
        cells = [
            n for n, (own, _) in enumerate(observations.cells[: observations.count]) if own is one
        ]
        q = one.known_q * estimate(CATCHABILITY, observations.q_groups.of_each[cells[-1]])
        scale = observations.scale[cells[-USUAL.average_years :]].mean()
        sd = scale * estimate(SD, observations.sd_groups.of_each[cells[-1]])
        fish = np.array([_counted(stock, one, *year) for year in years])
        seen = q * fish * np.exp(sd * rng.normal(size=fish.shape))
        seen = np.maximum(seen, LEAST_SHARE * one.values[one.seen].min())
        yield Track(one.source, one.label, one.fleet or "", [year.year for year, _ in years], seen)


def _fished_years(
    stock: Stock, fitted: AgeFit, catches: Mapping[int, float], count: int
) -> Iterator[tuple[Year, Array]]:
    """Each with the F that takes its catch, or else with the F of the year before."""
    assume = Assumptions(advice_year=stock.catch_years[-1] + 1, years=count)
    year = Forecast(stock, fitted.state(), assume, fitted.seed).advice
    fbar = fitted.state()["fbar"][:, -1].astype(float)
    for _ in range(count):
        fbar = year.f_for(catches[year.year]) if year.year in catches else fbar
        yield year, fbar
        year = year.after(fbar)


def _counted(stock: Stock, one: Series, year: Year, fbar: Array) -> Array:
    rates = year.area_f(fbar)[..., None] * year.selectivity, year.biology.natural_mortality
    fish = year.stock.numbers * alive_at_count(np, before_counting(year.biology, one), *rates)
    fish = fish[[one.area in (None, name) for name in stock.areas.names]].sum(axis=0)
    if one.selected:
        fish *= selected(one.selected, year.selectivity)
    return total(fish, one.weights[posterior_state.recent(stock, USUAL.average_years)].mean(axis=0))


FORESIGHT = Foresight("index values", peels.until, READS, _known, _ahead, _catches)
