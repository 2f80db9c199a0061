"""The stock in the years ahead. Every option meets the same random numbers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.requests import MOST_F, Assumptions
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import Fates, fates
from homewater.families.age.model.nurseries import Nurseries
from homewater.families.age.model.recruitment import Curve, recruitment_deviations
from homewater.families.age.model.survival import survival_luck
from homewater.families.age.results import posterior_state
from homewater.families.age.results.posterior_state import Draws
from homewater.families.movement import position_of
from homewater.formats.problems import Findings, Place, refusal

NEWTON_STEPS, NUDGE, TOLERANCE = 40, 1e-7, 1e-9


class Forecast:
    def __init__(self, stock: Stock, state: Draws, assume: Assumptions, seed: int) -> None:
        self.stock, self.assume = stock, assume
        end = len(stock.catch_years)
        for name in ("average_years", "recent_recruitment_years"):
            if (getattr(assume, name) or 0) > end:
                raise refusal(f"there are only {end} years of catch", column=name)
        averaged = posterior_state.recent(stock, assume.average_years)
        self.biology = posterior_state.biology_of(stock, state, averaged)
        self.selectivity = state["selectivity"][:, -assume.average_years :].mean(
            axis=1, dtype=float
        )
        self.effort_spread = posterior_state.effort_spread(stock, state, assume.average_years)
        self.moves = posterior_state.movement_of(stock, state)
        self.curve, self.luck = _chance(stock, state, assume, seed)

        last_f, fish = (
            state["fbar"][:, -1].astype(float),
            posterior_state.last_population(stock, state),
        )
        known = posterior_state.biology_of(stock, state, slice(-1, None))
        if stock.years == stock.catch_years:
            last = Year(self, stock.years[-1], fish, known, state["selectivity"][:, -1])
            self.interim = last.after_areas(posterior_state.by_area(stock, state, "fbar")[..., -1])
        else:
            weights = {
                name: getattr(self.biology, name) for name in ("catch_weight", "landed_weight")
            }
            self.interim = Year(
                self, stock.years[-1], fish, known._replace(**weights), self.selectivity
            )
        if assume.interim_catch is not None:
            self.interim_f = self.interim.f_for(assume.interim_catch)
            if np.median(self.interim_f) >= MOST_F:
                raise refusal(
                    f"the stock cannot give this, even at F = {MOST_F:g}", column="interim_catch"
                )
        else:
            self.interim_f = (
                last_f if assume.interim_f is None else np.full_like(last_f, assume.interim_f)
            )
        self.advice = self.interim.after(self.interim_f)
        self.previous_tac = assume.previous_tac or float(
            np.median(self.interim.catch(self.interim_f))
        )


@dataclass(frozen=True)
class Year:
    """The stock on 1 January, before its F is chosen.

    The whole stock's F is one number or one for each draw, and is spread over the areas as it has
    lately been. The methods that name areas take and give arrays by (area, draw).
    """

    forecast: Forecast
    year: int
    stock: Population
    biology: Biology
    selectivity: Array

    @property
    def recruits(self) -> Array:
        return np.asarray(self.stock.numbers[..., 0].sum(axis=0))

    def area_f(self, fbar: Array | float) -> Array:
        return np.asarray(fbar * self.forecast.effort_spread)

    def area_catch(self, area_f: Array) -> Array:
        return total(self.stock.numbers * self._fates(area_f).caught, self.biology.catch_weight)

    def area_ssb(self, area_f: Array) -> Array:
        """At spawning time, which some of the year's fishing may come before."""
        if not self.biology.f_before_spawning.any():
            return self._unfished_ssb
        return total(self.stock.numbers, self._fates(area_f).spawning_weight)

    def after_areas(self, area_f: Array) -> "Year":
        ahead, luck = self.forecast, self.forecast.luck[self.year + 1]
        stock = step(
            self.stock, self._fates(area_f), ahead.curve, ahead.stock.ages, luck, ahead.moves
        )
        return Year(ahead, self.year + 1, stock, ahead.biology, ahead.selectivity)

    def area_f_for(self, tonnes: Array) -> Array:
        """`tonnes` is by area. Fish move after the fishing, so each area stands alone."""
        return _taking(tonnes[:, None], self.area_catch, self.forecast.effort_spread.shape)

    def catch(self, fbar: Array | float) -> Array:
        return np.asarray(self.area_catch(self.area_f(fbar)).sum(axis=0))

    def landings(self, fbar: Array | float) -> Array:
        caught = self.stock.numbers * self._fates(self.area_f(fbar)).caught
        return np.asarray(total(caught, self.biology.landed_weight).sum(axis=0))

    def ssb(self, fbar: Array | float) -> Array:
        return np.asarray(self.area_ssb(self.area_f(fbar)).sum(axis=0))

    def after(self, fbar: Array | float) -> "Year":
        return self.after_areas(self.area_f(fbar))

    def f_for(self, tonnes: float) -> Array:
        return _taking(tonnes, self.catch, (len(self.selectivity),))

    @cached_property
    def _unfished_ssb(self) -> Array:
        return total(self.stock.numbers, self._fates(np.zeros(1)).spawning_weight)

    def _fates(self, area_f: Array) -> Fates:
        return fates(np, area_f[..., None] * self.selectivity, self.biology)


