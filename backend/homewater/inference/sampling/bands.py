"""The Cholesky factor of a band matrix, solves with it, and the slopes through it.

A band is flat, with a column in each `width + LANES` cells: `width` from the diagonal down, and
then zeros. `width` columns of zeros come before the first. A vector ends in as many zeros.
"""

import math
from typing import Any

from numba.core import cgutils

from homewater.arrays import Array
from homewater.inference.gradients.lanes import FLOATS, LANES, Cells, Lanes, written
from homewater.inference.gradients.loops import compiled, dot


def place_in_band(column: Any, width: int) -> Any:
    """Of its diagonal cell."""
    return (column + width) * (width + LANES)


def place_in_slopes(column: Any, width: int) -> Any:
    """Slopes have a whole row in each `2 * width` cells, with the diagonal in the middle."""
    return (2 * column + 1) * width


@compiled
def factorise(band: Array, inverse: Array, width: int) -> float:
    """In place. Gives the factor's log determinant, and 1 over its diagonal in `inverse`."""
    stride, total, product = width + LANES, 0.0, 1.0
    for column in range(len(inverse)):
        at = (column + width) * stride
        for lane in range(0, width, LANES):
            count = width - 1 - lane  # of the earlier columns that reach these rows
            first, step = at - count * (stride - 1), stride - 1
            _subtract(band, at + lane, band, first, step, band, first + lane, step, count)
        inverse[column] = 1 / math.sqrt(band[at])
        for lane in range(0, width, LANES):
            _scale(band, at + lane, band, at + lane, inverse[column:])
        product *= band[at]
        if column % LANES == 0:  # a logarithm for every column would take longer than the rest
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@compiled
def solve(band: Array, inverse: Array, width: int, vector: Array) -> None:
    """By the factor, in place."""
    for column in range(len(inverse)):
        at, value = (column + width) * (width + LANES), vector[column] * inverse[column]
        vector[-1] = value
        for lane in range(0, width, LANES):
            _subtract(
                vector, column + 1 + lane, vector, len(vector) - 1, 0, band, at + 1 + lane, 0, 1
            )
        vector[column] = value
    vector[-1] = 0.0


@compiled
def solve_transposed(band: Array, inverse: Array, width: int, vector: Array) -> None:
    for column in range(len(inverse) - 1, -1, -1):
        at = (column + width) * (width + LANES) + 1
        later = dot(band[at + 1 : at + 1 + width], vector[column + 2 :])
        vector[column] = (vector[column] - later - band[at] * vector[column + 1]) * inverse[column]


@compiled
def slopes_through(
    band: Array, inverse: Array, width: int, long: Array, short: Array, slopes: Array
) -> None:
    """Of a value with respect to the matrix, with those on the diagonal doubled.

    Its slope with respect to the factor is minus the product of `long`ᵀ and `short`, each two rows
    of one length, and it also has minus the factor's log determinant in it.
    """
    length = len(long) // 2
    for column in range(len(inverse) - 1, -1, -1):
        at, own = (column + width) * (width + LANES), (2 * column + 1) * width
        diagonal = -long[column] * short[column] - long[length + column] * short[length + column]
        far, step = own + (width - 1) * (2 * width - 1), 1 - 2 * width
        for lane in range(0, width, LANES):
            _scale(slopes, own + lane, band, 0, inverse)  # by a column of zeros
            _subtract(slopes, own + lane, short, column, length, long, column + lane, length, 2)
            _subtract(
                slopes, own + lane, band, at + width - 1, -1, slopes, far + lane, step, width - 1
            )
            _scale(slopes, own + lane, slopes, own + lane, inverse[column:])
        for down in range(1, width):
            slopes[own - down * step] = slopes[own + down]
            diagonal -= slopes[own + down] * band[at + down]
        slopes[own] = (diagonal - inverse[column]) * inverse[column]


@written
def _subtract(builder: Any, target: Cells, at: Any, weights: Cells, *rest: Any) -> None:
    """From the lanes at `at`: the sum over `count` terms of a weight times some lanes of `rows`."""
    first_weight, weight_step, rows, first_row, row_step, count = rest
    total = cgutils.alloca_once(builder, FLOATS)
    builder.store(target[at].value, total)
    with cgutils.for_range(builder, count) as term:
        weight = weights.in_every_lane(
            builder.add(first_weight, builder.mul(term.index, weight_step))
        )
        lanes = rows[builder.add(first_row, builder.mul(term.index, row_step))]
        builder.store((Lanes(builder, builder.load(total)) - weight * lanes).value, total)
    target[at] = Lanes(builder, builder.load(total))


@written
def _scale(_: Any, target: Cells, at: Any, source: Cells, first: Any, factor: Cells) -> None:
    target[at] = source[first] * factor.in_every_lane(at.type(0))
