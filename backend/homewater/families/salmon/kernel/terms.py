"""Terms of the density that every stage uses."""

import math
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.data import Observed
from homewater.inference.kernels import compiled


class Counts(NamedTuple):
    log_value: Array
    precision: Array  # 0 where missing


def pack_counts(series: Observed) -> Counts:
    seen = series.value > 0
    return Counts(np.log(np.where(seen, series.value, 1)), seen / series.log_sd**2)


@compiled
def lognormal(value: float, log_observed: float, precision: float) -> tuple[float, float]:
    if precision == 0:
        return 0.0, 0.0
    error = math.log(value) - log_observed
    return -precision * error * error / 2, -precision * error / value


@compiled
def rate_prior(catch: float, escaped: float, power: float) -> tuple[float, float, float]:
    """log(h^power (1 - h)²), and its derivatives by the catch and the escapement."""
    per_fish = 1 / (catch + escaped)
    rate = catch * per_fish
    value = (escaped * per_fish) ** 2
    if power == 1:
        value *= rate
    elif power > 0:
        value *= rate**power
    d_present = -(power + 2) * per_fish
    return math.log(value), power / catch + d_present, 2 / escaped + d_present
