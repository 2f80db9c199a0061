"""Posterior draws of named quantities."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.inference.normals import Normals
from homewater.inference.sources import Source

TOTAL = "total"  # the unit of a whole stock
MAX_DEPTH = 10

Point = dict[str, Array]


@dataclass(frozen=True)
class Quantity:
    """Draws by (chain, draw, year, unit), or by (chain, draw, unit) when it has no years."""

    name: str
    values: Array
    units: Sequence[str]
    years: Sequence[int] | None = None
    hyperparameter: bool = False
    keep_draws: bool = True  # sums and other derived series are only summarised

    def cells(self) -> list[tuple[str, int | None]]:
        """The unit and year of each column of `matrix`."""
        years: Sequence[int | None] = [None] if self.years is None else self.years
        return [(unit, year) for year in years for unit in self.units]

    def labels(self) -> list[str]:
        return [unit if year is None else f"{unit}, {year}" for unit, year in self.cells()]

    def matrix(self) -> Array:
        return self.values.reshape(*self.values.shape[:2], -1)


@dataclass(frozen=True)
class Report:
    quantities: Sequence[Quantity]
    state: dict[str, Array]  # what projections start from, by draw first
    # With the quantities that are slow to work out, which may wait until the rest have converged.
    completed: Callable[[], "Report"] | None = None
    # The observations under some of the draws, which are counted over all chains.
    sources: Callable[[Array, np.random.Generator], Iterable[Source]] | None = None
    warnings: Sequence[str] = ()  # of the sampling and its draws; the run's record keeps them


@dataclass(frozen=True)
class States:
    """Coordinates that are many, and that normal errors tie to a few neighbours each."""

    order: Point  # puts neighbours close together; -1 for a coordinate that is no state
    normals: Callable[[Mapping[str, Tensor]], Sequence[Normals]]  # need only be near the model's


@dataclass(frozen=True)
class Target:
    """A model to sample, with no tie to the sampler. Its free variables are unconstrained."""

    # Up to a constant, from NumPy or `pytensor.tensor` and a point of that kind.
    log_density: Callable[[ModuleType, Mapping[str, Tensor]], Tensor]
    start: Callable[[np.random.Generator], Point]
    report: Callable[[Point, np.random.Generator], Report]  # from draws by (chain, draw) first
    stretch: int = 0  # shorten this many of the long directions that a pilot run finds
    states: States | None = None  # in place of that, for a model that has them
    max_depth: int = MAX_DEPTH  # a draw takes fewer than 2^this steps


def chains_and_draws(points: Point) -> tuple[int, ...]:
    return next(iter(points.values())).shape[:2]


def compact(values: Array) -> Array:
    """Single precision with the last byte rounded away: within 2 parts in 100,000.

    That is far inside the Monte Carlo error, and takes a third off the size of a stored run.
    """
    bits = np.array(values, np.float32).view(np.uint32)
    bits += 0x80
    bits &= 0xFFFFFF00
    return bits.view(np.float32)
