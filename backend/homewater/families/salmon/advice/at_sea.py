"""What fixed catches at sea leave of the returns.

Each fishery takes a number of fish, or all that there are. So the returns are those of an unfished
sea, less the caught fish that would have come home, and never below 0. No quota changes the first.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from homewater.arrays import Array
from homewater.families.salmon.advice.order import ranks_of
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.model.forward import SOONEST_PFA, Conditions, Population, Recruits
from homewater.families.salmon.model.mortality import natural_survival


class Routes:
    """A stock's way home, by sea age."""

    def __init__(self, data: SalmonData) -> None:
        months = np.array([leg.months for leg in data.legs])  # (leg, sea age, unit)
        self.survival = natural_survival(months.sum(axis=0), data.monthly_mortality)
        self.fisheries: tuple[list[int], list[int]] = ([], [])  # in the order that fish meet them
        self.survival_home = np.ones((len(data.fisheries), len(data.units)))  # from each fishery
        for position, leg in enumerate(data.legs):
            onward = natural_survival(months[position + 1 :].sum(axis=0), data.monthly_mortality)
            for index in leg.fisheries:
                self.fisheries[sea_age := data.fisheries[index].sea_age].append(index)
                self.survival_home[index] = onward[sea_age]
        self.turns = np.argsort([*self.fisheries[0], *self.fisheries[1]])
        self.lags = np.array([fishery.lag for fishery in data.fisheries], int)
        self.sea_ages = np.array([fishery.sea_age for fishery in data.fisheries], int)


class Unfished:
    """One cohort's returns, were there no fishing, by (sea age, unit, draw)."""

    def __init__(self, returns: Array) -> None:
        self.returns = returns

    @classmethod
    def of(cls, routes: Routes, maturing: Array, non_maturing: Array) -> "Unfished":
        return cls(np.array([maturing.T, non_maturing.T], order="C") * routes.survival[..., None])

    @cached_property
    def lowest(self) -> Array:
        return np.asarray(self.returns.min(axis=-1))

    @cached_property
    def at_quantiles(self) -> Array:
        """The draws that make the quantiles of each unit's 2SW fish. No catch changes those."""
        return np.argsort(self.returns[1])[:, ranks_of(self.returns.shape[-1])]


class Shortfall(NamedTuple):
    """Of one cohort, with a row for each fishery and unit in which the fish ever run short."""

    fisheries: Array
    units: Array
    returns: Array  # (row, draw): the fish that were lacking, less those that would die at sea
    fish_per_return: Array

    def fish(self, fishery: int) -> Array | float:
        """By draw, those that were lacking in one fishery."""
        start, stop = self.fisheries.searchsorted([fishery, fishery + 1]).tolist()
        if start == stop:
            return 0.0
        rows = slice(start, stop)
        return np.asarray(np.einsum("r,rd->d", self.fish_per_return[rows], self.returns[rows]))


# Each year's cohort, or one smolt's returns if its eggs are not yet laid, while their future lasts.
_KNOWN: WeakKeyDictionary[Population | Conditions, Unfished] = WeakKeyDictionary()


class Sea:
    """Cohorts count from that of the year before the forecast, whose 2SW fish are still at sea."""

    def __init__(
        self, routes: Routes, population: Population, ahead: Sequence[Conditions], catches: Array
    ) -> None:
        """The catches are by (season, fishery, unit)."""
        self.routes, self._ahead, years = routes, ahead, len(ahead)
        if population not in _KNOWN:
            older = population.non_maturing
            _KNOWN[population] = Unfished.of(routes, np.zeros_like(older), older)
        self._cohorts = [_KNOWN[population]]
        self._shortfalls: dict[int, Shortfall] = {}
        self._none = np.zeros(len(population.non_maturing))  # NumPy is slower with a plain 0
        # By cohort, the returns that are lost: in each fishery, up to it, and on the whole way.
        self.lost_in = np.zeros((years + 1, *catches.shape[1:]))
        cohorts = self.cohort(np.arange(len(routes.lags)), np.arange(years)[:, None])
        self.lost_in[cohorts, np.arange(len(routes.lags))] = catches * routes.survival_home
        self._lost_by = np.zeros_like(self.lost_in)
        self._lost = np.zeros((2, years + 1, catches.shape[2], 1))
        for whole, fisheries in zip(self._lost, routes.fisheries, strict=True):
            if fisheries:
                self._lost_by[:, fisheries] = self.lost_in[:, fisheries].cumsum(axis=1)
                whole[..., 0] = self._lost_by[:, fisheries[-1]]

    def cohort(self, fishery: ArrayLike, season: ArrayLike) -> Array:
        """The one that is caught there and then."""
        return np.asarray(1 - self.routes.lags[np.asarray(fishery)] + season)

    def returns(self, year: int, recruits: Recruits, out: Array | None = None) -> Array:
        """By (draw, sea age, unit). `out` may be an earlier year's, which is then written over."""
        is_laid, now = year < SOONEST_PFA, self._ahead[year]
        if (young := _KNOWN.get(now)) is None:
            own = recruits if is_laid else Recruits(np.ones(1), now)
            young = _KNOWN[now] = Unfished.of(self.routes, own.maturing, own.non_maturing)
        if not is_laid:
            young = Unfished(young.returns * recruits.smolts.T)
        self._cohorts[year + 1 :] = [young]
        # By unit first and draw last, which is how the draws lie in memory.
        left = np.empty((self._lost.shape[2], 2, len(self._none))) if out is None else out.T
        for sea_age, cohort in enumerate([year + 1, year]):
            unfished = self._cohorts[cohort].returns[sea_age]
            np.subtract(unfished, self._lost[sea_age, cohort], out=left[:, sea_age])
        return np.asarray(np.maximum(left, self._none, out=left).T)

    def order_of_2sw(self, year: int) -> Array | None:
        """`Unfished.at_quantiles` of a year's returns, if it is the same in every scenario."""
        return self._cohorts[year].at_quantiles if year <= SOONEST_PFA else None

    def shortfall(self, cohort: int) -> Shortfall:
        """Ask once the cohort has been recruited."""
        if cohort not in self._shortfalls:
            self._shortfalls[cohort] = self._shortfall(cohort)
        return self._shortfalls[cohort]

    def _shortfall(self, cohort: int) -> Shortfall:
        unfished, routes = self._cohorts[cohort], self.routes
        lost_by, lost_in = self._lost_by[cohort], self.lost_in[cohort]
        is_short = (unfished.lowest[routes.sea_ages] < lost_by) & (lost_in > 0)
        fisheries, units = is_short.nonzero()
        lacking = unfished.returns[routes.sea_ages[fisheries], units]
        np.subtract(lost_by[is_short][:, None], lacking, out=lacking)
        lacking.clip(0, lost_in[is_short][:, None], out=lacking)
        return Shortfall(fisheries, units, lacking, 1 / routes.survival_home[is_short])
