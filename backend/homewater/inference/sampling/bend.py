"""Coordinates that follow a curved ridge.

A few directions of a whitened model move many states far, such as more fish and less fishing over
a run of years. The errors are not linear that far, so the posterior curves away from a straight
line. Here the other coordinates are shifted by a polynomial in those few. That leaves the few as
they were, and so changes no volume.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from homewater.arrays import Array
from homewater.inference.gradients.loops import add, compiled, dot
from homewater.inference.gradients.native import Kernel, call
from homewater.inference.gradients.traced import Traced
from homewater.inference.sampling.whitening import Whitening, whitened

DIRECTIONS, CUBIC = 8, 3  # the second is how many of them have terms of the third degree
POINTS, SPREAD = 150, 1.2  # at which the ridge is sought, and their SD along each direction
ROUNDS, FIRST_SHARE = 6, 0.7  # of Newton's step, which is exact only near the centre
USUAL_SLOPE = 3.0  # a point that is much further off the ridge counts for less
IMPOSSIBLE = -1e100


class Bend(NamedTuple):
    directions: Array  # orthonormal rows
    powers: Array  # by term: the three directions that it multiplies, where one more stands for 1
    shifts: Array  # by term, and at right angles to the directions
    kernels: list[Kernel] | Array
    # Room to work in.
    moved: Array
    along: Array
    d_along: Array


def bend_for(whitening: Whitening, rng: np.random.Generator) -> Bend:
    """At points along the directions, the slope across them shows how far off the ridge is."""
    kernel, directions = whitened(whitening), _longest(whitening, rng)
    count, size = directions.shape
    powers = [(*two, count) for two in combinations_with_replacement(range(count + 1), 2)]
    powers += combinations_with_replacement(range(min(CUBIC, count)), 3)
    along = SPREAD * rng.normal(size=(POINTS // 2, count))
    along = np.vstack([along, -along])
    terms = np.pad(along, ((0, 0), (0, 1)), constant_values=1)[:, powers].prod(axis=2)

    def measured(shifts: Array) -> tuple[Array, Array]:
        values, slopes = map(
            np.array, zip(*map(kernel, along @ directions + terms @ shifts), strict=True)
        )
        possible = np.isfinite(values + slopes.sum(axis=1))
        slopes[~possible] = 0
        return np.where(possible, values, IMPOSSIBLE), slopes - slopes @ directions.T @ directions

    shifts, share = np.zeros((len(powers), size)), FIRST_SHARE
    values, across = measured(shifts)
    for _ in range(ROUNDS):
        weights = (values > IMPOSSIBLE) / (1 + np.linalg.norm(across, axis=1) / USUAL_SLOPE)
        tried = shifts + share * np.linalg.pinv(terms * weights[:, None]) * weights @ across
        found = measured(tried)
        if np.quantile(found[0] - values, 0.4) > 0:
            shifts, (values, across) = tried, found
        else:
            share /= 2
    # Every step reads these twice, and in single precision more of them stay in the cache.
    rows, single = (np.ascontiguousarray(one, np.float32) for one in (directions, shifts))
    room = np.zeros(size), np.ones(count + 1), np.zeros(count + 1)
    return Bend(rows, np.array(powers, np.uint32), single, [kernel], *room)


def _longest(whitening: Whitening, rng: np.random.Generator) -> Array:
    """Those along which a step moves the states furthest, from the longest."""
    size, point = len(whitening.centre), Traced.point(len(whitening.centre))
    # So large that the whitening's own Jacobian adds nothing to its slopes.
    squares = 1e10 * ((point - whitening.centre)[whitening.states] ** 2).sum()
    kernels = [point.tape.kernel(squares.terms), whitening.kernels[1]]
    kernel = whitened(whitening._replace(kernels=kernels))
    here = kernel(np.zeros(size))[1]
    times = LinearOperator((size, size), lambda v: kernel(1e-4 * v.ravel())[1] - here, dtype=float)
    return np.asarray(eigsh(times, DIRECTIONS, v0=rng.normal(size=size), tol=1e-2)[1].T[::-1])


def bent(bend: Bend) -> Kernel:
    return Kernel(_bent, bend)


@compiled
def _bent(point: Array, gradient: Array, bend: Bend) -> float:
    directions, powers, shifts, kernels, moved, along, d_along = bend
    for n in range(len(directions)):
        along[n], d_along[n] = dot(directions[n], point), 0.0
    for n in range(len(point)):
        moved[n] = point[n]
    for n in range(len(powers)):
        add(moved, shifts[n], along[powers[n, 0]] * along[powers[n, 1]] * along[powers[n, 2]])
    value = call(kernels, 0, moved, gradient)  # type: ignore[arg-type]
    for n in range(len(powers)):
        slope, first, second, third = (
            dot(shifts[n], gradient),
            powers[n, 0],
            powers[n, 1],
            powers[n, 2],
        )
        d_along[first] += slope * along[second] * along[third]
        d_along[second] += slope * along[first] * along[third]
        d_along[third] += slope * along[first] * along[second]
    for n in range(len(directions)):
        add(gradient, directions[n], d_along[n])
    return value
