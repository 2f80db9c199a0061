"""A mixture of normal distributions, by maximum likelihood on binned counts."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import optimize, special

from homewater.arrays import Array

Spread = Literal["constant-cv", "equal", "free"]

STARTS_PER_COHORT = 8
LEAST_EXPECTED = 5  # in a class of Pearson's test
NEARLY_AS_GOOD, ANOTHER_MEAN = 2, 0.05  # in log likelihood; as a share
TINY = 1e-300


class Mixture(NamedTuple):
    """By cohort, smallest first."""

    proportions: Array
    means: Array
    sds: Array
    mean_errors: Array  # NaN when the counts do not determine them
    expected: Array  # counts, by bin
    chi_square: float
    degrees: int
    p_value: float | None
    rival_means: Array | None  # of a different split that fits nearly as well


def parameter_count(cohorts: int, spread: Spread) -> int:
    return 2 * cohorts - 1 + (cohorts if spread == "free" else 1)


def fit_mixture(
    cuts: Array, counts: Array, cohorts: int, spread: Spread, guesses: list[float] | None = None
) -> Mixture:
    """`cuts` are the edges between bins, so the first and the last bin are open."""
    unit = float(np.median(np.diff(cuts)))  # working in bins makes the result free of units
    cuts, total = cuts / unit, counts.sum()
    middles = (np.r_[cuts[0] - 1, cuts] + np.r_[cuts, cuts[-1] + 1]) / 2
    seen = middles[counts > 0]
    low, high = max(seen[0] - 1, 0.1), seen[-1] + 1
    width = np.sqrt(np.cov(middles, aweights=counts, ddof=0)) / cohorts

    def cost(point: Array) -> tuple[float, Array]:
        chances, slopes = _chances(point, cuts, cohorts, spread)
        return -counts @ np.log(chances) / total, -(counts / chances) @ slopes / total

    def solved(means: Array) -> optimize.OptimizeResult:
        per = np.mean(means) if spread == "constant-cv" else 1
        count = cohorts if spread == "free" else 1
        nearest = np.abs(middles[:, None] - means).argmin(axis=1)
        weights = np.bincount(nearest, counts / total, cohorts) + 0.01
        start = np.r_[means, [np.log(width / per)] * count, np.log(weights[1:] / weights[0])]
        # A cohort much narrower than a bin would be a spike on one count.
        narrowest = np.log(0.25 / (high if spread == "constant-cv" else 1))
        bounds = [(low, high)] * cohorts + [(narrowest, 10)] * count + [(-20, 20)] * (cohorts - 1)
        options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 2000, "maxcor": 30}
        return optimize.minimize(cost, start, jac=True, bounds=bounds, options=options)

    starts = [np.array(guesses) / unit] if guesses else _starts(middles, counts, cohorts)
    best, *others = sorted((solved(means) for means in starts), key=lambda one: one.fun)
    proportions, means, sds = _cohorts(best.x, cohorts, spread)
    order = np.argsort(means)
    chances, slopes = _chances(best.x, cuts, cohorts, spread)
    information = total * (slopes.T / np.maximum(chances, 1e-12)) @ slopes
    errors = np.full(cohorts, np.nan)
    if np.linalg.cond(information) < 1e13:
        errors = np.sqrt(np.linalg.inv(information).diagonal()[:cohorts])
    rivals = [
        unit * theirs
        for one in others
        for theirs in [np.sort(one.x[:cohorts])]
        if total * (one.fun - best.fun) < NEARLY_AS_GOOD
        and np.abs(theirs / means[order] - 1).max() > ANOTHER_MEAN
    ]
    chi_square, classes = pearson(counts, total * chances)
    degrees = classes - 1 - len(best.x)
    return Mixture(
        proportions=proportions[order],
        means=unit * means[order],
        sds=unit * sds[order],
        mean_errors=unit * errors[order],
        expected=total * chances,
        chi_square=chi_square,
        degrees=degrees,
        p_value=float(special.chdtrc(degrees, chi_square)) if degrees > 0 else None,
        rival_means=rivals[0] if rivals else None,
    )


def pearson(counts: Array, expected: Array) -> tuple[float, int]:
    """The statistic and the number of classes, once sparse bins are joined to their neighbours."""
    classes = [np.zeros(2)]
    for pair in zip(counts, expected, strict=True):
        if classes[-1][1] >= LEAST_EXPECTED:
            classes.append(np.zeros(2))
        classes[-1] += pair
    if classes[-1][1] < LEAST_EXPECTED and len(classes) > 1:
        rest = classes.pop()
        classes[-1] += rest
    seen, wanted = np.array(classes).T
    return float(((seen - wanted) ** 2 / wanted).sum()), len(classes)


def _starts(middles: Array, counts: Array, cohorts: int) -> list[Array]:
    """Means spread evenly over the lengths, evenly over the animals, and at random in between."""
    below = (counts.cumsum() - counts / 2) / counts.sum()
    low, high = np.interp([0.005, 0.995], below, middles)
    rng, even = np.random.default_rng(0), (np.arange(cohorts) + 0.5) / cohorts
    shares = [even, *np.sort(rng.random((STARTS_PER_COHORT * (cohorts - 1) // 2, cohorts)))]
    return [
        means
        for one in shares
        for means in (low + one * (high - low), np.interp(one, below, middles))
    ]


def _cohorts(point: Array, cohorts: int, spread: Spread) -> tuple[Array, Array, Array]:
    means, log_spreads, logits = np.split(point, [cohorts, len(point) - cohorts + 1])
    sds = np.exp(log_spreads) * (means if spread == "constant-cv" else np.ones(cohorts))
    return special.softmax(np.r_[0, logits]), means, sds


def _chances(point: Array, cuts: Array, cohorts: int, spread: Spread) -> tuple[Array, Array]:
    """Of each bin, and their derivatives by (bin, parameter)."""
    proportions, means, sds = _cohorts(point, cohorts, spread)
    z = (cuts[:, None] - means) / sds

    def by_bin(at_cuts: Array, first: float = 0, last: float = 0) -> Array:
        return np.diff(at_cuts, axis=0, prepend=first, append=last)

    # In the upper tail, differences of numbers near 1 would lose every digit.
    is_above = np.vstack([np.zeros(cohorts, bool), z > 0])
    within = np.where(is_above, -by_bin(special.ndtr(-z), 1, 0), by_bin(special.ndtr(z), 0, 1))
    chances = within @ proportions
    height = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) * proportions
    d_means, d_log_sds = -by_bin(height) / sds, -by_bin(height * z)
    if spread == "constant-cv":
        d_means += d_log_sds / means
    d_spreads = d_log_sds if spread == "free" else d_log_sds.sum(axis=1, keepdims=True)
    d_logits = ((within - chances[:, None]) * proportions)[:, 1:]
    return chances + TINY, np.hstack([d_means, d_spreads, d_logits])
