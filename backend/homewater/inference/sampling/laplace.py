"""Where to centre a whitening: the parameters that are best once the states are integrated out.

That is the estimate that SAM gives, but for the priors.
"""

import numpy as np
from scipy import linalg, optimize

from homewater.arrays import Array
from homewater.inference.gradients.flat import flatten, kernel_of, unflatten
from homewater.inference.gradients.native import Kernel, in_model
from homewater.inference.posterior import Point, Target
from homewater.inference.sampling.whitening import Errors, Whitening, whitened

MOST_ROUNDS = 40
MOST_MOVE = 0.7  # of a parameter in one round, since the errors are linear only nearby
SETTLED = 0.02  # no coordinate moved further
NEARLY_BEST = 50  # what the states may have gained in a round, for the parameters to move too
WIDEST = 1.5  # SD of the parameters in any direction
NUDGE = 1e-4


def mode_of(target: Target) -> Point:
    assert target.states
    start = target.start(np.random.default_rng(0))
    whitening = at_mode(kernel_of(target, [start]), Errors(target.states), flatten(start))
    return unflatten(whitening.centre, start)


def at(density: Kernel, errors: Errors, centre: Array) -> Whitening:
    whitening = errors.whitening(density, centre)
    return whitening._replace(spread=_spread(whitened(whitening), len(errors.parameters)))


def at_mode(density: Kernel, errors: Errors, centre: Array) -> Whitening:
    count = len(errors.parameters)
    for _ in range(MOST_ROUNDS):
        whitening = errors.whitening(density, centre)
        kernel = whitened(whitening)
        moved, gain = _uphill(density, centre, _best_states(kernel, np.zeros(count)))
        if gain is not None and gain < NEARLY_BEST:
            moved = _best_states(kernel, _best(kernel, count))
        if np.abs(moved - centre).max() < SETTLED:
            break
        centre = moved
    return whitening._replace(spread=_spread(kernel, count))


def _marginal(parameters: Array, kernel: Kernel) -> tuple[float, Array]:
    """Minus Laplace's approximation to their log density, with its slopes."""
    value, slopes = kernel(np.pad(parameters, (0, len(kernel.own.states))))
    if not np.isfinite(value):
        return 1e100, np.zeros(len(parameters))
    return -value, -slopes[: len(parameters)]


def _best_states(kernel: Kernel, parameters: Array) -> Array:
    return in_model(kernel, np.pad(parameters, (0, len(kernel.own.states))))


def _uphill(density: Kernel, centre: Array, goal: Array) -> tuple[Array, float | None]:
    """As far towards the goal as helps, and the gain if that is all the way."""
    level = density(centre)[0]
    for halvings in range(20):
        moved = centre + (goal - centre) / 2**halvings
        if (gain := density(moved)[0] - level) > -1:
            return moved, None if halvings else gain
    return centre, None


def _best(kernel: Kernel, count: int) -> Array:
    bounds, options = [(-MOST_MOVE, MOST_MOVE)] * count, {"maxiter": 60, "maxcor": 30}
    found = optimize.minimize(
        _marginal, np.zeros(count), (kernel,), "L-BFGS-B", True, bounds=bounds, options=options
    )
    return np.asarray(found.x)


def _spread(kernel: Kernel, count: int) -> Array:
    """A root of their covariance that keeps each coordinate as near to one parameter as can be."""
    here = _marginal(np.zeros(count), kernel)[1]
    curvature = (
        np.array([_marginal(NUDGE * one, kernel)[1] - here for one in np.eye(count)]) / NUDGE
    )
    values, vectors = linalg.eigh((curvature + curvature.T) / 2)
    covariance = vectors / np.maximum(np.abs(values), WIDEST**-2) @ vectors.T
    sd = np.sqrt(covariance.diagonal())
    values, vectors = linalg.eigh(covariance / sd / sd[:, None])
    return np.asarray(vectors * np.sqrt(np.abs(values)) @ vectors.T * sd)
