"""One fit of simulated rivers with a known effect and known freshwater survivals."""

import numpy as np
import pytest
from scipy.special import logit

import homewater
from homewater.families.salmon.advice.requests import Assumptions
from homewater.families.salmon.figures.drivers import DRIVER_FIGURES
from homewater.formats.problems import InputError
from tests.support import simulated_rivers, small_stock

pytestmark = pytest.mark.samples

EFFECT, EGG_TO_SMOLT = 0.5, [0.08, 0.015]
CONFIG = {"survival_covariates": ["sst"], "marine_process": "walk", "sampler": {"draws": 500}}
LAST = 2019


@pytest.fixture(scope="module")
def simulated():
    return simulated_rivers.tables_and_rates(
        1, complexes=2, effect=EFFECT, egg_to_smolt=EGG_TO_SMOLT
    )


@pytest.fixture(scope="module")
def tables(simulated):
    content, _ = simulated
    known = {"covariate": "sst", "unit": "Coast 1", "year": LAST, "value": 11}
    return content | {"covariates": [*content["covariates"], known]}


@pytest.fixture(scope="module")
def fit(tables):
    return homewater.fit(small_stock.dataset(tables), CONFIG, seed=1)


def sst(tables, coast):
    rows = [
        row for row in tables["covariates"] if (row["covariate"], row["unit"]) == ("sst", coast)
    ]
    return np.array([row["value"] for row in rows[:30]])


def logits(fit, **assumed):
    """By (year, draw, unit)."""
    years = fit.advisor.plan(Assumptions(**assumed)).future.conditions(3)
    return logit([one.post_smolt_survival for one in years])


def test_a_planted_effect_and_each_counted_rivers_survival_are_recovered(fit, tables, simulated):
    """Against generalised least squares on the true survival, which is all that these years hold.

    benchmarks.forecast_calibration compares the estimates of many stocks with the planted value.
    """
    summary, coasts = fit.fitted.summary(), ["Coast 1", "Coast 2"]
    changes = [np.diff(sst(tables, one)) / sst(tables, one).std() for one in coasts]
    design = np.transpose(changes)[:, None] * np.tile(np.eye(2), (2, 1))  # (year, unit, coast)
    root = np.linalg.cholesky(np.linalg.inv(simulated_rivers.step_covariance(4))).T
    steps = np.diff(logit(simulated[1].post_smolt_survival), axis=0)
    best = np.linalg.lstsq((root @ design).reshape(-1, 2), (steps @ root.T).ravel())[0]
    assert fit.converged
    for coast, expected in zip(coasts, best, strict=True):
        [effect] = summary.of("survival_effect", f"sst@{coast}")
        assert abs(effect.mean - expected) < 3 * effect.sd < EFFECT / 2
    for river, true in zip(("River 1", "River 2"), EGG_TO_SMOLT, strict=True):
        [found] = summary.of("egg_to_smolt_survival", river)
        assert abs(found.mean - true) < 3 * found.sd < true / 3
    assert not summary.of("egg_to_smolt_survival", "River 3")


def test_the_share_explained_is_that_of_the_draws(fit, tables):
    draws = fit.fitted.draws(["post_smolt_survival", "survival_effect"])
    values, survival = sst(tables, "Coast 1"), logit(draws["post_smolt_survival"][..., ::2])
    part = draws["survival_effect"][..., :1] * (values - values.mean()) / values.std()
    shares = part.var(-1) / (part.var(-1) + (survival - part[..., None]).var(-2).mean(-1))
    [found] = fit.fitted.summary().of("survival_explained", "Coast 1")
    assert found.mean == pytest.approx(shares.mean(), rel=1e-3)
    assert [len(fit.figure(spec).panels) for spec in DRIVER_FIGURES] == [2, 1]


def test_later_smolts_come_from_the_estimated_survival(fit):
    found = fit.advisor.plan(Assumptions()).future.conditions(1)[0].freshwater.survival
    np.testing.assert_allclose(found.mean(axis=0), [*EGG_TO_SMOLT, 0.03, 0.03], rtol=0.25)


