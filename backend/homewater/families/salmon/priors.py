"""What the published priors leave open where there are no data."""

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import HOMEWATER_FISHERIES, BackwardModel
from homewater.families.salmon.data import Observed

EARLY_RETURNS_LOG_SD = 1.0
LOG_FALL, EASING = float(np.log(3)), 0.1  # where the pull on the last cohort ends, and how gently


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


def last_cohort_pull(backward: BackwardModel) -> Array:
    """By unit: how many factors h reward a smaller number of the fish that are still at sea.

    No count holds those fish. Dozens of such factors make a second mode, in which the fisheries
    took nearly all of them. So the reward ends once they are a third of the last 2SW returns.
    """
    harvests = backward.harvests
    factors = (harvests.open * rate_power(backward, "sea_catch"))[-1]
    return np.asarray(harvests.takes[backward.units :] @ (factors / harvests.takes.sum(axis=0)))


def returns_with_early_prior(backward: BackwardModel) -> Observed:
    """Returns before a series starts get a wide prior around its first observed years.

    The first 2SW returns come from outside the model, and would be improper without it. In a
    long gap at the start, it keeps the unobserved stock from drifting to absurd sizes.
    """
    returns = backward.data.returns
    early = np.logical_and.accumulate(np.isnan(returns.value), axis=0)
    return Observed(
        np.where(early, backward.prepared.early_returns, returns.value),
        np.where(early, EARLY_RETURNS_LOG_SD, returns.log_sd),
    )


def walk_anchors(backward: BackwardModel) -> Array:
    """Each unit's first year with returns, where its walks take their N(0, 1) prior.

    In a year before any data, that prior alone would set survival near 0.5.
    """
    return np.asarray((~np.isnan(backward.data.returns.value)).any(axis=1).argmax(axis=0))
