"""The functions that a tape applies cell by cell. Each gives its value, and then its slopes."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from numba.core import cgutils
from numpy.polynomial import chebyshev
from scipy import special

from homewater.inference.gradients.lanes import LANES, Cells, Lanes, written

LOG_2_HIGH, LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
ROUNDER = 1.5 * 2**52  # adding it leaves a whole number in the lowest bits
ROUNDER_BITS, ROOT_HALF_BITS = np.array([ROUNDER, 0.5**0.5]).view(np.int64).tolist()
EXPM1_TERMS = [1 / math.factorial(n) for n in range(1, 14)]
LOG_TERMS = [2 / n for n in range(1, 23, 2)]
STIRLING_TERMS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188]
TAIL_TERMS = chebyshev.cheb2poly(
    chebyshev.chebinterpolate(lambda t: special.erfcx((8 / (t + 1) - 4) / 2**0.5) / 2, 22)
).tolist()

Pair = tuple[Lanes, Lanes]


def _series(x: Lanes, terms: list[Any]) -> Any:
    """From the constant up."""
    return reduce(lambda total, term: total * x + term, terms[::-1])


def _exp(x: Lanes) -> Pair:
    """Tiny results are 0."""
    rounded = x * (1 / LOG_2_HIGH) + ROUNDER
    rest = x - (rounded - ROUNDER) * LOG_2_HIGH - (rounded - ROUNDER) * LOG_2_LOW
    value = (_series(rest, EXPM1_TERMS) * rest + 1) * ((rounded.bits() + 1023) << 52).bits()
    value = x.pick(">", 709, math.inf, x.pick("<", -708, 0, value))
    return value, value


def _expm1(x: Lanes) -> Pair:
    _, slope = _exp(x)
    return x.builtin("fabs").pick(
        "<", LOG_2_HIGH / 2, _series(x, EXPM1_TERMS) * x, slope - 1
    ), slope


def _log(x: Lanes) -> Pair:
    """Tiny arguments are 0."""
    exponent = (x.bits() - ROOT_HALF_BITS) >> 52
    near_1, power = (x.bits() - (exponent << 52)).bits(), (exponent + ROUNDER_BITS).bits() - ROUNDER
    ratio = (near_1 - 1) / (near_1 + 1)
    value = power * LOG_2_HIGH + (_series(ratio * ratio, LOG_TERMS) * ratio + power * LOG_2_LOW)
    usual, unusual = x.pick("<", math.inf, value, x), x.pick(">=", 0, -math.inf, math.nan)
    return x.pick(">", 2.3e-308, usual, unusual), 1 / x


def _log1p(x: Lanes) -> Pair:
    """What rounding takes from the sum is put back."""
    value, slope = _log(rounded := 1 + x)
    return value + (x - (rounded - 1)) * slope, slope


def _softplus(x: Lanes) -> Pair:
    small, _ = _exp(0 - x.builtin("fabs"))
    value, slope = _log1p(small)
    return x.pick("<", 0, 0, x) + value, x.pick("<", 0, small, 1) * slope


def _log_gamma(x: Lanes) -> Pair:
    """For x > 0, to about 1e-11: Stirling's series at x + 6."""
    u, y = x * (x + 5), x + 6
    product, d_product = u * (u + 4) * (u + 6), (2 * x + 5) * (u * (3 * u + 20) + 24)
    (log_y, per_y), (log_product, per_product) = _log(y), _log(product)
    slopes, u = [(2 * n + 1) * term for n, term in enumerate(STIRLING_TERMS)], per_y * per_y
    value = (y - 0.5) * log_y - y + per_y * _series(u, STIRLING_TERMS) + math.log(2 * math.pi) / 2
    slope = log_y - per_y * 0.5 - u * _series(u, slopes)
    return value - log_product, slope - d_product * per_product


def _normal_below(x: Lanes) -> Pair:
    """To about 1e-14. The tail is the density times a smooth function of 1 / (4 + |x|)."""
    height, _ = _exp(x * x * -0.5)
    tail = height * _series(8 / (4 + x.builtin("fabs")) - 1, TAIL_TERMS)
    return x.pick("<", 0, tail, 1 - tail), height * (2 * math.pi) ** -0.5


def _quotient(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    inverse = 1 / b
    return a * inverse, inverse, (0 - a * inverse) * inverse


def softplus(x: Any) -> Any:
    return np.logaddexp(0, x)


def positive_part(x: Any) -> Any:
    return np.maximum(0, x)


# By what does the same to known numbers. A step's kind is its place here.
FUNCTIONS: dict[Callable[..., Any], Callable[..., tuple[Lanes, ...]]] = {
    np.multiply: lambda a, b: (a * b, b, a),
    np.divide: _quotient,
    np.exp: _exp,
    np.expm1: _expm1,
    np.log: _log,
    np.log1p: _log1p,
    np.square: lambda x: (x * x, 2 * x),
    np.sqrt: lambda x: (x.builtin("sqrt"), 0.5 / x.builtin("sqrt")),
    softplus: _softplus,
    positive_part: lambda x: (x.pick("<", 0, 0, x), x.pick("<", 0, 0, 1)),
    special.gammaln: _log_gamma,
    special.ndtr: _normal_below,
}


@written
def apply(builder: Any, kind: Any, inputs: Cells, made: Cells, slope: Cells, count: Any) -> None:
    """To `count` cells. A second input, and its slope, lie that far after the first."""
    for number, function in enumerate(FUNCTIONS.values()):
        with (
            builder.if_then(builder.icmp_signed("==", kind, kind.type(number))),
            cgutils.for_range_slice(builder, count.type(0), count, count.type(LANES)) as (first, _),
        ):
            places = [first, builder.add(first, count)][: function.__code__.co_argcount]
            made[first], *slopes = function(*(inputs[place] for place in places))
            for place, one in zip(places, slopes, strict=True):
                slope[place] = one
