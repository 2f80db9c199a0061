"""Against dense linear algebra."""

import numba
import numpy as np
import pytest

from homewater.inference.gradients.lanes import LANES
from homewater.inference.sampling import bands

pytestmark = pytest.mark.parametrize(
    ("size", "width"), [(1, LANES), (5, LANES), (21, LANES), (13, 2 * LANES), (60, 3 * LANES)]
)


def from_python(loop):
    """The loops are compiled for each other alone, and a direct call would crash."""
    return numba.njit(lambda *given: loop(*given))


factorise, solve, solve_transposed, slopes_through = map(
    from_python, [bands.factorise, bands.solve, bands.solve_transposed, bands.slopes_through]
)


def cells(size, width):
    return [(row, col) for col in range(size) for row in range(col, min(col + width, size))]


def factorised(size, width):
    """A matrix that fills its band, its log determinant's half, and the arguments of a solve."""
    rng, root = np.random.default_rng(size), 2 * np.eye(size)
    for cell in cells(size, width):
        root[cell] += rng.uniform(-0.5, 0.5)
    matrix, inverse = root @ root.T, np.zeros(size)
    band = np.zeros(bands.place_in_band(size, width) + size + width + LANES)
    for row, column in cells(size, width):
        band[bands.place_in_band(column, width) + row - column] = matrix[row, column]
    return matrix, factorise(band, inverse, width), (band, inverse, width)


def test_the_factor_is_choleskys(size, width):
    matrix, log_determinant, (band, inverse, _) = factorised(size, width)
    root = np.linalg.cholesky(matrix)
    found = [band[bands.place_in_band(col, width) + row - col] for row, col in cells(size, width)]
    assert found == pytest.approx([root[cell] for cell in cells(size, width)], abs=1e-12)
    assert inverse == pytest.approx(1 / root.diagonal(), abs=1e-12)
    assert log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1] / 2, abs=1e-11)


def test_solves_leave_the_spare_cells_at_zero(size, width):
    matrix, _, factor = factorised(size, width)
    root, given = np.linalg.cholesky(matrix), np.random.default_rng(0).normal(size=size)
    for in_place, dense in [(solve, root), (solve_transposed, root.T)]:
        in_place(*factor, vector := np.pad(given, (0, width + LANES)))
        assert vector[:size] == pytest.approx(np.linalg.solve(dense, given), abs=1e-12)
        assert not vector[size:].any()


def test_the_slopes_through_the_factor_are_those_of_differences(size, width):
    matrix, _, factor = factorised(size, width)
    long, short = np.random.default_rng(0).normal(size=(2, 2, size))

    def value(cell, nudge):
        moved = matrix.copy()
        moved[cell] += nudge  # only the lower half is read
        root = np.linalg.cholesky(moved)
        return -(long.T @ short * root).sum() - np.log(root.diagonal()).sum()

    slopes = np.zeros(bands.place_in_slopes(size + width, width))
    padded = (np.pad(one, ((0, 0), (0, width + LANES))).ravel() for one in (long, short))
    slopes_through(*factor, *padded, slopes)
    for row, column in cells(size, width):
        expected = (value((row, column), 1e-5) - value((row, column), -1e-5)) / 2e-5
        found = slopes[bands.place_in_slopes(column, width) + row - column]
        assert found / (1 + (row == column)) == pytest.approx(expected, abs=1e-7)
