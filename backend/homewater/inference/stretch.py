"""A linear change of coordinates that shortens the posterior's longest directions.

NUTS scales each coordinate on its own. A direction in which many move together, such as more fish
and less fishing in every year, then takes thousands of draws to cross. The mean curvature at a few
pilot draws shows those directions. The change is then fixed, so the posterior stays the same.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from homewater.arrays import Array
from homewater.inference.posterior import Density

MOST_COORDINATES = 6_000  # beyond this, the curvature would take more than it saves
NUDGE = 1e-5
MOST_STRETCH = 30


class Stretch(NamedTuple):
    centre: Array
    scale: Array
    directions: Array  # orthonormal rows
    factors: Array  # by which each is stretched

    @classmethod
    def identity(cls, size: int) -> "Stretch":
        return cls(np.zeros(size), np.ones(size), np.zeros((0, size)), np.zeros(0))

    def to_model(self, point: Array) -> Array:
        return np.asarray(
            self.centre + self.scale * stretched_along(point, self.directions, self.factors)
        )

    def from_model(self, point: Array) -> Array:
        return stretched_along(
            (point - self.centre) / self.scale, self.directions, 1 / self.factors
        )


def stretched_along(vector: Array, directions: Array, factors: Array) -> Array:
    """Its own transpose, so it serves for points and for gradients. Written for numba too."""
    result: Array = vector + (directions @ vector * (factors - 1)) @ directions
    return result


def stretch_for(density: Density, pilot: Array, directions: int) -> Stretch | None:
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
    return Stretch(pilot.mean(axis=0), scale, np.ascontiguousarray(vectors[:, :-1].T), factors)
