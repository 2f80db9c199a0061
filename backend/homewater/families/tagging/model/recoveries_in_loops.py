"""`tag_likelihood` as loops that allocate nothing, for the sampler."""

import math
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.tagging.inputs.visits import Visits
from homewater.families.tagging.model.recoveries import LEAST_CHANCE
from homewater.inference.gradients.loops import compiled
from homewater.inference.gradients.native import Kernel


class _Work(NamedTuple):
    """Arrays are flat."""

    areas: tuple[int, ...]  # its length is part of its type, so the loops over areas are unrolled
    first_visit: Array  # by cohort, and one more. Here each cohort's visits are together
    place: Array  # by visit: where its row starts in the survival and in the chances of being seen
    matrix: Array  # by visit: where the next movement matrix starts
    start: Array  # by (cohort, area)
    never_seen: Array  # by cohort
    first_find: Array  # by cohort, and one more
    cells: Array  # by find: its position in `present`
    fates: Array  # by find: its position in the chances of being seen
    recovered: Array  # by find
    known: Array  # the survival and the chances of being seen, unless the point has them
    present: Array  # by (visit of one cohort, area)
    d_present: Array  # likewise


def likelihood_kernel(visits: Visits, known: Array) -> Kernel:
    """Of the matrices, each cohort's reporting rate, the survival and the chances of being seen.

    Where the last two are `known`, the point leaves them out.
    """
    cohorts, areas = visits.start.shape
    order = np.argsort(visits.cohort, kind="stable")
    first_visit = np.searchsorted(visits.cohort[order], np.arange(cohorts + 1))
    counts = visits.counts()[order]
    visit, area = np.nonzero(counts)
    cohort, recovered = visits.cohort[order][visit], counts[visit, area]
    room = np.zeros((np.diff(first_visit).max() + 1) * areas)
    work = _Work(
        areas=tuple(range(areas)),
        first_visit=first_visit.astype(np.uint64),
        place=(order * areas).astype(np.uint64),
        matrix=(visits.matrix[visits.step[order]] * areas**2).astype(np.uint64),
        start=visits.start.ravel(),
        never_seen=visits.released - np.bincount(cohort, recovered, cohorts),
        first_find=np.searchsorted(cohort, np.arange(cohorts + 1)).astype(np.uint64),
        cells=((visit - first_visit[cohort]) * areas + area).astype(np.uint64),
        fates=(order[visit] * areas + area).astype(np.uint64),
        recovered=recovered,
        known=known,
        present=room,
        d_present=room,
    )
    return Kernel(_log_likelihood, work)


@compiled
def _log_likelihood(point: Array, gradient: Array, work: _Work) -> float:
    areas, cohorts = np.uint64(len(work.areas)), len(work.never_seen)
    size = len(work.place) * len(work.areas)
    estimated = len(work.known) == 0
    end = len(point) - 2 * size * estimated
    fates = point[end:] if estimated else work.known
    survival, seen = fates[:size], fates[size:]
    d_survival, d_seen = gradient[end:], gradient[end + size * estimated :]
    present, d_present, log = work.present, work.d_present, 0.0
    for n in range(end):
        gradient[n] = 0.0
    for cohort in range(cohorts):
        first, count = (
            work.first_visit[cohort],
            work.first_visit[cohort + 1] - work.first_visit[cohort],
        )
        for a in range(areas):
            present[a] = work.start[np.uint64(cohort) * areas + a]
        caught = 0.0
        for n in range(count):
            now, place, matrix = n * areas, work.place[first + n], work.matrix[first + n]
            for b in range(areas):
                caught += present[now + b] * seen[place + b]
                total = 0.0
                for a in range(areas):
                    total += present[now + a] * survival[place + a] * point[matrix + a * areas + b]
                present[now + areas + b] = total
        rate = point[end - cohorts + cohort]
        missed = max(1 - rate * caught, LEAST_CHANCE)
        log += work.never_seen[cohort] * math.log(missed)
        slope = -work.never_seen[cohort] / missed
        d_rate, d_caught = slope * caught, slope * rate
        for n in range(count * areas + areas):
            d_present[n] = 0.0
        for find in range(work.first_find[cohort], work.first_find[cohort + 1]):
            cell, fish = work.cells[find], work.recovered[find]
            log += fish * math.log(present[cell] * seen[work.fates[find]] * rate)
            d_present[cell] = fish / present[cell]
            d_rate += fish / rate
        gradient[end - cohorts + cohort] = d_rate
        for back in range(count):
            n = count - back - np.uint64(1)
            now, place, matrix = n * areas, work.place[first + n], work.matrix[first + n]
            for a in range(areas):
                here, lives, d_left = present[now + a], survival[place + a], 0.0
                for b in range(areas):
                    d_next = d_present[now + areas + b]
                    d_left += point[matrix + a * areas + b] * d_next
                    gradient[matrix + a * areas + b] += here * lives * d_next
                d_present[now + a] += d_left * lives + d_caught * seen[place + a]
                if estimated:
                    d_survival[place + a], d_seen[place + a] = d_left * here, d_caught * here
    for find in range(len(work.fates) * estimated):
        d_seen[work.fates[find]] += work.recovered[find] / seen[work.fates[find]]
    return log
