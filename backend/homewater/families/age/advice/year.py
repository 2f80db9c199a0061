"""One year of a forecast: what an F takes from it, and what that leaves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.requests import MOST_F
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import Fates, fates
from homewater.families.age.model.movement import Movement
from homewater.families.age.model.nurseries import Nurseries
from homewater.families.age.model.recruitment import Curve

NEWTON_STEPS, NUDGE, TOLERANCE = 40, 1e-7, 1e-9


class Future(NamedTuple):
    """What the years after the fit have in common."""

    ages: Ages
    biology: Biology
    selectivity: Array
    effort_spread: Array
    moves: Movement | None
    curve: Curve | Nurseries
    luck: Mapping[int, Luck]
    median_recruits: Mapping[int, float]  # of the years where it was chosen


@dataclass(frozen=True)
class Year:
    """The stock on 1 January, before its F is chosen.

    The whole stock's F is one number or one for each draw, and is spread over the areas as it has
    lately been. The methods that name areas take and give arrays by (area, draw).
    """

    future: Future
    year: int
    stock: Population
    biology: Biology
    selectivity: Array
    effort_spread: Array

    @property
    def recruits(self) -> Array:
        return np.asarray(self.stock.numbers[..., 0].sum(axis=0))

    def area_f(self, fbar: Array | float) -> Array:
        return np.asarray(fbar * self.effort_spread)

    def area_catch(self, area_f: Array) -> Array:
        return total(self.stock.numbers * self._fates(area_f).caught, self.biology.catch_weight)

    def area_ssb(self, area_f: Array) -> Array:
        """At spawning time, which some of the year's fishing may come before."""
        if not self.biology.f_before_spawning.any():
            return self._unfished_ssb
        return total(self.stock.numbers, self._fates(area_f).spawning_weight)

    def after_areas(self, area_f: Array) -> "Year":
        ahead, year = self.future, self.year + 1
        stock = step(
            self.stock, self._fates(area_f), ahead.curve, ahead.ages, ahead.luck[year], ahead.moves
        )
        if median := ahead.median_recruits.get(year):
            stock.numbers[..., 0] *= median / np.median(stock.numbers[..., 0].sum(axis=0))
        return Year(ahead, year, stock, ahead.biology, ahead.selectivity, ahead.effort_spread)

    def area_f_for(self, tonnes: Array) -> Array:
        """`tonnes` is by area. Fish move after the fishing, so each area stands alone."""
        return _taking(tonnes[:, None], self.area_catch, self.effort_spread.shape)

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


class Settled(NamedTuple):
    """A year once its F is chosen. Each is by draw, but an F may be one number for all."""

    year: int
    fbar: Array
    area_f: Array  # by (area, draw)
    catch: Array | None  # None if it is neither reported nor forecast
    ssb: Array
    recruits: Array

    @classmethod
    def of(cls, year: Year, fbar: Array | float) -> "Settled":
        return cls(
            year.year,
            np.asarray(fbar),
            year.area_f(fbar),
            year.catch(fbar),
            year.ssb(fbar),
            year.recruits,
        )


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
