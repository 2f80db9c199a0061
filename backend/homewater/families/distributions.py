"""Densities that the families' processes share, each up to a constant."""

from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor

# Each variance has a scaled inverse chi-squared prior: a guess that is worth this many values.
PRIOR_FREEDOM = 4


class Spread(NamedTuple):
    """Normal values with an unknown SD, which is integrated out."""

    squares: Tensor
    freedom: Array | int
    guess: Array | float

    def log_density(self, xp: ModuleType) -> Tensor:
        return (-(PRIOR_FREEDOM + self.freedom) / 2 * xp.log(self._scale())).sum()

    def draw_sd(self, rng: np.random.Generator) -> Array:
        """From its exact posterior, given the values."""
        return np.asarray(np.sqrt(self._scale() / rng.chisquare(PRIOR_FREEDOM + self.freedom)))

    def _scale(self) -> Tensor:
        return self.squares + PRIOR_FREEDOM * self.guess**2


def normal(value: Tensor, mean: Tensor, sd: Array | float) -> Tensor:
    return -(((value - mean) / sd) ** 2).sum() / 2


def correlation(xp: ModuleType, coordinate: Tensor) -> tuple[Tensor, Tensor]:
    """A correlation, and the log density of a uniform prior on it."""
    rho = xp.tanh(coordinate)
    return rho, xp.log1p(-(rho**2))


def proportion(xp: ModuleType, coordinate: Tensor) -> tuple[Tensor, Tensor]:
    """Likewise from 0 to 1, for a share or a correlation that cannot be negative."""
    rho = 1 / (1 + xp.exp(-coordinate))
    return rho, 2 * xp.log(rho) - coordinate


def lognormal_sd(cv: Tensor, xp: ModuleType = np) -> Tensor:
    """On the log scale."""
    return xp.sqrt(xp.log1p(cv**2))


def normal_each(xp: ModuleType, x: Tensor, mean: Tensor, sd: Tensor) -> Tensor:
    """Of each value, for an SD that is not known."""
    return -(((x - mean) / sd) ** 2) / 2 - xp.log(sd)
