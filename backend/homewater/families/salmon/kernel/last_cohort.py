"""The fish still at sea: their shared stretch, and the end of the harvest prior's pull on them."""

import math
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import STILL_AT_SEA_SCALE, BackwardModel
from homewater.families.salmon.priors import EASING, LOG_FALL, last_cohort_pull
from homewater.inference.kernels import add, compiled, dot


class LastCohort(NamedTuple):
    first: int  # coordinate
    last: int  # one past the end
    shared: float  # this much of the coordinates' sum is added to each
    factors: float
    weights: Array  # each unit's share of the factors
    # Room
    stretched: Array


def pack(model: BackwardModel) -> LastCohort:
    sizes = [block.size for block in model.blocks.values()]
    first = sum(sizes[: list(model.blocks).index("still_at_sea")])
    shared, pull = (model.shared_stretch - 1) / model.units, last_cohort_pull(model)
    weights, room = pull / (pull.sum() or 1), np.zeros(model.units)
    return LastCohort(first, first + model.units, shared, float(pull.sum()), weights, room)


@compiled
def states(point: Array, value: Array, cohort: LastCohort) -> None:
    """`value` comes as each coordinate alone would make it."""
    own, fish = point[cohort.first : cohort.last], value[cohort.first : cohort.last]
    shift = cohort.shared * _sum(own)
    for unit in range(len(own)):
        cohort.stretched[unit] = own[unit] + shift
        fish[unit] *= math.exp(STILL_AT_SEA_SCALE * shift)


@compiled
def states_gradient(gradient: Array, cohort: LastCohort) -> float:
    """`gradient` comes by the stretched coordinates."""
    own = gradient[cohort.first : cohort.last]
    beyond = max(-STILL_AT_SEA_SCALE * dot(cohort.weights, cohort.stretched) - LOG_FALL, 0.0)
    eased = math.sqrt(beyond**2 + EASING**2)
    add(own, cohort.weights, cohort.factors * STILL_AT_SEA_SCALE * beyond / eased)
    shift = cohort.shared * _sum(own)
    for unit in range(len(own)):
        own[unit] += shift
    return -cohort.factors * (eased - EASING)


@compiled
def _sum(values: Array) -> float:
    total = 0.0
    for n in range(len(values)):
        total += values[n]
    return total
