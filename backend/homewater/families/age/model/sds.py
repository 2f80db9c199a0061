"""An SD that is estimated, from its coordinate, and its prior."""

from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.config.fit import AgeConfig
from homewater.families.distributions import PRIOR_FREEDOM, normal

WIDE = 1.0  # the SD of the logarithm of what it has above the least
LEAST = 0.03  # no count of fish is better, and a model that fits one exactly cannot be sampled


def sd_of(xp: ModuleType, config: AgeConfig, coordinate: Tensor) -> Tensor:
    return xp.exp(coordinate) + LEAST * (config.priors == "wide")


def log_sd_prior(xp: ModuleType, config: AgeConfig, log_sd: Tensor, guess: Array | float) -> Tensor:
    if config.priors == "wide":
        return normal(log_sd, np.log(guess), WIDE)
    return -PRIOR_FREEDOM * (log_sd + guess**2 * xp.exp(-2 * log_sd) / 2).sum()
