"""The fish still at sea: their stretch, and the end of the harvest prior's pull on them."""

import math
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import STILL_AT_SEA_SCALE, BackwardModel
from homewater.families.salmon.priors import EASING, LOG_FALL, last_cohort_pull
from homewater.inference.kernels import compiled, dot


class LastCohort(NamedTuple):
    first: int  # coordinate
    centre: Array
    stretch: Array  # symmetric, and with the scale in it
    factors: float
    weights: Array  # each unit's share of the factors
    # Room
    rises: Array
    d_rises: Array


def pack(model: BackwardModel) -> LastCohort:
    sizes = [block.size for block in model.blocks.values()]
    pull, room = last_cohort_pull(model), np.zeros(model.units)
    return LastCohort(
        sum(sizes[: list(model.blocks).index("still_at_sea")]),
        model.blocks["still_at_sea"].centre,
        STILL_AT_SEA_SCALE * model.at_sea_stretch,
        float(pull.sum()),
        pull / (pull.sum() or 1),
        room,
        room,
    )


@compiled
def states(point: Array, value: Array, cohort: LastCohort) -> None:
    for unit in range(len(cohort.rises)):
        cohort.rises[unit] = dot(cohort.stretch[unit], point[cohort.first :])
        value[cohort.first + unit] = math.exp(cohort.centre[unit] + cohort.rises[unit])


@compiled
def states_gradient(gradient: Array, cohort: LastCohort) -> float:
    """`gradient` comes as if there were no stretch."""
    beyond = max(-dot(cohort.weights, cohort.rises) - LOG_FALL, 0.0)
    eased, own = math.sqrt(beyond**2 + EASING**2), gradient[cohort.first :]
    for unit in range(len(cohort.rises)):
        pull = cohort.factors * cohort.weights[unit]
        cohort.d_rises[unit] = own[unit] / STILL_AT_SEA_SCALE + pull * beyond / eased
    for unit in range(len(cohort.rises)):
        own[unit] = dot(cohort.stretch[unit], cohort.d_rises)
    return -cohort.factors * (eased - EASING)
