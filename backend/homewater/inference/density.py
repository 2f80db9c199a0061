"""A PyMC model's log density and gradient as one function of a flat vector."""

import warnings

import numba
import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.pytensorf import join_nonshared_inputs
from pytensor.compile.mode import Mode

from homewater.arrays import Array
from homewater.inference.posterior import Density, Point, Target


def flatten(target: Target, point: Point) -> Array:
    return np.concatenate([point[value.name].ravel() for value in target.model.value_vars])


def compiled_by_pymc(target: Target, start: Point) -> Density:
    model = target.model
    [logp], flat = join_nonshared_inputs(start, [model.logp()], model.value_vars)
    function = pytensor.function([flat], [logp, pt.grad(logp, flat)], mode="NUMBA")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", numba.NumbaWarning)  # about what it cannot cache
        # PyTensor's own entry point holds the GIL, which would run the chains one at a time.
        released = numba.njit(function.vm.jit_fn.py_func, nogil=True)
        released(flatten(target, start))

    def density(point: Array) -> tuple[float, Array]:
        value, gradient = released(np.array(point))
        return float(value), gradient

    return density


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
