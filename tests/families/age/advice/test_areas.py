"""Reference points, catch options and habitat by area, against a projection in plain loops."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from homewater import InputError
from homewater.families.age.advice.areas import area_options
from homewater.families.age.advice.command import advise
from homewater.families.age.advice.habitat import habitat_effect
from homewater.families.age.advice.requests import (
    AreaRequest,
    Assumptions,
    HabitatRequest,
    Scenario,
)
from homewater.families.age.config.long_run import LongRunNoise
from homewater.families.age.results.f_msy_by_area import ConstantF, area_optima
from homewater.families.age.results.msy_points import MsyPoints
from homewater.families.age.results.posterior_state import some_draws
from tests.support import age_stock, spatial_stock
from tests.support.spatial_stock import BIOLOGY, FEEDS, MOVES, SELECTIVITY

CAPACITY, SURVIVAL, RECENT_F = (
    np.array([60, 100, 150, 90]),
    np.array([0.2, 0.3, 0.1, 0.25]),
    np.array([0.2, 0.4, 0.6]),
)
NUMBERS, AGE_0 = (
    np.outer([1, 2, 1.5], [9000, 2000, 1200, 700, 400, 500]),
    np.array([9e3, 2e4, 1e4, 2e4]),
)
SURFACE = np.array([200, 300, 100, 250])


def known(moving=True, **state):
    """An advisor whose draws are all the values above, with next to no noise."""
    config = {} if moving else {"tags": {"use": False}}
    fitted = spatial_stock.unsampled(mortality_scale_sd=0.2, **config)
    fitted = replace(fitted, config=fitted.config.model_copy(update={"survival_sd": 1e-9}))
    values = {
        "capacity": CAPACITY,
        "max_survival": SURVIVAL,
        "selectivity": SELECTIVITY,
        "numbers": NUMBERS,
        "age_0": AGE_0,
        "area_fbar": RECENT_F[:, None],
        "fbar": 0.4,
        "effort_spread": RECENT_F[:, None] / 0.4,
        "mortality_scale": 1.25,
        "recruitment_sd": 0.0,
        "autumn_sd": 0.0,
        "last_deviation": 0.0,
        **({"movement": MOVES} if moving else {}),
    }
    return age_stock.advisor(fitted, **values | state)


class Loops:
    def __init__(self, advisor, habitat=1):
        self.drift = np.mean(list(advisor.fitted.data.space.nurseries.drift.values()), axis=0)
        self.moves = MOVES if advisor.stock.areas.moving else np.eye(3)
        self.capacity = CAPACITY * SURFACE * habitat

    def year(self, n, f, age_0=None):
        """The next numbers, and this year's catch and SSB by area."""
        fishing = np.outer(f, SELECTIVITY)
        z = fishing + BIOLOGY.natural_mortality * [1, *[1.25] * 5]
        eggs = n @ (0.5 * BIOLOGY.maturity * np.exp(5.6) * (1000 * BIOLOGY.stock_weight) ** 1.17)
        larvae = eggs @ self.drift + [0, 5000, 0, 0]
        age_0 = 1 / (1 / (SURVIVAL * larvae) + 1 / self.capacity) if age_0 is None else age_0
        later, left = np.zeros((3, 6)), n * np.exp(-z)
        later[:, 0], later[:, 1] = FEEDS @ age_0 * np.exp(-0.5), left[:, 0]
        for age in range(1, 6):
            later[:, min(age + 1, 5)] += left[:, age] @ self.moves
        return (
            later,
            (n - left) * fishing / z @ BIOLOGY.catch_weight,
            n @ (BIOLOGY.maturity * BIOLOGY.stock_weight),
        )

    def long_run(self, f):
        n = NUMBERS
        for _ in range(150):
            n, catch, ssb = self.year(n, f)
        return catch, ssb


def optima(advisor):
    draws = some_draws(advisor.state, 2)
    runs = ConstantF.of(advisor.stock, draws, np.random.default_rng(1))
    return area_optima(runs, draws["f_msy"].astype(float))


def test_under_movement_the_areas_f_together_give_the_largest_yield():
    advisor = known()
    loops, found = Loops(advisor), optima(advisor)
    best = optimize.minimize(
        lambda f: -loops.long_run(f)[0].sum(), RECENT_F, bounds=[(0.01, 2)] * 3, tol=1e-12
    )
    assert found.f_msy[:, 0] == pytest.approx(best.x, rel=0.01)
    assert found.msy[:, 0].sum() == pytest.approx(-best.fun, rel=1e-5)
    assert found.ssb_msy[:, 0] == pytest.approx(loops.long_run(found.f_msy[:, 0])[1], rel=1e-6)

    along = optimize.minimize_scalar(
        lambda f: -loops.long_run(f * RECENT_F / 0.4)[0].sum(), bounds=(0, 2)
    )
    stock, grounds = advisor.stock, advisor.stock.grounds
    calm = replace(
        stock,
        config=stock.config.model_copy(update={"long_run": LongRunNoise(advice_sd=0)}),
        grounds=replace(grounds, period=grounds.period.mean(axis=2, keepdims=True)),
    )
    whole = MsyPoints(calm, some_draws(advisor.state, 2)).constant.scan
    assert whole.best_f == pytest.approx(along.x, rel=0.002)
    assert whole.median_yield(whole.best_f) < found.msy[:, 0].sum()


