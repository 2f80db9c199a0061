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

    def stretched(
        point: Array, centre: Array, scale: Array, directions: Array, factors: Array
    ) -> tuple[Array, Array]:
        value, gradient = graph(centre + scale * along(point, directions, factors))
        return value, along(scale * gradient, directions, factors)

    example = flatten(target, start)
    unchanged = Stretch.identity(len(example))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaWarning)  # about what it cannot cache
        # PyTensor's own entry point holds the GIL, which would run the chains one at a time.
        released = numba.njit(stretched, nogil=True)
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
