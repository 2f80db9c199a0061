"""The sampler's coordinate for each move. The prior is on the shares, and does not depend on it.

On log odds a rare move has a long tail on one side and a wall on the other, which take many short
steps. This coordinate follows the root of the odds, on which counts are nearly normal. It turns
into the log odds below one `scale`, and again at high odds, where the root has heavy tails.
"""

from types import ModuleType

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.movement import free_moves
from homewater.families.tagging.model.maximum_likelihood import LEAST_CURVATURE, Maximum, Search

PART_OF_SD = 0.5  # the curvature overstates the spread of a share that lies at 0


def scales_at(search: Search, best: Maximum) -> Array:
    """By free move, from the SD of the root of its share."""
    values, vectors, _ = search.curvature(best)
    sds = np.sqrt(vectors**2 @ (1 / np.maximum(values, LEAST_CURVATURE)))
    of_moves = sds[: search.allowed.sum()][free_moves(search.allowed)[search.allowed]]
    return np.asarray(PART_OF_SD * of_moves)


def log_odds_of(xp: ModuleType, coordinates: Tensor, scale: Array) -> tuple[Tensor, Tensor]:
    """Also the log Jacobian, up to a constant."""
    positive = xp.logaddexp(0, coordinates)
    log_root = xp.log(xp.expm1(scale * positive))
    log_slope = scale * positive - log_root + coordinates - positive
    return 2 * log_root, log_slope.sum()


def coordinates_of(log_odds: Array, scale: Array) -> Array:
    positive = np.logaddexp(0, log_odds / 2) / scale
    return np.asarray(positive + np.log(-np.expm1(-positive)))