def test_an_isolated_area_has_its_own_largest_yield_with_the_others_at_their_recent_f():
    advisor = known(moving=False)
    loops, found = Loops(advisor), optima(advisor)
    for area in range(3):
        best = optimize.minimize_scalar(
            lambda f, area=area: (
                -loops.long_run(np.where(np.arange(3) == area, f, RECENT_F))[0][area]
            ),
            bounds=(0, 2),
        )
        assert (found.f_msy[area, 0], found.msy[area, 0]) == pytest.approx(
            (best.x, -best.fun), rel=0.002
        )


@pytest.fixture(scope="module")
def advisor():
    return known()


def test_a_catch_in_each_area_is_taken_there_and_shows_in_the_others(advisor):
    loops = Loops(advisor)
    interim = loops.year(NUMBERS, RECENT_F, AGE_0)[0]
    advice = loops.year(interim, RECENT_F)[0]
    east = optimize.brentq(lambda f: loops.year(advice, [f, 0, 0])[1][0] - 150, 0, 3)
    later, catch, _ = loops.year(advice, [east, 0.4, 0])
    found = area_options(advisor, AreaRequest(catch={"east": 150}, fbar={"West": 0}))
    given = found.options[-1]
    assert found.advice_year == 2014
    assert [one.fbar for one in given.areas] == pytest.approx([east, 0.4, 0])
    assert [one.catch for one in given.areas] == pytest.approx(catch)
    # The forecast draws a year of drift, where the loops take the mean.
    assert [one.ssb_next for one in given.areas] == pytest.approx(
        loops.year(later, RECENT_F)[2], rel=0.02
    )
    forecast = advisor.basis(Assumptions(advice_year=2013))[0]
    assert forecast.advice.stock.numbers[:, 0] == pytest.approx(interim)


def test_the_whole_stocks_option_is_the_areas_at_their_recent_spread(advisor):
    whole = advisor.projection(Scenario(fbar=0.2)).option
    by_area = area_options(
        advisor, AreaRequest(fbar={"East": 0.1, "North": 0.2, "West": 0.3})
    ).options[-1]
    assert (whole.catch, whole.ssb_next) == pytest.approx(
        (by_area.catch, by_area.ssb_next), rel=1e-6
    )


def test_a_catch_that_an_area_cannot_give_says_so(advisor):
    found = area_options(advisor, AreaRequest(catch={"East": 1e6}))
    assert found.options[-1].areas[0].p_catch_short == 1
    assert "cannot take 1,000,000 t in East" in found.cautions[-1]


def test_advise_prints_the_areas_when_asked(advisor):
    assert advise(advisor, {})[0].startswith("scenario,catch,fbar,ssb_next")
    assert "As given,North,90,0." in advise(advisor, {"by_area": True, "catch": {"North": 90}})[0]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"catch": {"Sud": 1}}, "catch: there is no area 'Sud'"),
        ({"catch": {"East": 1}, "fbar": {"east": 0.1}}, "East has both a catch and an F"),
        ({"habitat": {"Bai": 2}}, "habitat: there is no nursery 'Bai'"),
    ],
)
def test_a_request_that_cannot_be_is_refused(advisor, request_, message):
    with pytest.raises(InputError, match=message):
        area_options(advisor, AreaRequest(**request_))


def test_habitat_changes_the_long_run_as_capacity_does(advisor):
    found = habitat_effect(advisor, HabitatRequest(habitat={"Bay": 1.5, "sound": 0}))
    before, after = (
        Loops(advisor, habitat).long_run(RECENT_F) for habitat in (1, np.array([1.5, 1, 1, 1e-12]))
    )
    for n, quantity in enumerate(["yield", "ssb"]):
        ours = [
            one for one in found.changes if (one.fishing, one.quantity) == ("recent F", quantity)
        ]
        assert [one.after[2] for one in ours] == pytest.approx(
            [*after[n], after[n].sum()], rel=1e-6
        )
        assert ours[-1].percent[2] == pytest.approx(100 * (after[n].sum() / before[n].sum() - 1))


def test_lost_habitat_shows_in_the_forecast_from_the_first_year_class_that_is_yet_to_settle(
    advisor,
):
    today, lost = (
        advisor.projection(Scenario(fbar=0.3, years=6, habitat=one)).option.years
        for one in (None, "Delta = 0.2")
    )
    assert lost[0].recruitment == today[0].recruitment
    assert lost[1].recruitment[2] < 0.85 * today[1].recruitment[2]
    assert lost[-1].ssb[2] < 0.85 * today[-1].ssb[2]
