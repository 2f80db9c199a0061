"""Residuals of correlated errors, against a Cholesky factor."""

import numpy as np
import pytest
from scipy import linalg, stats

from homewater.inference.sources import Cells, Links, lognormal

# Two years, by age and then by year. The first has three ages, and the second two.
BEFORE, RHO = np.array([0, 1, 0, 1, 2]), np.array([0, 0, 0.8, 0.3, 0.5])
SD, MEAN = np.array([0.2, 0.5, 0.3, 0.4, 0.6]), np.linspace(1, 2, 5)
COVARIANCE = np.outer(SD, SD) * [
    [1, 0, 0.8, 0, 0.4],
    [0, 1, 0, 0.3, 0],
    [0.8, 0, 1, 0, 0.5],
    [0, 0.3, 0, 1, 0],
    [0.4, 0, 0.5, 0, 1],
]
LOGS, DRAWS = np.array([1.3, 0.6, 1.7, 2.4, 1.1]), 40_000


@pytest.fixture(scope="module")
def source():
    cells = Cells(list("aabbc"), np.array([1, 2, 1, 2, 1]), np.exp(LOGS))
    mean, links = np.tile(MEAN, (DRAWS, 1)), Links(BEFORE, np.tile(RHO, (DRAWS, 1)))
    return lognormal("Survey", "index", cells, mean, SD, np.random.default_rng(0), links)


def test_residuals_are_the_errors_solved_by_the_factor(source):
    expected = linalg.solve_triangular(np.linalg.cholesky(COVARIANCE), LOGS - MEAN, lower=True)
    assert source.standardised(source.values)[0] == pytest.approx(expected, abs=1e-12)


def test_the_terms_add_up_to_the_joint_likelihood(source):
    joint = stats.multivariate_normal(MEAN, COVARIANCE).logpdf(LOGS) - LOGS.sum()
    assert source.log_likelihood[0].sum() == pytest.approx(joint, abs=1e-11)
    assert source.log_likelihood_at_mean == pytest.approx(joint, abs=1e-9)


def test_replicates_have_the_correlation_and_their_residuals_have_none(source):
    errors = (source.replicates - MEAN) / SD
    assert np.cov(errors.T) == pytest.approx(COVARIANCE / np.outer(SD, SD), abs=0.03)
    assert np.cov(source.standardised(source.replicates).T) == pytest.approx(np.eye(5), abs=0.03)
