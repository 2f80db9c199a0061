"""Scores of probabilistic forecasts, and their errors.

A forecast and its outcome are each a row of equally likely points. An outcome has several because
it is itself an estimate; scoring its median alone would flatter every interval.
"""

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import stdtrit

from homewater.arrays import Array

POINTS = (np.arange(50) + 0.5) / 50  # 1%, 3% and so on, which include the ends of usual intervals
YARDSTICK_YEARS, LEAST_IN_MEAN, LEAST_ERRORS = 5, 3, 3
RELATED_YEARS = 4  # scores this far apart are taken as independent


class Estimate(BaseModel):
    value: float
    error: float | None = Field(description="Its standard error; null from a single year.")


def points_of(draws: Array) -> Array:
    """In place of the last axis."""
    return np.moveaxis(np.quantile(draws, POINTS, axis=-1), 0, -1)


def quantile(points: Array, share: float) -> Array:
    return np.array([np.interp(share, POINTS, row) for row in points])


def covered(forecasts: Array, outcomes: Array, level: float) -> Array:
    """By the central interval."""
    low, high = (quantile(forecasts, (1 + side * level) / 2)[:, None] for side in (-1, 1))
    return np.asarray(((low <= outcomes) & (outcomes <= high)).mean(axis=1))


def crps(forecasts: Array, outcomes: Array) -> Array:
    """The continuous ranked probability score: E|X − y| − E|X − X′| / 2."""

    def apart(first: Array, second: Array) -> Array:
        return np.asarray(np.abs(first[:, :, None] - second[:, None]).mean(axis=(1, 2)))

    return np.asarray(apart(forecasts, outcomes) - apart(forecasts, forecasts) / 2)


def brier(chances: Array, happened: Array) -> Array:
    """`happened` is how sure we now are that it did."""
    return np.asarray(happened * (1 - chances) ** 2 + (1 - happened) * chances**2)


def yardstick(years: Array, values: Array, year: int) -> Array | None:
    """The points of "as the last five years", spread by its own past errors that far ahead.

    None if it has made too few to tell.
    """

    def recent_mean(count: int) -> float:
        return float(values[max(count - YARDSTICK_YEARS, 0) : count].mean())

    known = dict(zip(years.tolist(), values.tolist(), strict=True))
    errors = [
        known[then] - recent_mean(count)
        for count in range(LEAST_IN_MEAN, len(years))
        if (then := years[count - 1] + year - years[-1]) in known
    ]
    if len(errors) < LEAST_ERRORS:
        return None
    spread = np.sqrt(np.mean(np.square(errors)))
    return np.asarray(recent_mean(len(years)) + spread * stdtrit(len(errors), POINTS))


def mean_of(scores: Array, groups: Array, years: Array) -> Estimate:
    """The years of one river go together, and so do the rivers in one year and the next few.

    The error is the larger of the two that allow for each: by cluster, and Newey and West's.
    """

    def variance(labels: Array, related: Array) -> float:
        shares = np.bincount(labels) / len(scores)
        sums = np.bincount(labels, scores - scores.mean()) / len(scores)
        # Less than all of the variation is left about the scores' own mean.
        left = 1 - shares @ related @ shares
        return float(sums @ related @ sums / left) if left > 1e-9 else 0.0

    (names, group), (dates, date) = (np.unique(one, return_inverse=True) for one in (groups, years))
    near = np.maximum(1 - np.abs(np.subtract.outer(dates, dates)) / RELATED_YEARS, 0)
    larger = max(variance(group, np.eye(len(names))), variance(date, near))
    return Estimate(value=scores.mean(), error=np.sqrt(larger) if len(dates) > 1 else None)
