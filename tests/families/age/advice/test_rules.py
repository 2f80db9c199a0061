"""Harvest rules, against a stock that is worked by hand."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import optimize

from homewater.families.age.advice.command import advise
from homewater.families.age.advice.requests import Scenario
from homewater.families.age.advice.rule_requests import RuleMapRequest, RuleRequest
from homewater.families.age.advice.rules import one_rule
from homewater.families.age.figures.rules import rule_figures, rule_map
from tests.support import age_stock
from tests.support.age_stock import BIOLOGY, SELECTIVITY

NUMBERS = np.array([16_000.0, 9_000, 5_000, 2_000, 1_500])
OFFICIAL = {"f_msy": 0.3, "b_lim": 15_000, "b_trigger": 25_000, "f_p05": 0.6}
SPAWNING = BIOLOGY.maturity * BIOLOGY.stock_weight * 1.05


@pytest.fixture(scope="module")
def fitted():
    return age_stock.unsampled(recruitment="beverton-holt", reference_points=OFFICIAL)


@pytest.fixture(scope="module")
def certain(fitted):
    calm = replace(fitted, config=fitted.config.model_copy(update={"survival_sd": 0}))
    return age_stock.advisor(
        calm,
        numbers=NUMBERS,
        selectivity=SELECTIVITY,
        fbar=0.5,
        recruitment_ceiling=20_000.0,
        recruitment_knee=2_000.0,
        recruitment_sd=0.0,
        last_deviation=0.0,
    )


def year(n, f, factor=1):
    """Its catch, and the next numbers."""
    fishing, ssb = f * SELECTIVITY, n @ SPAWNING
    z = fishing + BIOLOGY.natural_mortality
    left = n * np.exp(-z)
    later = [factor * 20_000 * ssb / (2_000 + ssb), *left[:3], left[3] + left[4]]
    return (n - left) * fishing / z @ BIOLOGY.catch_weight, np.array(later)


def taking(n, tonnes):
    return optimize.brentq(lambda f: year(n, f)[0] - tonnes, 0, 3)


def tried(advisor, **request):
    return one_rule(advisor, RuleRequest(**{"futures": 100, "estimate_sd": 0} | request))


def medians(found, name):
    return np.array([getattr(one, name)[2] for one in found.years])


@pytest.mark.parametrize(("bias", "overshoot", "factor"), [(0, 0, 1), (0.2, 10, 0.5)])
def test_each_tac_is_set_a_year_ahead_from_what_is_thought_to_be_there(
    certain, bias, overshoot, factor
):
    ahead = year(NUMBERS, 0.5)[1]
    true, expected = ahead / (1 + bias), []
    for count in range(12):
        tac = year(ahead, 0.3 * min(1, ahead @ SPAWNING / 25_000))[0]
        f, seen = taking(true, tac * (1 + overshoot / 100)), true * (1 + bias)
        expected.append((year(true, f)[0], f, true @ SPAWNING))
        ahead, true = year(seen, taking(seen, tac))[1], year(true, f, factor if count < 6 else 1)[1]
    found = tried(
        certain,
        years=12,
        bias=bias,
        overshoot=overshoot,
        recruitment_factor=factor,
        recruitment_factor_years=6,
    )
    for name, values in zip(("catch", "fbar", "ssb"), np.transpose(expected), strict=True):
        assert medians(found, name) == pytest.approx(values, rel=0.003), name
    catch, _, ssb = np.transpose(expected)
    assert [one.catch for one in found.performance.terms] == pytest.approx(
        [catch[:5].mean(), catch[5:10].mean(), catch[10:].mean()], rel=0.003
    )
    assert found.performance.years_to_rebuild == np.flatnonzero(ssb < 15_000).max(initial=-1) + 1


def test_the_first_tac_is_the_catch_tables(fitted):
    advisor = age_stock.advisor(fitted)
    first = tried(advisor, f_target=0.25, b_trigger=0, estimate_sd=0.3).years[0]
    assert first.catch == pytest.approx(
        [advisor.projection(Scenario(fbar=0.25)).option.catch] * 5, rel=0.002
    )


def test_limits_on_the_tac(certain):
    rising = {"b_trigger": 0, "previous_tac": 1_000, "most_increase": 20, "most_catch": 2_000}
    expected = np.minimum(1_000 * 1.2 ** np.arange(1, 21), 2_000)
    assert medians(tried(certain, **rising), "catch") == pytest.approx(expected, rel=0.002)
    falling = {
        "f_target": 0.01,
        "b_trigger": 1e6,
        "previous_tac": 3_000,
        "most_decrease": 10,
        "least_catch": 900,
    }
    assert medians(tried(certain, **falling), "catch") == pytest.approx(900, rel=0.002)
    held = tried(certain, **falling, limits_below_trigger=True)
    assert medians(held, "catch")[:2] == pytest.approx([2_700, 2_430], rel=0.002)


def test_below_b_lim_the_fishery_closes_or_keeps_a_floor(certain):
    low = {"reference_points": {"b_lim": 30_000, "b_trigger": 60_000}}
    closed = tried(certain, below_b_lim="close", least_catch=500, most_increase=5, **low)
    shut = medians(closed, "ssb") < 30_000
    assert 0 < shut.sum() == pytest.approx(closed.performance.closed_years)
    assert ((medians(closed, "catch") == 0) == shut).all()
    assert tried(certain, below_b_lim="floor", **low).years[0].fbar[2] == pytest.approx(
        0.15, rel=0.003
    )


def test_the_error_of_the_assessment_has_the_size_and_the_memory_that_were_asked_for(certain):
    asked = {"f_target": 0.001, "b_trigger": 0, "estimate_sd": 0.3, "estimate_autocorrelation": 0.7}
    found = tried(certain, **asked, futures=1000, years=50, single_futures=10)
    low, _, middle, _, high = np.log(found.years[-1].fbar)
    assert (high - low) / 3.29 == pytest.approx(0.3, rel=0.15)
    errors = np.log([one.fbar[10:] for one in found.single_futures]) - middle
    assert np.corrcoef(errors[:, 1:].ravel(), errors[:, :-1].ravel())[0, 1] == pytest.approx(
        0.7, abs=0.12
    )


def test_a_map_marks_the_largest_precautionary_catch_and_agrees_with_one_rule(fitted):
    advisor = age_stock.advisor(fitted)
    asked = {"futures": 100, "reference_points": {"b_lim": 2_000}}
    grid = {"f_target": [0, 0.1, 0.2, 3], "b_trigger": [0, 9_000]}
    found = rule_map(advisor, RuleMapRequest(**asked, **grid))
    json.dumps(found.model_dump(), allow_nan=False)
    assert [one.precautionary for one in found.rules] == [True] * 6 + [False] * 2
    best = found.rules[found.best]
    one = RuleRequest(**asked, f_target=0.2, b_trigger=best.b_trigger)
    assert one_rule(advisor, one).performance == best
    json.dumps(rule_figures(advisor, one).model_dump(), allow_nan=False)
    text, notes = advise(advisor, {"table": "rules"} | asked | grid)
    assert text.startswith("f_target,b_trigger,risk,catch,catch_variation,ssb")
    assert len(list(csv.DictReader(io.StringIO(text)))) == 8
    assert any("not refitted" in note for note in notes)


@pytest.mark.parametrize(("targets", "years"), [(21, 5), (20, 31)])
def test_a_map_past_the_limits_is_refused_before_any_work(targets, years):
    with pytest.raises(ValidationError, match="at most"):
        RuleMapRequest(f_target=[0.1] * targets, b_trigger=[1] * 20, years=years)
