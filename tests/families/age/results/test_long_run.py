"""The long run against yield per recruit, and against a simulation that is written apart."""

from functools import cache

import numpy as np
import pytest

from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.model.life_cycle import Luck
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.results.long_run import LongRun, scanned
from homewater.families.age.results.msy_points import MsyPoints
from homewater.families.age.results.posterior_state import chosen_draws
from homewater.families.age.results.simulator import Dynamics
from tests.support import age_stock
from tests.support.age_stock import BIOLOGY, SELECTIVITY

LATE_SPAWNING = BIOLOGY._replace(
    f_before_spawning=np.full(5, 0.3), m_before_spawning=np.full(5, 0.25)
)
CEILING = 20_000


def per_recruit(f, plus_group, weight=BIOLOGY.catch_weight):
    alive, caught, spawning = 1.0, 0.0, 0.0
    for age in range(400 if plus_group else 5):
        a = min(age, 4)
        fishing, natural = f * SELECTIVITY[a], BIOLOGY.natural_mortality[a]
        spawning += (
            alive
            * np.exp(-0.3 * fishing - 0.25 * natural)
            * BIOLOGY.maturity[a]
            * BIOLOGY.stock_weight[a]
        )
        dying = alive * (1 - np.exp(-fishing - natural))
        caught += dying * fishing / (fishing + natural) * weight[a]
        alive -= dying
    return caught, spawning


remembered_per_recruit = cache(per_recruit)  # every case searches the same values of F


def long_run(f, kind, knee, plus_group):
    caught, spawning = remembered_per_recruit(f, plus_group)
    alpha, beta = CEILING / knee, 1 / knee
    recruits = {
        "beverton-holt": max(alpha * spawning - 1, 0) / (beta * spawning),
        "hockey-stick": CEILING * (alpha * spawning >= 1),
        "ricker": max(np.log(alpha * spawning), 0) / (beta * spawning),
        "constant": CEILING,
    }[kind]
    return caught * recruits, spawning * recruits


def noiseless(kind, knee, ages):
    curve, one = Curve(kind, CEILING, knee), np.ones((1, 1))
    dynamics = Dynamics(ages, LATE_SPAWNING, SELECTIVITY[None], curve, one)
    # It starts far from equilibrium, and has to get there by itself.
    luck, none = [Luck(one, one)] * 150, np.ones((150, 1))
    return LongRun(dynamics, BIOLOGY.catch_weight, luck, none, none, np.array([3.0 * CEILING]))


@pytest.mark.parametrize(
    ("kind", "knee", "first_age", "plus_group"),
    [
        ("beverton-holt", 6_000, 0, True),
        ("beverton-holt", 22_000, 3, False),
        ("hockey-stick", 6_000, 1, True),
        ("ricker", 12_000, 1, False),
        ("constant", 1, 3, True),
    ],
)
def test_without_noise_the_long_run_is_the_per_recruit_equilibrium(
    kind, knee, first_age, plus_group
):
    scan, _ = scanned(noiseless(kind, knee, Ages(first_age, first_age + 4, plus_group)), 1)
    expected = np.array([long_run(f, kind, knee, plus_group) for f in scan.f])
    settled = scan.f < 1.2 * scan.best_f  # a collapse takes for ever
    assert scan.yields[settled, 50] == pytest.approx(expected[settled, 0], rel=0.002)
    assert scan.ssb[settled, 50] == pytest.approx(expected[settled, 1], rel=0.002)
    assert scan.f[0] == scan.yields[0, 100] == 0

    grid = np.arange(0.002, 2, 0.002)
    yields = np.array([long_run(f, kind, knee, plus_group)[0] for f in grid])
    assert scan.best_f == pytest.approx(grid[yields.argmax()], abs=0.002)
    assert scan.f_range()[0] == pytest.approx(grid[yields >= 0.95 * yields.max()][0], abs=0.003)


def apart(f_target, b_trigger, weight, count=4000):
    """Landings and SSB by (year, future), with none of the product's code or random numbers."""
    rng, m = np.random.default_rng(2), BIOLOGY.natural_mortality
    n, deviation, error, kept = np.full((count, 5), 5000.0), np.zeros(count), np.zeros(count), []
    for _ in range(200):
        ssb = n @ (BIOLOGY.maturity * weight)
        error = 0.423 * error + rng.normal(0, 0.212, count)
        f = f_target * np.minimum(1, ssb / b_trigger) * np.exp(error)
        fishing = np.outer(f, SELECTIVITY)
        alive = n * np.exp(-fishing - m)
        kept.append(((n - alive) * fishing / (fishing + m) @ BIOLOGY.catch_weight, ssb))
        deviation = 0.5 * deviation + rng.normal(0, 0.6 * np.sqrt(1 - 0.5**2), count)
        older = np.column_stack([alive[:, :3], alive[:, 3] + alive[:, 4]])
        recruits = CEILING * ssb / (6_000 + ssb) * np.exp(deviation)
        n = np.column_stack([recruits, older * rng.lognormal(-0.005, 0.1, (count, 4))])
    return np.swapaxes(kept[150:], 0, 1)


def test_at_f_p05_a_simulation_that_is_written_apart_has_a_risk_of_5_percent():
    official = {"b_lim": 9_000, "b_trigger": 14_000}
    fitted = age_stock.unsampled(
        recruitment="beverton-holt", survival_sd=0.1, reference_points=official
    )
    advisor = age_stock.advisor(
        fitted,
        selectivity=SELECTIVITY,
        recruitment_ceiling=CEILING,
        recruitment_knee=6_000,
        recruitment_sd=0.6,
        recruitment_correlation=0.5,
    )
    found = MsyPoints(advisor.stock, chosen_draws(advisor.state, np.zeros(1000, int)))
    weight = 1.04 * BIOLOGY.stock_weight  # the mean of 2010-2014
    assert 0.04 < np.mean(apart(found.f_p05, 14_000, weight)[1] < 9_000) < 0.06

    best = found.constant.scan.best_f
    lower, at_best, higher = (
        np.median(apart(x * best, 1e-9, weight, 2000)[0]) for x in (0.8, 1, 1.25)
    )
    assert lower < at_best > higher
    assert found.constant.scan.median_yield(best) == pytest.approx(at_best, rel=0.02)
