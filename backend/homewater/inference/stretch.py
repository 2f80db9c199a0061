"""A linear change of coordinates that shortens the posterior's longest directions.

NUTS scales each coordinate on its own. A direction in which many move together, such as more fish
and less fishing in every year, then takes thousands of draws to cross. The mean curvature at a few
pilot draws shows those directions. The change is then fixed, so the posterior stays the same.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from homewater.arrays import Array
from homewater.inference.kernels import add, compiled, dot
from homewater.inference.native import Kernel, call

MOST_COORDINATES = 6_000  # beyond this, the curvature would take more than it saves
NUDGE = 1e-5
MOST_STRETCH = 30


class Stretch(NamedTuple):
    centre: Array
    scale: Array
    directions: Array  # orthonormal rows
    factors: Array  # by which each is stretched

    def to_model(self, point: Array) -> Array:
        return np.asarray(self.centre + self.scale * _along(point, self.directions, self.factors))

    def from_model(self, point: Array) -> Array:
        return _along((point - self.centre) / self.scale, self.directions, 1 / self.factors)


def _along(vector: Array, directions: Array, factors: Array) -> Array:
    result: Array = vector + (directions @ vector * (factors - 1)) @ directions
    return result


def stretch_for(density: Kernel, pilot: Array, directions: int) -> Stretch | None:
    """From draws by (draw, coordinate). None when they show no usable curvature."""
    size = pilot.shape[1]
    if not 4 <= size <= MOST_COORDINATES:
        return None
    curvature = np.zeros((size, size))
    for point in pilot:
        here = density(point)[1]
        for coordinate in range(size):
            nudged = point.copy()
            nudged[coordinate] += NUDGE
            curvature[coordinate] += here - density(nudged)[1]
    curvature /= NUDGE * len(pilot)
    if not np.isfinite(curvature).all():
        return None
    # A density that is not log-concave may curve the wrong way at a few points.
    scale = np.maximum(np.abs(curvature.diagonal()), 1) ** -0.5
    curvature *= np.outer(scale, scale)
    count = min(directions, size // 4)
    values, vectors = linalg.eigh((curvature + curvature.T) / 2, subset_by_index=(0, count))
    if values[-1] <= 0:
        return None
    factors = np.sqrt(values[-1] / np.maximum(np.abs(values[:-1]), values[-1] / MOST_STRETCH**2))
    # Every step reads them twice, and in single precision more of them stay in the cache.
    rows = np.ascontiguousarray(vectors[:, :-1].T, np.float32)
    return Stretch(pilot.mean(axis=0), scale, rows, factors)


def stretched(kernel: Kernel, stretch: Stretch) -> Kernel:
    """The same density, in the stretch's coordinates."""
    return Kernel(_stretched, (stretch, [kernel], np.zeros(len(stretch.centre))))


@compiled
def _stretched(point: Array, gradient: Array, data: tuple[Stretch, Array, Array]) -> float:
    stretch, inner, in_model = data
    for n in range(len(point)):
        in_model[n] = point[n]
    _lengthen(in_model, stretch)
    for n in range(len(point)):
        in_model[n] = stretch.centre[n] + stretch.scale[n] * in_model[n]
    value = call(inner, 0, in_model, gradient)
    for n in range(len(point)):
        gradient[n] *= stretch.scale[n]
    _lengthen(gradient, stretch)  # the map is its own transpose
    return value


@compiled
def _lengthen(vector: Array, stretch: Stretch) -> None:
    for row in range(len(stretch.factors)):  # being orthogonal, they can be taken one at a time
        direction = stretch.directions[row]
        add(vector, direction, dot(direction, vector) * (stretch.factors[row] - 1))
