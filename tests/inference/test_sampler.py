"""The sampler on a posterior that is known in closed form."""

from dataclasses import replace

import numpy as np
import pymc as pm
import pytest

from homewater.inference.posterior import Quantity, Report, Target
from homewater.inference.sampler import sample
from homewater.inference.settings import SamplerSettings

MEAN, SD = np.array([1.0, -2.0]), np.array([0.5, 3.0])


def target():
    with pm.Model() as model:
        x = pm.Flat("x", shape=2)
        pm.Potential("normal", -(((x - MEAN) / SD) ** 2).sum() / 2)
    return Target(
        model,
        start=lambda rng: {"x": rng.normal(size=2)},
        report=lambda draws, _: Report([Quantity("x", draws["x"], ["a", "b"])], {}),
        fast_density=lambda x: (-(((x - MEAN) / SD) ** 2).sum() / 2, -(x - MEAN) / SD**2),
    )


def run(seed=1, on_progress=lambda _: None, **settings):
    return sample(target(), SamplerSettings(**settings), seed, on_progress)


def draws(sampled):
    return sampled.report.quantities[0].values


@pytest.mark.parametrize("changes", [{}, {"fast_density": None}], ids=["by hand", "by PyMC"])
def test_it_recovers_the_posterior(changes):
    sampled = sample(replace(target(), **changes), SamplerSettings(chains=3), 1, lambda _: None)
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

    def wall(x):
        return -(x**8).sum(), -8 * x**7

    with pm.Model() as model:
        pm.Potential("wall", -(pm.Flat("x", shape=2) ** 8).sum())
    steep = replace(target(), model=model, fast_density=wall)
    without, restarted = (
        sample(steep, SamplerSettings(max_restarts=most, **bold), 1, lambda _: None)
        for most in (0, 3)
    )
    assert not without.convergence.verdicts[-1].passed
    assert restarted.convergence.verdicts[-1].passed
    assert restarted.target_accept > without.target_accept == 0.5


def test_a_stretch_keeps_the_posterior_and_mixes_its_long_direction():
    """One direction, the level that all share, is 30 times as long as the others."""
    with pm.Model() as model:
        x = pm.Flat("x", shape=40)
        pm.Potential(
            "normal", -(((x - x.mean()) / 0.01) ** 2).sum() / 2 - ((x.mean() - 5) / 0.05) ** 2 / 2
        )
    ridge = Target(
        model,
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
    with pm.Model() as model:
        pm.Potential("modes", -((abs(pm.Flat("x", shape=2)) - 50) ** 2).sum() / 2)
    split = replace(
        target(),
        model=model,
        start=lambda rng: {"x": rng.normal(size=2) + rng.choice([-50, 50], 2)},
        fast_density=lambda x: (-((abs(x) - 50) ** 2).sum() / 2, np.sign(x) * 50 - x),
    )
    seen, settings = [], SamplerSettings(chains=8, tune=100, draws=50, max_doublings=1)
    sampled = sample(split, settings, 1, seen.append)
    assert (sampled.convergence.converged, max(one.restarts for one in seen)) == (False, 2)
    assert "second mode" in sampled.warnings[0]
    assert run().warnings == []
