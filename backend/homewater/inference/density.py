"""A PyMC model's log density and gradient as one function of a flat vector."""

import warnings
from collections.abc import Callable
from functools import partial

import numba
import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.pytensorf import join_nonshared_inputs
from pytensor.compile.mode import Mode

from homewater.arrays import Array
from homewater.inference.kernels import bound, brief
from homewater.inference.posterior import Density, Point, Target
from homewater.inference.stretch import Stretch, stretched_along


def flatten(target: Target, point: Point) -> Array:
    return np.concatenate([point[value.name].ravel() for value in target.model.value_vars])


def compiled_by_pymc(target: Target, start: Point) -> Callable[[Stretch | None], Density]:
    """The density in the coordinates of any stretch, from one compilation."""
    model = target.model
    [logp], flat = join_nonshared_inputs(start, [model.logp()], model.value_vars)
    graph = pytensor.function([flat], [logp, pt.grad(logp, flat)], mode="NUMBA").vm.jit_fn
    along = numba.njit(stretched_along, fastmath={"reassoc", "contract"})

    def inside(
        point: Array, centre: Array, scale: Array, directions: Array, factors: Array
    ) -> tuple[Array, Array]:
        value, gradient = graph(centre + scale * along(point, directions, factors))
        return value, along(scale * gradient, directions, factors)

    example = flatten(target, start)
    unchanged = Stretch.identity(len(example))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaWarning)  # about what it cannot cache
        # PyTensor's own entry point holds the GIL, which would run the chains one at a time.
        released = numba.njit(inside, nogil=True)
        released(example, *unchanged)

    def density(stretch: Stretch, point: Array) -> tuple[float, Array]:
        value, gradient = released(np.array(point), *stretch)
        return float(value), gradient

    return lambda stretch: partial(density, stretch or unchanged)


def checked_against_pymc(target: Target, density: Density, points: list[Point]) -> Density:
    """Refuse to sample a hand-written density that is not the model's."""
    model = target.model
    with pytensor.config.change_flags(cxx=""):
        uncompiled = pytensor.function(model.value_vars, model.logp(), mode=Mode("py", None))
        for point in points:
            expected = float(uncompiled(*(point[value.name] for value in model.value_vars)))
            found = density(flatten(target, point))[0]
            if not np.isclose(found, expected, rtol=1e-9, atol=1e-6):
                raise RuntimeError(
                    f"The fast density gives {found!r} where the PyMC model gives {expected!r}. "
                    'Please report this; sampler.gradient = "pymc" avoids it.'
                )
    return density


def stretched(density: Density, stretch: Stretch | None) -> Density:
    """A hand-written density in the stretch's coordinates."""
    if stretch is None:
        return density
    centre, scale, directions, factors = stretch
    # Both maps have the form offset + after × stretch(before × vector).
    ones, zeros = np.ones(len(centre)), np.zeros(len(centre))
    to_model = bound(_mapped, centre, np.array([ones, scale, centre]), directions, factors)
    from_model = bound(_mapped, centre, np.array([scale, ones, zeros]), directions, factors)

    def wrapped(point: Array) -> tuple[float, Array]:
        value, gradient = density(to_model(point))
        return value, from_model(gradient)

    return wrapped


@brief
def _mapped(vector: Array, terms: Array, directions: Array, factors: Array) -> Array:
    size = len(vector)
    result = np.empty(size)
    for n in range(size):
        result[n] = terms[0, n] * vector[n]
    for row in range(len(factors)):  # being orthogonal, they can be stretched one at a time
        along = 0.0
        for n in range(size):
            along += directions[row, n] * result[n]
        for n in range(size):
            result[n] += along * (factors[row] - 1) * directions[row, n]
    for n in range(size):
        result[n] = terms[2, n] + terms[1, n] * result[n]
    return result
