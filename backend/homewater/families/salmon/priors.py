"""Where the priors depart from the published ones to keep the posterior proper."""

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import HOMEWATER_FISHERIES, BackwardModel
from homewater.families.salmon.data import Observed

FIRST_2SW_LOG_SD = 1.0


def rate_power(backward: BackwardModel, name: str) -> Array:
    """The scale-free prior is improper, so a catch that no datum pins keeps the factor h."""
    if backward.prepared.config.harvest_prior == "published":
        return np.ones(
            backward.harvests.open.shape
            if name == "sea_catch"
            else backward.data.returns.value.shape
        )
    if name in HOMEWATER_FISHERIES:
        return np.asarray(np.isnan(getattr(backward.data, name).value), float)
    harvests = backward.harvests
    # With the shares known, a missing total is one unknown, which takes the factor once.
    rates = np.maximum(harvests.open @ harvests.fishery, 1)
    once = harvests.spread(np.isnan(harvests.total.value) / rates)
    return np.where(np.isnan(harvests.share), 1.0, once)


def returns_with_first_2sw(backward: BackwardModel) -> Observed:
    """The first 2SW returns come from outside the model; where missing, they need a prior."""
    value, log_sd = backward.data.returns.value.copy(), backward.data.returns.log_sd.copy()
    missing = np.isnan(value[0, 1])
    value[0, 1, missing] = backward.prepared.early_returns_2sw[missing]
    log_sd[0, 1, missing] = FIRST_2SW_LOG_SD
    return Observed(value, log_sd)