def test_a_covariate_that_is_set_moves_survival_by_its_effect(fit, tables):
    def at(value):
        return logits(fit, covariates={"SST": {LAST + 1: 10}, "sst@River 3": {LAST + 1: value}})

    gap, effect = at(13) - at(10), fit.fitted.state()["survival_effect"][:, 0]
    np.testing.assert_allclose(gap[1, :, 2], 3 * effect / sst(tables, "Coast 1").std(), atol=1e-6)
    gap[1, :, 2] = 0
    assert not gap.any()
    shifted = logits(fit, covariate_shifts={"sst@Coast 1": -1}) - logits(fit)
    np.testing.assert_allclose(shifted[2, :, 0], -effect / sst(tables, "Coast 1").std(), atol=1e-6)


def test_a_covariate_that_is_not_set_is_the_tables_or_else_as_uncertain_as_it_has_been(fit, tables):
    past, effects = sst(tables, "Coast 2"), fit.fitted.state()["survival_effect"]
    gap = (logits(fit) - logits(fit, covariates={"sst": {LAST: 11}}))[0]
    assert not gap[:, 0].any()
    drawn = 11 + gap[:, 1] / effects[:, 1] * past.std()
    errors = [past[year] - past[max(year - 5, 0) : year].mean() for year in range(1, 30)]
    assert drawn.mean() == pytest.approx(past[-5:].mean(), abs=4 * drawn.std() / len(drawn) ** 0.5)
    assert drawn.std() == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=0.1)
    [note] = fit.ask("projection")["notes"]
    assert "follows sst. A covariate takes its value in the table, or else its mean" in note


def test_a_past_period_gives_its_own_years_again(fit):
    past = logit(np.concatenate(fit.fitted.draws(["post_smolt_survival"])["post_smolt_survival"]))
    ahead = logits(fit, survival_period=[1994, 1996])  # the sixth to the eighth year
    is_year = np.isclose(ahead[:, :, None], past[:, 5:8], atol=1e-5).all(axis=-1)
    assert (is_year.sum(axis=-1) == 1).all()
    np.testing.assert_allclose(is_year.mean(axis=1), 1 / 3, atol=0.06)
    answer = fit.ask("forecast", survival_period=[1994, 1996], quantity="returns_2sw")
    usual = fit.ask("forecast", quantity="returns_2sw")
    first, second = answer["series"][0]["quantiles"][:2]
    assert first == usual["series"][0]["quantiles"][0]  # those fish were at sea already
    assert second != usual["series"][0]["quantiles"][1]
    assert "as it was for the smolts of 1994-1996" in answer["notes"][0]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"survival_period": [2010, LAST]}, "a first and a last smolt year within 1989-2018"),
        ({"survival_period": [2005, 2000]}, "found 2005-2000"),
        ({"survival_period": [2000, 2005], "covariate_shifts": {"sst": 1}}, "either this or"),
        (
            {"covariates": {"wind": {LAST: 1}}},
            "'wind' is unknown; expected one of sst, sst@Coast 1",
        ),
        ({"covariates": {"sst": {2018: 10}}}, "2018 is not a smolt year of the forecast"),
        ({"covariates": {"sst": {LAST: 283}}}, "this is far from that; check its unit"),
    ],
)
def test_an_outlook_that_makes_no_sense_is_refused(fit, asked, message):
    with pytest.raises(InputError, match=message):
        fit.ask("projection", **asked)


def test_a_covariate_beyond_its_past_range_brings_a_caution(fit):
    assert (
        "its effect is untested" in fit.ask("projection", covariate_shifts={"sst": 9})["notes"][1]
    )


@pytest.mark.parametrize(
    ("table", "column", "message"),
    [
        ("fecundity", "eggs_per_spawner", "counted smolts for each egg; check that fecundity"),
        (
            "smolt_counts",
            "smolts",
            "as were counted as smolts; check that smolt_counts are in fish",
        ),
    ],
)
def test_an_estimated_survival_does_not_hide_a_column_in_thousands(tables, table, column, message):
    rows = [row | {column: row[column] / 1000} for row in tables[table]]
    with pytest.raises(InputError, match=message):
        small_stock.dataset(tables | {table: rows}).configured({})
