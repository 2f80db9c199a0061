"""Logistic and normal regression on factors. Rows with the same levels are fitted as one cell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse, special

from homewater.arrays import Array

# So slight that it only stops a level with no zeros, whose logit is infinite, at about 25.
RIDGE = 1e-9
MOST_STEPS, SETTLED = 100, 1e-10


class Regression(NamedTuple):
    coefficients: Array
    covariance: Array


def design(codes: Sequence[Array], sizes: Sequence[int]) -> sparse.csr_array:
    """A column for every level of every factor, so it is not of full rank."""
    columns = np.column_stack(codes) + np.cumsum([0, *sizes[:-1]])
    starts = np.arange(len(columns) + 1) * len(sizes)
    shape = len(columns), sum(sizes)
    return sparse.csr_array((np.ones(columns.size), columns.ravel(), starts), shape)


def estimable(cells: sparse.csr_array) -> Array:
    """Orthonormal columns that span the combinations of levels which these cells determine."""
    values, vectors = linalg.eigh(_crossed(cells, np.ones(cells.shape[0])))
    return np.asarray(vectors[:, values > 1e-11 * values[-1]])


def normal(cells: sparse.csr_array, basis: Array, counts: Array, sums: Array) -> Regression:
    """The covariance is for a residual variance of 1."""
    covariance = basis @ linalg.inv(basis.T @ _crossed(cells, counts) @ basis) @ basis.T
    return Regression(covariance @ (cells.T @ sums), covariance)


def logistic(cells: sparse.csr_array, basis: Array, trials: Array, successes: Array) -> Regression:
    """By Newton's method, halving any step that does not improve the fit."""

    def fit_of(point: Array) -> float:
        logits = cells @ (basis @ point)
        failed = (trials - successes) @ special.log_expit(-logits)
        return float(successes @ special.log_expit(logits) + failed - RIDGE * point @ point / 2)

    point, ridge = np.zeros(basis.shape[1]), RIDGE * np.eye(basis.shape[1])
    for _ in range(MOST_STEPS):
        logits = cells @ (basis @ point)
        p, q = special.expit(logits), special.expit(-logits)
        curvature = linalg.cho_factor(basis.T @ _crossed(cells, trials * p * q) @ basis + ridge)
        slope = basis.T @ (cells.T @ (successes * q - (trials - successes) * p)) - RIDGE * point
        step, before = linalg.cho_solve(curvature, slope), fit_of(point)
        if slope @ step < SETTLED:
            return Regression(basis @ (point + step), basis @ linalg.cho_solve(curvature, basis.T))
        while fit_of(point + step) < before - 1e-12 * abs(before):
            step /= 2
        point += step
    raise ArithmeticError("the logistic regression did not settle")


def _crossed(cells: sparse.csr_array, weights: Array) -> Array:
    return np.asarray((cells.T @ cells.multiply(weights[:, None])).toarray())
