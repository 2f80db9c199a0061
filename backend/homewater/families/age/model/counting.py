"""The fish that each observation counts, in one vector, so that any data give one size of graph."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor, sums
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.fitted_series import Series
from homewater.families.age.inputs.sharing import Sharing
from homewater.families.age.inputs.stock import Stock

ALIVE, CAUGHT = "alive", "caught"


def selected(kind: str, selectivity: Tensor) -> Tensor:
    """How much each age counts in exploitable or fishable biomass, from its F over the mean F."""
    if kind == "fishable":
        return selectivity / selectivity.sum(axis=-1, keepdims=True)
    return selectivity


def before_counting(biology: Biology, series: Series) -> tuple[Array, Array]:
    """The shares of F and of M that come first, by (year, age)."""
    if series.timing is None:
        return biology.f_before_spawning, biology.m_before_spawning
    share = np.broadcast_to(series.timing, biology.maturity.shape)
    return share, share


def alive_at_count(
    xp: ModuleType, before: tuple[Array, Array], fishing: Tensor, natural_mortality: Tensor
) -> Tensor:
    return xp.exp(-(before[0] * fishing + before[1] * natural_mortality))


class Counting:
    """Each observation is a sum of terms, and each term is one area, year and age of the stock."""

    def __init__(self, stock: Stock, cells: Sequence[tuple[Series, int]]) -> None:
        """For each series and row of the years."""
        biology, shape = stock.biology, (len(stock.areas), *stock.biology.maturity.shape)
        terms = [
            (number, one, area, row, age)
            for number, (one, row) in enumerate(cells)
            for area, name in enumerate(stock.areas.names)
            if one.area in (None, name)
            for age in np.flatnonzero(one.weights[row]).tolist()
        ]
        numbers, series, *place = zip(*terms, strict=True)
        self._observation, self._cell = np.array(numbers), np.ravel_multi_index(place, shape)
        self._weight = np.array([one.weights[row, age] for _, one, _, row, age in terms])
        before = {one.name: before_counting(biology, one) for one in stock.series}
        self._f_before, self._m_before = np.array(
            [[part[row, age] for part in before[one.name]] for _, one, _, row, age in terms]
        ).T
        self._row_and_age = self._cell % biology.maturity.size
        kinds = Sharing.of([one.selected or (ALIVE if one.fleet else CAUGHT) for one in series])
        self._kinds, self._source = kinds.names, kinds.of_each * np.prod(shape) + self._cell

    def counted(
        self,
        xp: ModuleType,
        numbers: Tensor,
        caught: Tensor,
        selectivity: Tensor,
        fishing: Tensor,
        natural_mortality: Tensor,
    ) -> Tensor:
        """Before catchability. The arrays are by (area, year, age), or by the last two."""
        plain = {ALIVE: numbers, CAUGHT: caught}
        fish = [
            plain[kind] if kind in plain else numbers * selected(kind, selectivity)
            for kind in self._kinds
        ]
        rates = fishing.ravel()[self._cell], natural_mortality.ravel()[self._row_and_age]
        alive = alive_at_count(xp, (self._f_before, self._m_before), *rates)
        at_start = xp.concatenate([one.ravel() for one in fish])[self._source]
        return sums(xp, at_start * self._weight * alive, self._observation)
