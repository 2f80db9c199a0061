"""Forecast scores against closed forms, and their errors against simulation."""

import numpy as np
import pytest
from scipy import stats

from homewater.inference.summaries import forecast_scores as scores

NORMAL = stats.norm.ppf(scores.POINTS)[None]


@pytest.mark.parametrize("z", [0, 0.7, -1.5, 4])
def test_crps_of_a_normal_forecast_is_that_of_gneiting_and_raftery(z):
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5
    assert scores.crps(2 * NORMAL, np.array([[2.0 * z]]))[0] == pytest.approx(2 * exact, rel=0.005)


def test_an_uncertain_outcome_is_covered_by_its_share_within_the_interval():
    outcomes = np.array([[-1.7, -1.6, 0.6, 0.7]])
    assert [scores.covered(NORMAL, outcomes, level)[0] for level in (0.5, 0.9)] == [0.25, 0.75]


def test_brier_score_by_hand():
    found = scores.brier(np.array([0.8, 0.8, 0.8]), np.array([1, 0, 0.5]))
    np.testing.assert_allclose(found, [0.04, 0.64, 0.34])


def test_the_yardstick_of_a_steady_rise_is_its_recent_mean_with_its_own_misses():
    years = np.arange(2000, 2008)
    points = scores.yardstick(years, years - 2000.0, 2009)
    # Two years on, it missed by 3 from a mean of three years, by 3.5 from four, and then by 4.
    spread = np.sqrt(np.mean(np.square([3, 3.5, 4, 4])))
    np.testing.assert_allclose(points, 5 + spread * stats.t(4).ppf(scores.POINTS))
    assert scores.yardstick(years[:6], np.ones(6), 2007) is None


@pytest.mark.parametrize("shared_by", ["river", "year"])
def test_the_error_of_a_mean_allows_for_what_scores_share(shared_by):
    rng, (year, river) = np.random.default_rng(0), np.indices((14, 8)).reshape(2, -1)
    found = []
    for _ in range(500):
        overlapping = np.convolve(rng.normal(size=16), np.ones(3), "valid") / np.sqrt(3)
        common = rng.normal(size=8)[river] if shared_by == "river" else overlapping[year]
        values = common + rng.normal(size=len(year))
        found.append((*dict(scores.mean_of(values, river, year)).values(), stats.sem(values)))
    means, errors, if_independent = np.array(found).T
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(means.std(), rel=0.2)
    assert if_independent.mean() < 0.4 * means.std()
