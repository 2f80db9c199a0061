"""From the end of the fit to the advice year. Every option meets the same random numbers."""

from dataclasses import replace

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice import future_recruits
from homewater.families.age.advice.requests import MOST_F, Assumptions
from homewater.families.age.advice.year import Future, Settled, Year
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.results import posterior_state
from homewater.families.age.results.posterior_state import Draws
from homewater.formats.problems import refusal

MOST_INTERIM_YEARS = 5
CATCH_WEIGHTS = ("catch_weight", "landed_weight")


class Forecast:
    def __init__(self, stock: Stock, state: Draws, assume: Assumptions, seed: int) -> None:
        self.stock, self.state, self.assume = stock, state, assume
        advice_year = _advice_year(stock, assume)
        self.future = _future(stock, state, assume, seed, advice_year + assume.years)
        self._last_f = state["fbar"][:, -1].astype(float)
        self.interim_is_fitted = advice_year == stock.catch_years[-1] + 1 and (
            assume.interim_f is None and assume.interim_catch is None
        )
        self.interims: list[Settled] = []
        year = self._last_fitted_year()
        if year.year == advice_year:
            self.interims.append(self._last_catch_year())
        elif year.year == stock.catch_years[-1] < advice_year - 1 or self.interim_is_fitted:
            if self.interim_is_fitted:
                fitted = Settled.of(year, self._last_f)
                self.interims.append(fitted._replace(catch=self._reported_catch(fitted.catch)))
            year = year.after_areas(posterior_state.by_area(stock, state, "fbar")[..., -1])
        while year.year < advice_year:
            self.interims.append(Settled.of(year, self._assumed_f(year)))
            year = year.after(self.interims[-1].fbar)
        self.advice, self.interim = year, self.interims[-1]
        caught = 0.0 if self.interim.catch is None else float(np.median(self.interim.catch))
        self.previous_tac = assume.previous_tac or caught

    @property
    def spawns_after_fishing(self) -> bool:
        """The advice year's SSB then depends on its catch."""
        return bool(self.advice.biology.f_before_spawning.any())

    def _last_fitted_year(self) -> Year:
        stock, state, future = self.stock, self.state, self.future
        fish = future_recruits.last_population(stock, state, future.median_recruits)
        known = posterior_state.biology_of(stock, state, slice(-1, None))
        year = Year(future, stock.years[-1], fish, known, future.selectivity, future.effort_spread)
        if stock.years != stock.catch_years:
            return replace(year, biology=_with(known, future.biology, *CATCH_WEIGHTS))
        spread = posterior_state.effort_spread(stock, state, 1)
        return replace(year, selectivity=state["selectivity"][:, -1], effort_spread=spread)

    def _last_catch_year(self) -> Settled:
        """Where an index runs on into the advice year, the fit has done the forecast's work."""
        year, state = self.stock.catch_years[-1], self.state
        if not self.interim_is_fitted:
            raise refusal(
                f"the stock at the start of {year + 1} is estimated from an index of that year, so "
                f"the fishing of {year} cannot be changed; leave this empty",
                column="interim_catch" if self.assume.interim_f is None else "interim_f",
            )
        area_f = posterior_state.by_area(self.stock, state, "fbar")[..., -1]
        ssb, recruits = (state[name][:, -2].astype(float) for name in ("ssb", "recruits"))
        return Settled(year, self._last_f, area_f, self._reported_catch(None), ssb, recruits)

    def _reported_catch(self, otherwise: Array | None) -> Array | None:
        tonnes = self.stock.catch_tonnes[-1]
        return np.full_like(self._last_f, tonnes) if np.isfinite(tonnes) else otherwise

    def _assumed_f(self, year: Year) -> Array:
        if self.assume.interim_catch is None:
            given = self.assume.interim_f
            return self._last_f if given is None else np.full_like(self._last_f, given)
        fbar = year.f_for(self.assume.interim_catch)
        if np.median(fbar) >= MOST_F:
            message = f"the stock cannot give this in {year.year}, even at F = {MOST_F:g}"
            raise refusal(message, column="interim_catch")
        return fbar


def _advice_year(stock: Stock, assume: Assumptions) -> int:
    last = stock.catch_years[-1]
    year, latest = assume.advice_year or last + 2, last + 1 + MOST_INTERIM_YEARS
    if not last < year <= latest:
        message = f"the catch ends in {last}, so expected {last + 1} to {latest}; found {year}"
        raise refusal(message, column="advice_year")
    return year


def _future(stock: Stock, state: Draws, assume: Assumptions, seed: int, end: int) -> Future:
    for name in ("average_years", "weight_years", "selectivity_years", "recent_recruitment_years"):
        if (getattr(assume, name) or 0) > len(stock.catch_years):
            raise refusal(f"there are only {len(stock.catch_years)} years of catch", column=name)
    biology, weights = (
        posterior_state.biology_of(stock, state, posterior_state.recent(stock, count))
        for count in (assume.average_years, assume.weight_years or assume.average_years)
    )
    selected = assume.selectivity_years or assume.average_years
    return Future(
        stock.ages,
        _with(biology, weights, "stock_weight", *CATCH_WEIGHTS),
        state["selectivity"][:, -selected:].mean(axis=1, dtype=float),
        posterior_state.effort_spread(stock, state, selected),
        posterior_state.movement_of(stock, state),
        *future_recruits.chance(stock, state, assume, seed, end),
        future_recruits.chosen_medians(stock, state, assume, end),
    )


def _with(biology: Biology, other: Biology, *names: str) -> Biology:
    return biology._replace(**{name: getattr(other, name) for name in names})
