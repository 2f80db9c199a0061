"""The sampler on a posterior that is known in closed form."""

from dataclasses import replace

import numpy as np
import pytest

from homewater.inference.posterior import Quantity, Report, Target
from homewater.inference.sampling.sampler import sample
from homewater.inference.settings import SamplerSettings

MEAN, SD = np.array([1.0, -2.0]), np.array([0.5, 3.0])


def target():
    return Target(
        lambda _, point: -(((point["x"] - MEAN) / SD) ** 2).sum() / 2,
        start=lambda rng: {"x": rng.normal(size=2)},
        report=lambda draws, _: Report([Quantity("x", draws["x"], ["a", "b"])], {}),
    )


def run(seed=1, on_progress=lambda _: None, **settings):
    return sample(target(), SamplerSettings(**settings), seed, on_progress)


def draws(sampled):
    return sampled.report.quantities[0].values


@pytest.mark.parametrize("gradient", ["fast", "pymc"])
def test_it_recovers_the_posterior(gradient):
    sampled = run(chains=3, gradient=gradient)
    assert sampled.convergence.converged
    assert draws(sampled).shape == (3, 1000, 2)
    assert (draws(sampled).mean(axis=(0, 1)) - MEAN) / SD == pytest.approx([0, 0], abs=0.1)
    assert draws(sampled).std(axis=(0, 1)) == pytest.approx(SD, rel=0.08)


def test_the_seed_alone_decides_the_draws():
    np.testing.assert_array_equal(draws(run(7)), draws(run(7)))
    assert not np.array_equal(draws(run(7)), draws(run(8)))


def test_an_unconverged_fit_runs_on_thinning_the_same_chains_until_its_budget_ends():
    seen = []
    short = run(draws=25, max_doublings=2, on_progress=seen.append)
    assert (short.convergence.converged, short.thinning) == (False, 4)
    assert [progress.doublings for progress in seen if progress.stage == "checking"] == [0, 1, 2]
    np.testing.assert_array_equal(draws(short), draws(run(draws=100, max_doublings=0))[:, 3::4])


def test_divergences_restart_the_chains_with_smaller_steps():
    bold = {"target_accept": 0.5, "max_doublings": 0}
    steep = replace(target(), log_density=lambda _, point: -(point["x"] ** 8).sum())
    without, restarted = (
        sample(steep, SamplerSettings(max_restarts=most, **bold), 1, lambda _: None)
        for most in (0, 3)
    )
    assert not without.convergence.verdicts[-1].passed
    assert restarted.convergence.verdicts[-1].passed
    assert restarted.target_accept > without.target_accept == 0.5


def test_a_stretch_keeps_the_posterior_and_mixes_its_long_direction():
    """One direction, the level that all share, is 30 times as long as the others."""

    def log_density(_, point):
        x = point["x"]
        return -(((x - x.mean()) / 0.01) ** 2).sum() / 2 - ((x.mean() - 5) / 0.05) ** 2 / 2

    ridge = Target(
        log_density,
        start=lambda rng: {"x": rng.normal(size=40)},
        report=lambda draws, _: Report([Quantity("x", draws["x"], list(map(str, range(40))))], {}),
        stretch=100,
    )
    sampled, plain = (
        sample(replace(ridge, stretch=on), SamplerSettings(max_doublings=0), 1, lambda _: None)
        for on in (True, False)
    )
    level = draws(sampled).mean(axis=2)
    assert sampled.convergence.min_ess_bulk > max(1000, 3 * plain.convergence.min_ess_bulk)
    assert (level.mean() - 5, level.std()) == pytest.approx((0, 0.05), abs=0.005)
    assert (draws(sampled) - level[..., None]).std() == pytest.approx(
        0.01 * np.sqrt(39 / 40), rel=0.03
    )


def test_chains_that_stay_apart_start_again_and_say_so():
    """Two modes that no chain can cross. Of eight chains, some start in each."""
    split = replace(
        target(),
        log_density=lambda xp, at: -((xp.maximum(at["x"], -at["x"]) - 50) ** 2).sum() / 2,
        start=lambda rng: {"x": rng.normal(size=2) + rng.choice([-50, 50], 2)},
    )
    seen, settings = [], SamplerSettings(chains=8, tune=100, draws=50, max_doublings=1)
    sampled = sample(split, settings, 1, seen.append)
    assert (sampled.convergence.converged, max(one.restarts for one in seen)) == (False, 2)
    assert "second mode" in sampled.report.warnings[0]
    assert run().report.warnings == []


def test_points_outside_the_support_are_never_drawn():
    """Beta(3, 4), whose density is NaN beyond 0 and 1."""
    bounded = replace(
        target(),
        log_density=lambda xp, at: (2 * xp.log(at["x"]) + 3 * xp.log(1 - at["x"])).sum(),
        start=lambda rng: {"x": rng.uniform(0.3, 0.6, 2)},
    )
    found = draws(sample(bounded, SamplerSettings(), 1, lambda _: None))
    assert 0 < found.min() < found.max() < 1
    assert (found.mean(), found.var()) == pytest.approx((3 / 7, 12 / (49 * 8)), rel=0.08)


def test_a_density_that_is_nowhere_finite_is_an_error():
    nowhere = replace(target(), log_density=lambda xp, at: xp.log(-(at["x"] ** 2)).sum())
    with pytest.raises(RuntimeError, match="gives nan"), np.errstate(invalid="ignore"):
        sample(nowhere, SamplerSettings(), 1, lambda _: None)
