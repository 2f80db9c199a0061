"""The likelihood of tag recoveries, which the age family uses too.

Fish that are released together are exchangeable, so each cohort is one multinomial over the steps
and areas of recovery and "never seen". The cost depends on the cohorts, and not on the fish.
"""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.tagging.inputs.visits import Visits

LEAST_CHANCE = 1e-300


class Likelihood(NamedTuple):
    log: float  # without the multinomial coefficients, as if the fish were followed one by one
    d_moves: Array
    d_survival: Array
    d_seen: Array
    chances: Array  # by (visit, area): that one fish of the cohort is recovered there


def tag_likelihood(moves: Array, survival: Array, seen: Array, visits: Visits) -> Likelihood:
    """With its gradient. In each step fish die or are seen, and then move. Written for numba too.

    `moves` is by (matrix, from, to). `survival` and `seen`, by (visit, area), are the chances of
    a fish that starts the step there.
    """
    alive, present, end = visits.start.copy(), np.empty_like(survival), 0
    for step in range(len(visits.matrix)):
        low, high = visits.bounds[step]
        if high > low:
            begin, end = end, end + high - low
            present[begin:end] = alive[low:high]
            alive[low:high] = (alive[low:high] * survival[begin:end]) @ moves[visits.matrix[step]]

    chances, areas, cohorts = present * seen, seen.shape[1], len(visits.released)
    missed = np.maximum(
        1 - np.bincount(visits.cohort, chances @ np.ones(areas), cohorts), LEAST_CHANCE
    )
    never_seen = visits.released - np.bincount(
        visits.cohort[visits.cells // areas], visits.recovered, cohorts
    )
    hit = chances.ravel()[visits.cells]
    log = (visits.recovered * np.log(hit)).sum() + (never_seen * np.log(missed)).sum()

    d_chances = np.repeat(-(never_seen / missed)[visits.cohort], areas)
    d_chances[visits.cells] += visits.recovered / hit
    d_seen = d_chances.reshape(seen.shape) * present
    d_present = d_chances.reshape(seen.shape) * seen
    d_alive, d_moves, d_survival = np.zeros_like(alive), np.zeros_like(moves), np.empty_like(seen)
    for step in range(len(visits.matrix) - 1, -1, -1):
        low, high = visits.bounds[step]
        if high > low:
            begin, matrix = end - (high - low), visits.matrix[step]
            d_moves[matrix] += (present[begin:end] * survival[begin:end]).T @ d_alive[low:high]
            d_left = d_alive[low:high] @ moves[matrix].T
            d_survival[begin:end] = d_left * present[begin:end]
            d_alive[low:high] = d_left * survival[begin:end] + d_present[begin:end]
            end = begin
    return Likelihood(log, d_moves, d_survival, d_seen, chances)


def drawn_recoveries(visits: Visits, chances: Array, rng: np.random.Generator) -> Array:
    """By (visit, area)."""
    counts = np.zeros_like(chances)
    for cohort, released in enumerate(visits.released):
        own = chances[visits.cohort == cohort]
        drawn = rng.multinomial(int(released), [*own.ravel(), max(1 - own.sum(), 0)])
        counts[visits.cohort == cohort] = drawn[:-1].reshape(own.shape)
    return counts
