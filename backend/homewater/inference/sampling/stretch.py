"""A linear change of coordinates that shortens the posterior's longest directions.

NUTS scales each coordinate on its own. A direction in which many move together, such as more fish
and less fishing in every year, then takes thousands of draws to cross. The mean curvature at a few
pilot draws shows those directions. The change is then fixed, so the posterior stays the same.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from homewater.arrays import Array
from homewater.inference.gradients.loops import add, compiled, dot
from homewater.inference.gradients.native import Kernel, call

MOST_COORDINATES = 6_000  # beyond this, the whole curvature would take more than it saves
MOST_STRETCH = 30
NUDGE = 1e-5


class Stretch(NamedTuple):
    """In the model's coordinates, a point is centre + scale × (the point, lengthened)."""

    centre: Array
    scale: Array
    directions: Array  # orthonormal rows
    factors: Array  # by which each is lengthened
    kernels: list[Kernel] | Array  # the model's density
    in_model: Array  # room to work in

    def from_model(self, point: Array) -> Array:
        scaled = (point - self.centre) / self.scale
        shortening = self.directions @ scaled * (1 / self.factors - 1)
        return np.asarray(scaled + shortening @ self.directions)


def stretch_for(density: Kernel, pilot: Array, directions: int) -> Stretch | None:
    """From draws by (draw, coordinate). None when they show no usable curvature."""
    size = pilot.shape[1]
    if not 4 <= size <= MOST_COORDINATES:
        return None
    if not np.isfinite(matrix := _curvature(density, pilot)).all():
        return None
    # A density that is not log-concave may curve the wrong way at a few points.
    scale = np.maximum(np.abs(matrix.diagonal()), 1) ** -0.5
    matrix *= scale
    matrix *= scale[:, None]
    lowest = 0, min(directions, size // 4)
    (*longer, reference), vectors = linalg.eigh(matrix, subset_by_index=lowest, overwrite_a=True)
    if reference <= 0:
        return None
    factors = np.sqrt(reference / np.maximum(np.abs(longer), reference / MOST_STRETCH**2))
    # Every step reads them twice, and in single precision more of them stay in the cache.
    rows = np.ascontiguousarray(vectors[:, :-1].T, np.float32)
    return Stretch(pilot.mean(axis=0), scale, rows, factors, [density], np.zeros(size))


def _curvature(density: Kernel, points: Array) -> Array:
    """Its mean over the points, from differences of the gradient."""
    slopes, matrix = sum(density(point)[1] for point in points), np.eye(points.shape[1])
    for row in matrix:
        row[:] = slopes - sum(density(point + NUDGE * row)[1] for point in points)
    matrix += matrix.T
    matrix /= 2 * NUDGE * len(points)
    return matrix


def stretched(stretch: Stretch) -> Kernel:
    """The same density, in the stretch's coordinates."""
    return Kernel(_stretched, stretch)


@compiled
def _stretched(point: Array, gradient: Array, stretch: Stretch) -> float:
    centre, scale, _, _, kernels, in_model = stretch
    for n in range(len(point)):
        in_model[n] = point[n]
    _lengthen(in_model, stretch)
    for n in range(len(point)):
        in_model[n] = centre[n] + scale[n] * in_model[n]
    value = call(kernels, 0, in_model, gradient)  # type: ignore[arg-type]
    for n in range(len(point)):
        gradient[n] *= scale[n]
    _lengthen(gradient, stretch)  # which is its own transpose
    return value


@compiled
def _lengthen(vector: Array, stretch: Stretch) -> None:
    for row in range(len(stretch.factors)):  # being orthogonal, they can be taken one at a time
        direction = stretch.directions[row]
        add(vector, direction, dot(direction, vector) * (stretch.factors[row] - 1))
