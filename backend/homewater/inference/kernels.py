"""Building blocks for densities that are written out for numba."""

import hashlib
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from homewater.arrays import Array

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """For loops that allocate nothing. Counting references would take most of their time."""
    return _jit(
        function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True
    )


def allocating(function: Function) -> Function:
    """For the outer functions. Without the GIL, chains run in parallel."""
    return _cached(function, nogil=True)


def brief(function: Function) -> Function:
    """For outer functions that take microseconds, which is less than handing over the GIL."""
    return _cached(function, nogil=False)


def _cached(function: Function, nogil: bool) -> Function:
    # numba watches this function's own file only; its name must change with the files it calls.
    sources = [*sorted(Path(inspect.getfile(function)).parent.glob("*.py")), Path(__file__)]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    try:
        return _jit(function, nogil=nogil, cache=True, _nrt=True)
    except RuntimeError:  # there is nowhere to write a cache
        return _jit(function, nogil=nogil, _nrt=True)


def bound(function: Any, example: Array, *fixed: Any) -> Callable[[Array], Any]:
    """A function of the point alone. Looking up the types at each call would hold the GIL."""
    entry = function.compile(tuple(numba.typeof(argument) for argument in (example, *fixed)))
    return lambda point: entry(np.ascontiguousarray(point, dtype=float), *fixed)


def _jit(function: Function, **options: bool) -> Function:
    # These liberties keep NaN, by which an impossible point is recognised.
    liberties = {"reassoc", "contract", "arcp"}
    return cast(Function, numba.njit(function, error_model="numpy", fastmath=liberties, **options))


@compiled
def log_gamma(x: float) -> tuple[float, float]:
    """log Γ(x) and its derivative, for x > 0, to about 1e-11: Stirling's series at x + 6."""
    product, d_product = 1.0, 0.0
    for step in range(6):
        product, d_product = product * (x + step), d_product * (x + step) + product
    y = x + 6
    log_y, per_y = math.log(y), 1 / y
    u = per_y * per_y
    series = per_y * (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188))))
    d_series = u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))))
    value = (y - 0.5) * log_y - y + math.log(math.sqrt(2 * math.pi) / product) + series
    return value, log_y - per_y / 2 - d_series - d_product / product


@compiled
def eliminate(matrix: Array, right: Array) -> float:
    """Replace `right` by matrix⁻¹ right, and return log det. Spoils the (SPD) matrix."""
    size, width = right.shape
    log_det = 0.0
    for pivot in range(size):
        log_det += math.log(matrix[pivot, pivot])
        for row in range(size):
            if row != pivot and matrix[row, pivot] != 0:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                _subtract(matrix[row], matrix[pivot], factor)
                _subtract(right[row], right[pivot], factor)
    for row in range(size):
        for column in range(width):
            right[row, column] /= matrix[row, row]
    return log_det


@compiled
def _subtract(target: Array, source: Array, factor: float) -> None:
    for column in range(len(target)):
        target[column] -= factor * source[column]
