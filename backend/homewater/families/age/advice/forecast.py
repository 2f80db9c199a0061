"""The stock in the years ahead. Every option meets the same random numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.requests import MOST_F, Assumptions
from homewater.families.age.dynamics import (
    Biology,
    Fates,
    Luck,
    Population,
    fates,
    recruitment_deviations,
    step,
    survival_luck,
    total,
)
from homewater.families.age.prepare import Stock
from homewater.families.age.recruitment import Curve
from homewater.families.age.report import curve_of
from homewater.formats.problems import refusal

NEWTON_STEPS, NUDGE, TOLERANCE = 40, 1e-7, 1e-9


class Forecast:
    def __init__(
        self, stock: Stock, state: Mapping[str, Array], assume: Assumptions, seed: int
    ) -> None:
        self.stock, self.assume = stock, assume
        end = len(stock.catch_years)
        for name in ("average_years", "recent_recruitment_years"):
            if (getattr(assume, name) or 0) > end:
                raise refusal(f"there are only {end} years of catch", column=name)
        self.biology = stock.biology.map(
            lambda values: values[end - assume.average_years : end].mean(axis=0)
        )
        self.selectivity = state["selectivity"][:, -assume.average_years :].mean(
            axis=1, dtype=float
        )
        self.curve, self.luck = _chance(stock, state, assume, seed)

        last_f = state["fbar"][:, -1].astype(float)
        waiting = np.maximum(np.arange(1 - stock.ages.first, 0) + len(stock.years) - 1, 0)
        numbers = Population(
            state["numbers"].astype(float), tuple(state["ssb"].T[waiting].astype(float))
        )
        known = stock.biology.map(lambda values: values[-1])
        if stock.years == stock.catch_years:
            self.interim = Year(
                self, stock.years[-1], numbers, known, state["selectivity"][:, -1]
            ).after(last_f)
        else:
            weights = {
                name: getattr(self.biology, name) for name in ("catch_weight", "landed_weight")
            }
            self.interim = Year(
                self, stock.years[-1], numbers, known._replace(**weights), self.selectivity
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
    """The stock on 1 January, before its F is chosen. An F is one number, or one for each draw."""

    forecast: Forecast
    year: int
    stock: Population
    biology: Biology
    selectivity: Array

    def catch(self, fbar: Array | float) -> Array:
        return total(self.stock.numbers * self._fates(fbar).caught, self.biology.catch_weight)

    def landings(self, fbar: Array | float) -> Array:
        return total(self.stock.numbers * self._fates(fbar).caught, self.biology.landed_weight)

    def ssb(self, fbar: Array | float) -> Array:
        """At spawning time, which some of the year's fishing may come before."""
        fished = fbar if self.biology.f_before_spawning.any() else None
        return (
            self._unfished_ssb
            if fished is None
            else total(self.stock.numbers, self._fates(fbar).spawning_weight)
        )

    def after(self, fbar: Array | float) -> "Year":
        ahead = self.forecast
        stock = step(
            self.stock, self._fates(fbar), ahead.curve, ahead.stock.ages, ahead.luck[self.year + 1]
        )
        return Year(ahead, self.year + 1, stock, ahead.biology, ahead.selectivity)

    def f_for(self, tonnes: float) -> Array:
        """The F that takes this catch in each draw, or MOST_F where none does."""
        fbar = np.zeros(len(self.selectivity))
        # Catch is concave in F, so Newton's method climbs from 0 and never overshoots.
        for _ in range(NEWTON_STEPS):
            caught = self.catch(fbar)
            if ((np.abs(tonnes - caught) <= TOLERANCE * tonnes) | (fbar == MOST_F)).all():
                break
            slope = np.maximum((self.catch(fbar + NUDGE) - caught) / NUDGE, 1e-300)
            fbar = (fbar + np.minimum(tonnes - caught, MOST_F * slope * 2) / slope).clip(0, MOST_F)
        return fbar

    @cached_property
    def _unfished_ssb(self) -> Array:
        return total(self.stock.numbers, self._fates(0.0).spawning_weight)

    def _fates(self, fbar: Array | float) -> Fates:
        return fates(np, np.reshape(fbar, (-1, 1)) * self.selectivity, self.biology)


def _chance(
    stock: Stock, state: Mapping[str, Array], assume: Assumptions, seed: int
) -> tuple[Curve, dict[int, Luck]]:
    """The stock-recruit curve, and the luck on the way into each year."""
    surviving, recruiting = np.random.default_rng([seed, 3]), np.random.default_rng([seed, 4])
    last, sd, rho = (
        state[name].astype(float)
        for name in ("last_deviation", "recruitment_sd", "recruitment_correlation")
    )
    deviations = recruitment_deviations(last, sd, rho, recruiting)
    count, end = assume.recent_recruitment_years, len(stock.catch_years)

    def recruitment() -> Array:
        if count is None:
            return np.exp(next(deviations))
        return np.asarray(
            state["recruits"][np.arange(len(sd)), recruiting.integers(end - count, end, len(sd))]
        )

    luck = {
        year: Luck(
            survival_luck(stock.config.survival_sd, state["numbers"].shape, surviving),
            recruitment(),
        )
        for year in range(stock.years[-1] + 1, stock.catch_years[-1] + assume.years + 3)
    }
    return curve_of(stock, state) if count is None else Curve("constant", 1.0, 0.0), luck
