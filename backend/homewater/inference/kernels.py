"""Building blocks for densities that are written out for numba."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from homewater.arrays import Array

Function = TypeVar("Function", bound=Callable[..., Any])

# These liberties keep NaN, by which an impossible point is recognised.
LIBERTIES = {"reassoc", "contract", "arcp"}
LOG_2_HIGH, LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
ROUNDER = 1.5 * 2**52  # adding it leaves a whole number in the lowest bits
ROOT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))
EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
LOG_SERIES = tuple(2 / n for n in range(21, 0, -2))


def compiled(function: Function) -> Function:
    """For loops that allocate nothing. Counting references would take most of their time."""
    return _jit(function, _nrt=False, forceinline=True, fastmath=LIBERTIES)


def allocating(function: Function) -> Function:
    return _jit(function, _nrt=True)


def _in_order(function: Function) -> Function:
    return _jit(function, _nrt=False, forceinline=True, fastmath={"contract"})


def _jit(function: Function, **options: Any) -> Function:
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, error_model="numpy", **unwrapped, **options))


@_in_order
def exp(x: float) -> float:
    """As math.exp, but a loop of these can use vector instructions. Tiny results are 0."""
    rounded = np.float64(x / LOG_2_HIGH + ROUNDER)
    rest = x - (rounded - ROUNDER) * LOG_2_HIGH - (rounded - ROUNDER) * LOG_2_LOW
    series = 0.0
    for term in EXP_SERIES:
        series = series * rest + term
    value: float = series * np.int64((rounded.view(np.int64) + 1023) << 52).view(np.float64)
    return math.inf if x > 709 else 0.0 if x < -708 else value


@_in_order
def log(x: float) -> float:
    """As math.log, but a loop of these can use vector instructions. Tiny arguments are 0."""
    bits = np.float64(x).view(np.int64)
    power = (bits - ROOT_HALF_BITS) >> 52
    near_1 = np.int64(bits - (power << 52)).view(np.float64)
    ratio, series = (near_1 - 1) / (near_1 + 1), 0.0
    for term in LOG_SERIES:
        series = series * (ratio * ratio) + term
    value: float = power * LOG_2_HIGH + (series * ratio + power * LOG_2_LOW)
    usual = value if x < math.inf else x
    return usual if x > 2.3e-308 else -math.inf if x >= 0 else math.nan


@compiled
def log_gamma(x: float) -> tuple[float, float]:
    """log Γ(x) and its derivative, for x > 0, to about 1e-11: Stirling's series at x + 6."""
    product, d_product = 1.0, 0.0
    for step in range(6):
        product, d_product = product * (x + step), d_product * (x + step) + product
    y = x + 6
    log_y, per_y = log(y), 1 / y
    u = per_y * per_y
    series = per_y * (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188))))
    d_series = u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))))
    value = (y - 0.5) * log_y - y + log(math.sqrt(2 * math.pi) / product) + series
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