def _taking(
    tonnes: Array | float, catch: Callable[[Array], Array], shape: tuple[int, ...]
) -> Array:
    """The F that takes this catch in each draw, or MOST_F where none does."""
    fbar = np.zeros(shape)
    # Catch is concave in F, so Newton's method climbs from 0 and never overshoots.
    for _ in range(NEWTON_STEPS):
        caught = catch(fbar)
        if ((np.abs(tonnes - caught) <= TOLERANCE * tonnes) | (fbar == MOST_F)).all():
            break
        slope = np.maximum((catch(fbar + NUDGE) - caught) / NUDGE, 1e-300)
        fbar = (fbar + np.minimum(tonnes - caught, MOST_F * slope * 2) / slope).clip(0, MOST_F)
    return fbar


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


def _chance(
    stock: Stock, state: Draws, assume: Assumptions, seed: int
) -> tuple[Curve | Nurseries, dict[int, Luck]]:
    """How recruits follow from spawners, and the luck on the way into each year."""
    surviving, recruiting, drifting = (np.random.default_rng([seed, n]) for n in (3, 4, 5))
    sd, rho = (state[f"recruitment_{name}"].astype(float) for name in ("sd", "correlation"))
    last = posterior_state.by_place(state, "last_deviation")
    deviations = recruitment_deviations(last, sd, rho, recruiting)
    count, end, draws = assume.recent_recruitment_years, len(stock.catch_years), len(sd)
    recruits = posterior_state.by_area(stock, state, "recruits")
    survival_sd = posterior_state.survival_sd_of(stock, state)

    def luck(year: int) -> Luck:
        shape = (len(stock.areas), draws, len(stock.ages.all))
        survival = survival_luck(survival_sd, shape, surviving, stock.config.survival_centre)
        if count is not None:
            return Luck(
                survival,
                recruits[:, np.arange(draws), recruiting.integers(end - count, end, draws)],
            )
        if not stock.grounds:
            return Luck(survival, np.exp(next(deviations)))
        autumn = recruiting.lognormal(0, state["autumn_sd"], last.shape)
        if year == stock.years[-1] + 1:  # these recruits were estimated at age 0
            return Luck(survival, autumn)
        drift = stock.grounds.period[
            ..., drifting.integers(stock.grounds.period.shape[2], size=draws)
        ]
        return Luck(survival, autumn * np.exp(next(deviations)), drift)

    years = range(stock.years[-1] + 1, stock.catch_years[-1] + assume.years + 3)
    curve = posterior_state.renewal_of(
        stock, state, posterior_state.recent(stock, assume.average_years)
    )
    curve = (
        with_habitat(stock, curve, assume.habitat) if count is None else Curve("constant", 1.0, 0.0)
    )
    return curve, {year: luck(year) for year in years}
