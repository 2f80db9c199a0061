"""The verdict on records of forecasts whose faults are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from homewater.charts.figure import Marks
from homewater.inference.summaries.evidence import Forecast
from homewater.inference.summaries.forecast_scores import POINTS
from homewater.library.checks.forecast.ranking import ranking
from homewater.library.checks.forecast.record import Outcome, record_of
from homewater.library.checks.forecast.skill import skill_of

RIVERS, NORMAL = 6, stats.norm.ppf(POINTS)


def made(seed, width=1.0, shift=0.0, origins=12):
    """Correlated random walks, each as an amount and as a goal, with their exact forecasts."""
    rng = np.random.default_rng(seed)
    steps = 0.6 * rng.normal(size=(origins + 1, 1)) + 0.8 * rng.normal(size=(origins + 1, RIVERS))
    walks, forecasts, outcomes = steps.cumsum(axis=0) + 1, [], {}
    for (origin, river), now in np.ndenumerate(walks[:-1]):
        for year in range(origin + 1, min(origin + 4, len(walks))):
            spread = np.sqrt(year - origin) * NORMAL
            for source in ("Returns", "Goals"):
                cell = {"source": source, "series": str(river), "origin": origin, "year": year}
                points, usual = now + shift + width * spread, now + 1.2 * spread
                forecasts.append(Forecast(**cell, points=points, yardstick=usual))
                true = np.full(len(POINTS), walks[year, river])
                outcomes[source, str(river), year] = Outcome(str(river), source == "Goals", true)
    return forecasts, outcomes


def skill(seed, marks=None, **faults):
    return skill_of(record_of(*made(seed, **faults)), "returns", marks or Marks())


def test_right_forecasts_are_calibrated_and_seldom_flagged():
    found = [skill(seed) for seed in range(40)]
    overall = [one.scores[-2] for one in found]
    assert np.mean([one.coverage_50.value for one in overall]) == pytest.approx(0.5, abs=0.03)
    assert np.mean([one.coverage_90.value for one in overall]) == pytest.approx(0.9, abs=0.02)
    # The mean CRPS of a right normal forecast is its SD over √π.
    one_year = np.mean([one.scores[0].crps.value for one in found])
    assert one_year == pytest.approx(np.pi**-0.5, rel=0.05)
    assert np.mean([one.passed for one in found]) >= 0.8


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"width": 0.5}, "the intervals were too narrow"),
        ({"width": 2.5}, "the intervals were too wide"),
        ({"shift": 1.5}, "the forecasts were too high"),
        ({"shift": -1.5}, "the forecasts were too low"),
        ({"shift": 2.5}, "“as the last five years” did better"),
    ],
)
def test_a_fault_is_flagged_and_named(fault, words):
    found = [skill(seed, **fault) for seed in range(10)]
    assert sum(words in one.sentence and one.passed is False for one in found) >= 8


def test_chances_that_do_not_come_true_are_flagged_though_the_intervals_hold():
    record = record_of(*made(1))
    hopeless = np.where(record.is_goal[:, None], -1.0, record.outcome)
    found = skill_of(replace(record, outcome=hopeless), "returns", Marks())
    assert found.sentence.endswith("came true 0% of the time; the high chances were too hopeful.")


def test_few_years_and_unconverged_fits_give_no_verdict():
    few, astray = skill(1, width=0.2, origins=4), skill(1, Marks(converged=False))
    assert (few.passed, astray.passed) == (None, None)
    assert few.sentence.endswith("too few years to judge by.")
    assert astray.sentence.endswith("though not every fit converged.")


def test_runs_are_ranked_on_the_forecasts_that_all_of_them_made():
    (right, outcomes), (high, _) = made(2), made(2, shift=2.5)
    later = [one for one in high if one.origin >= 2]
    best, other = ranking({"high": later, "right": right}, outcomes)
    assert (best.run, other.run, best.behind.value) == ("right", "high", 0)
    assert best.forecasts == other.forecasts == RIVERS * (10 + 9 + 8)
    assert other.behind.value == pytest.approx(other.crps.value - best.crps.value)
    assert ranking({"early": right[:1], "late": later}, outcomes) == []
