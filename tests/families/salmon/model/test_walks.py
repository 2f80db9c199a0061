"""The integrated Wishart, the covariances drawn afterwards, and the walks run on."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.model.reversion import Reversion
from homewater.families.salmon.model.survival_and_maturation import Walk, WalkEnd


def test_integrated_wishart_matches_averaging_over_its_prior():
    rng = np.random.default_rng(0)
    config = SalmonConfig(wishart_scale=0.5)
    precisions = stats.wishart(2, np.eye(2) / 0.5).rvs(400_000, random_state=rng)
    log_dets = np.linalg.slogdet(precisions)[1]
    gaps, closed_forms = [], []
    for spread in (0.1, 0.4, 0.8):
        walk = rng.normal(0, spread, (5, 2)).cumsum(axis=0)
        steps = np.diff(walk, axis=0)
        likelihoods = (
            len(steps) / 2 * log_dets - np.einsum("ti,dij,tj->d", steps, precisions, steps) / 2
        )
        averaged = logsumexp(likelihoods)
        closed_forms.append(Walk(walk, 5).log_density(np, 2, config))
        gaps.append(closed_forms[-1] - averaged)
    assert np.ptp(closed_forms) > 3
    assert np.ptp(gaps) < 0.03


@pytest.mark.parametrize(("covariance", "freedom"), [("full", 3), ("diagonal", 1)])
def test_drawn_precisions_have_the_moments_of_the_conditional_wishart(covariance, freedom):
    rng = np.random.default_rng(1)
    walk = (rng.normal(size=(12, 3)) @ [[0.5, 0.4, 0], [0, 0.3, 0], [0, 0, 0.8]]).cumsum(axis=0)
    steps = np.diff(walk, axis=0)
    scatter = np.eye(3) + steps.T @ steps
    scale = np.linalg.inv(scatter if covariance == "full" else np.diag(np.diag(scatter)))
    expected = stats.wishart(freedom + len(steps), scale)
    config = SalmonConfig(covariance=covariance)
    precisions = np.linalg.inv([Walk(walk, 12).draw_covariance(config, rng) for _ in range(20_000)])
    assert (
        np.abs(precisions.mean(axis=0) - expected.mean()) < 4 * np.sqrt(expected.var() / 20_000)
    ).all()
    np.testing.assert_allclose(np.diag(precisions.var(axis=0)), np.diag(expected.var()), rtol=0.06)


def test_a_forecast_takes_the_steps_that_the_density_would_find_in_it():
    past, reversion = np.random.default_rng(2).normal(size=(7, 2)), Reversion(0.4, 5.0)
    end = Walk(past, 7, reversion).end(np.array([[0.3, 0.1], [0.1, 0.2]]))
    end = WalkEnd(7, **{part: values[None] for part, values in end.items()})
    path = [(end := end.next(np.random.default_rng(year))).logit[0] for year in range(4)]
    drawn = [end.cholesky[0] @ np.random.default_rng(year).normal(size=2) for year in range(4)]
    np.testing.assert_allclose(Walk(np.r_[past, path], 11, reversion).steps(np)[-4:], drawn)


def test_a_reverting_step_by_hand():
    """With a memory of 2 years the weights halve: the mean of 0, 0 and 7 is 4."""
    steps = Walk(np.array([[0.0], [0], [7], [6]]), 4, Reversion(0.5, 2.0)).steps(np)
    np.testing.assert_allclose(steps.ravel(), [0, 7, 6 - (7 + 4) / 2])
