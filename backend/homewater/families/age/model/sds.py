"""The prior of an SD that is estimated."""

from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.config.fit import AgeConfig
from homewater.families.distributions import PRIOR_FREEDOM, normal

WIDE = 1.0  # the SD of its logarithm


def log_sd_prior(xp: ModuleType, config: AgeConfig, log_sd: Tensor, guess: Array | float) -> Tensor:
    if config.sd_priors == "wide":
        return normal(log_sd, np.log(guess), WIDE)
    return -PRIOR_FREEDOM * (log_sd + guess**2 * xp.exp(-2 * log_sd) / 2).sum()
