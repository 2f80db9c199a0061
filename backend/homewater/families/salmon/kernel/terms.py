"""Terms of the density that every stage uses. Each adds its gradient to the `d_` arrays."""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.data import Observed
from homewater.inference.kernels import compiled, log

CLOSED = -1.0  # in place of the power of a harvest rate


class Counts(NamedTuple):
    log_value: Array
    precision: Array  # 0 where missing


def in_rows(by_year: Array) -> Array:
    """By (row, year), from values by year first."""
    return np.asarray(by_year, float).reshape(len(by_year), by_year[0].size).T


def pack_counts(series: Observed) -> Counts:
    seen = series.value > 0
    return Counts(
        in_rows(np.log(np.where(seen, series.value, 1))), in_rows(seen / series.log_sd**2)
    )


@compiled
def lognormal(fish: Array, d_fish: Array, counts: Counts, row: int) -> float:
    total, log_value, precision = 0.0, counts.log_value[row], counts.precision[row]
    for year in range(len(precision)):
        value = fish[year]
        value = value if precision[year] > 0 else 1.0
        error = log(value) - log_value[year]
        total -= precision[year] * error * error / 2
        d_fish[year] -= precision[year] * error / value
    return total


@compiled
def rate_prior(
    catch: Array, d_catch: Array, escaped: Array, d_escaped: Array, power: Array
) -> float:
    """log(h^power (1 - h)²) for each harvest rate h."""
    total = 0.0
    for year in range(len(power)):
        caught, left, k = catch[year], escaped[year], power[year]
        fished = 0.0 if k == CLOSED else 1.0
        caught, left = caught if fished else 1.0, left if fished else 1.0
        per_all = 1 / (caught * left * (caught + left))  # one division serves for all three
        per_fish = per_all * caught * left
        total += fished * (k * log(caught * per_fish) + 2 * log(left * per_fish))
        d_present = -(k + 2) * per_fish
        d_catch[year] += fished * (k * per_all * left * (caught + left) + d_present)
        d_escaped[year] += fished * (2 * per_all * caught * (caught + left) + d_present)
    return total
