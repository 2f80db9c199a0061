"""All fitted values in one vector, so that the model's graph is the same size for any data."""

from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.prepare import Stock


class Observations:
    """Each observation is a sum of terms, and each term is one year and age of the stock."""

    def __init__(self, stock: Stock) -> None:
        series = sorted(stock.series, key=lambda one: one.group)
        cells = [(one, year) for one in series for year in np.flatnonzero(one.seen)]
        self.groups = list(dict.fromkeys(one.group for one in series))
        self.is_index = np.array(
            [any(one.fleet for one in series if one.group == group) for group in self.groups]
        )
        self.group = np.array([self.groups.index(one.group) for one, _ in cells])
        self.counts = np.bincount(self.group)
        self.logs = np.log([one.values[year] for one, year in cells])

        size, ages = stock.biology.maturity.size, len(stock.ages.all)
        terms = [
            (number, one, year, age)
            for number, (one, year) in enumerate(cells)
            for age in np.flatnonzero(one.weights[year])
        ]
        self._observation = np.array([number for number, *_ in terms])
        self._cell = np.array([year * ages + age for *_, year, age in terms])
        self._weight = np.array([one.weights[year, age] for _, one, year, age in terms])
        self._timing = np.array([one.timing for _, one, *_ in terms])
        # Which of the fish, the fish caught or the fish selected each term counts.
        kind = np.array([2 if one.selected else int(not one.fleet) for _, one, *_ in terms])
        self._source = kind * size + self._cell
        self.uses_selection = bool((kind == 2).any())

    def expected(self, xp: ModuleType, fish: list[Tensor], total_mortality: Tensor) -> Tensor:
        """Before catchability. `fish` is those alive, caught and selected, each by (year, age)."""
        counted = xp.concatenate([one.ravel() for one in fish])[self._source]
        terms = counted * self._weight * xp.exp(-self._timing * total_mortality.ravel()[self._cell])
        return _sums(xp, terms, self._observation)

    def spread(self, xp: ModuleType, expected: Tensor) -> tuple[Tensor, Tensor]:
        """For each group, the best log catchability and the sum of squares around it."""
        residuals = self.logs - xp.log(expected)
        log_q = _sums(xp, residuals, self.group) * (self.is_index / self.counts)
        return log_q, _sums(xp, (residuals - log_q[self.group]) ** 2, self.group)

    @property
    def freedom(self) -> Array:
        return np.asarray(self.counts - self.is_index)


def _sums(xp: ModuleType, values: Tensor, group: Array) -> Tensor:
    if len(group) == group[-1] + 1:
        return values
    if xp is np:
        return np.bincount(group, values)
    return xp.zeros(int(group[-1]) + 1)[group].inc(values)
