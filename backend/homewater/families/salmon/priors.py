"""What the published priors leave open where there are no data."""

from collections.abc import Mapping

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.salmon.backward import (
    HOMEWATER_FISHERIES,
    STILL_AT_SEA_SCALE,
    BackwardModel,
)
from homewater.families.salmon.data import Observed
from homewater.inference.posterior import Point

EARLY_RETURNS_LOG_SD = 1.0
LOG_FALL, EASING = float(np.log(3)), 0.1  # where the pull on the last cohort ends, and how gently
NOTABLE_SHARE = 0.05  # of draws beyond that end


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


def last_cohort_fall(backward: BackwardModel, point: Mapping[str, Tensor]) -> Tensor:
    """From the last 2SW returns to the fish still at sea: the mean log over the factors h."""
    pull = last_cohort_pull(backward)
    weights = STILL_AT_SEA_SCALE * backward.at_sea_stretch @ pull / (pull.sum() or 1)
    return -(point["still_at_sea"] * weights).sum(axis=-1)


def pull_warnings(backward: BackwardModel, draws: Point) -> list[str]:
    """Where the pull's end is reached, it and not the published prior sets the result."""
    share = (last_cohort_fall(backward, draws) > LOG_FALL).mean()
    if share <= NOTABLE_SHARE:
        return []
    published = backward.prepared.config.harvest_prior == "published"
    return [
        f"In {share:.0%} of draws, the fish still at sea after {backward.data.years[-1]} are under "
        "a third of that year's 2SW returns. No count holds them, and the harvest prior pulls them "
        "down, so the last PFA and the forecast of 2SW fish may be too low."
        + (' Compare a fit with harvest_prior = "scale-free".' if published else "")
    ]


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
