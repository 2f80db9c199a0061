"""The whitened and the bent coordinates leave the posterior as it was."""

import numpy as np
import pytest
from scipy import stats

from homewater.families.age.target import build
from homewater.inference.gradients.flat import flatten, kernel_of
from homewater.inference.gradients.native import in_model
from homewater.inference.normals import Normals, with_known_sd
from homewater.inference.posterior import Quantity, Report, States, Target
from homewater.inference.sampling import laplace
from homewater.inference.sampling.bend import bend_for, bent
from homewater.inference.sampling.sampler import sample
from homewater.inference.sampling.whitening import Errors, whitened
from homewater.inference.settings import SamplerSettings
from homewater.inference.summaries.rhat_and_ess import rhat_and_ess
from tests.support import age_stock

SMALL = {"first_year": 2009, "plus_group": 3, "fbar": [2, 3], "correlated_indices": True}
STOCKS = {
    "a curve": {"recruitment": "ricker", "survival_sd": "estimated", "f_correlation": "equal"},
    "projected": {"recruitment": "random-walk", "survival_sd": 0.02, "fishing": "separable"},
}


@pytest.fixture(scope="module", params=STOCKS.values(), ids=STOCKS)
def kernels(request):
    target, rng = build(age_stock.stock(**SMALL, **request.param)[0]), np.random.default_rng(0)
    density = kernel_of(target, [start := target.start(rng)])
    whitening = laplace.at_mode(density, Errors(target.states), flatten(start))
    bend = bend_for(whitening, rng)
    assert np.abs(bend.shifts).max() > 0.01
    points = rng.normal(size=(2, len(whitening.centre))) / 2
    return density, {"whitened": whitened(whitening), "bent": bent(bend)}, points


def slopes_of(function, point):
    nudges = 1e-5 * np.eye(len(point))
    return np.array([(function(point + h) - function(point - h)) / 2e-5 for h in nudges])


@pytest.mark.parametrize("name", ["whitened", "bent"])
def test_the_gradient_is_that_of_differences(kernels, name):
    _, changed, (point, _) = kernels
    expected = slopes_of(lambda at: changed[name](at)[0], point)
    assert changed[name](point)[1] == pytest.approx(expected, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("name", ["whitened", "bent"])
def test_the_density_gains_the_log_jacobian_up_to_a_constant(kernels, name):
    density, changed, points = kernels
    kernel = changed[name]
    gained = [kernel(point)[0] - density(in_model(kernel, point))[0] for point in points]
    volumes = [np.linalg.slogdet(slopes_of(lambda x: in_model(kernel, x), p))[1] for p in points]
    assert np.ptp(gained) > 0.01
    assert np.ptp(np.subtract(gained, volumes)) < 1e-5


def test_a_point_beyond_all_range_leaves_nothing_behind(kernels):
    _, changed, (point, _) = kernels
    value, gradient = changed["bent"](point)
    for scale in (30, 1e3, 1e9, np.nan):
        changed["bent"](scale * point)
        assert changed["bent"](point)[0] == value
        np.testing.assert_array_equal(changed["bent"](point)[1], gradient)


YEARS, NOISE, FIRST_SD, STEP_GUESS = 30, 0.5, 2.0, 0.2
SEEN = np.sin(np.arange(YEARS) / 5) + np.random.default_rng(0).normal(0, NOISE, YEARS)


def noisy_walk():
    """The SD of its steps is unknown, and small values of it make a funnel."""

    def normals(point, xp=np):
        x, sd = point["x"], xp.exp(point["log_sd"])
        return [
            with_known_sd(x[:1], 1, FIRST_SD),
            Normals(x[1:] - x[:-1], np.zeros(YEARS - 1, int), [1 / sd]),
            with_known_sd(SEEN - x, YEARS, NOISE),
        ]

    def log_density(xp, point):
        prior = -((point["log_sd"] - np.log(STEP_GUESS)) ** 2).sum() / 2
        return prior + sum(one.log_density(xp) for one in normals(point, xp))

    def report(draws, _):
        both = np.concatenate([draws["log_sd"], draws["x"]], axis=2)
        return Report([Quantity("all", both, list(map(str, range(YEARS + 1))))], {})

    return Target(
        log_density,
        start=lambda rng: {"x": rng.normal(size=YEARS), "log_sd": rng.normal(-1, 0.1, 1)},
        report=report,
        states=States({"x": np.arange(YEARS), "log_sd": np.array([-1])}, normals),
    )


def exact_moments():
    """The mean and the variance of the log SD and of each state, by quadrature over the first."""
    weights, means, variances = [], [], []
    for log_sd in np.linspace(-7, 2, 181):
        prior = FIRST_SD**2 + np.exp(2 * log_sd) * np.minimum.outer(range(YEARS), range(YEARS))
        of_seen = prior + NOISE**2 * np.eye(YEARS)
        gain = np.linalg.solve(of_seen, prior).T
        likelihood = stats.multivariate_normal(cov=of_seen).pdf(SEEN)
        weights.append(likelihood * stats.norm.pdf(log_sd, np.log(STEP_GUESS)))
        means.append([log_sd, *gain @ SEEN])
        variances.append([0, *(prior - gain @ prior).diagonal()])
    mean = np.average(means, axis=0, weights=weights)
    return mean, np.average(variances + (means - mean) ** 2, axis=0, weights=weights)


def test_a_linear_model_with_an_unknown_sd_has_its_exact_posterior():
    settings = SamplerSettings(tune=200, draws=4000, max_doublings=0)
    sampled = sample(noisy_walk(), settings, 1, lambda _: None)
    draws, (mean, variance) = sampled.report.quantities[0].values, exact_moments()
    assert sampled.convergence.converged
    assert sampled.convergence.min_ess_bulk > 2000
    for values, expected in [(draws, mean), ((draws - mean) ** 2, variance)]:
        error = values.std(axis=(0, 1)) / np.sqrt(rhat_and_ess(values)[1])
        gaps = (values.mean(axis=(0, 1)) - expected) / error
        assert np.abs(gaps).max() < stats.norm.isf(0.0005 / len(gaps))
