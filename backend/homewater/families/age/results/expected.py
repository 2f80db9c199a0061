"""What the model expects of each series in every year that it spans, whether seen or not."""

from collections.abc import Iterator

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.fitted_series import Series
from homewater.families.age.model.counting import Counting
from homewater.families.age.model.density import AgeModel, States
from homewater.families.age.results.posterior_state import Draws
from homewater.inference.posterior import Quantity


class Expected:
    def __init__(self, model: AgeModel) -> None:
        self.stock, self._groups = model.stock, model.observations.q_groups.names
        cells = [(one, row) for one in self.stock.series for row in self._rows(one)]
        self._counts_any = np.array([one.weights[row].any() for one, row in cells])
        self._counting = Counting(self.stock, [cells[n] for n in np.flatnonzero(self._counts_any)])

    def _rows(self, one: Series) -> range:
        first, last = np.flatnonzero(one.seen)[[0, -1]]
        last += bool(one.fleet)  # a hindcast scores the year after
        return range(len(self.stock.years))[first : last + 1]

    def counted(self, states: States) -> Array:
        """In one draw, before catchability, by series and then by year."""
        values = np.zeros(len(self._counts_any))
        values[self._counts_any] = self._counting.counted(
            np,
            states.numbers,
            states.caught,
            states.selectivity,
            states.f,
            states.natural_mortality,
        )
        return values

    def quantities(self, counted: Array, draws: Draws) -> Iterator[Quantity]:
        """`counted` is by draw first."""
        ends = np.cumsum([len(self._rows(one)) for one in self.stock.series])
        for one, fish in zip(self.stock.series, np.split(counted, ends[:-1], axis=1), strict=True):
            catchability = np.array(one.known_q)
            if one.q_group:
                catchability = draws["catchability"][:, [self._groups.index(one.q_group)]]
            years = [self.stock.years[row] for row in self._rows(one)]
            yield Quantity("fitted", catchability * fish, [one.name], years, keep_draws=False)
