"""A walk that is drawn back towards a slowly moving mean of its own past.

Each year it closes a share of its gap to that mean, and then takes a random step. With a share of
0 it is the plain random walk.
"""

from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.distributions import normal, proportion

# The mean looks back 1 + a lognormal number of years: 8, and between 4 and 20 nine times in ten.
LOG_MEMORY, LOG_MEMORY_SD = np.log(7), 0.6
CENTRE = np.array([0, LOG_MEMORY])  # of the coordinates


class Reversion(NamedTuple):
    pull: Tensor  # the share of the gap that closes in a year
    memory: Tensor  # in years: each year weighs 1 − 1 / memory of the next in the mean

    def drift(self, logits: Tensor, mean: Tensor) -> Tensor:
        return self.pull * (mean - logits)

    def means(self, xp: ModuleType, logits: Tensor, years: int) -> Tensor:
        """By (year, unit): of each year and those before it."""
        ago = np.subtract.outer(np.arange(years), np.arange(years))
        fading = xp.exp(np.arange(years) * xp.log1p(-1 / self.memory))
        weights = fading[np.maximum(ago, 0)] * (ago >= 0)
        return weights @ logits / weights.sum(axis=1)[:, None]

    def next_mean(self, mean: Array, logits: Array, years: int) -> Array:
        """The last row of `means`, from the row before it."""
        weight = self.memory * (1 - (1 - 1 / self.memory) ** years)
        return np.asarray(mean + (logits - mean) / weight)


def reversion_at(xp: ModuleType, coordinates: Tensor) -> tuple[Reversion, Tensor]:
    """With the log density of its prior, which is uniform for the pull."""
    pull, prior = proportion(xp, coordinates[0])
    prior = prior + normal(coordinates[1:], LOG_MEMORY, LOG_MEMORY_SD)
    return Reversion(pull, 1 + xp.exp(coordinates[1])), prior
