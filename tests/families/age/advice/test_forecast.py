"""The short-term forecast: its arithmetic, its years and its assumptions."""

import json

import numpy as np
import pytest
from pydantic import ValidationError

from homewater.families.age.advice.reference_choices import SIMULATED
from homewater.families.age.advice.requests import Scenario, TableRequest
from tests.support import age_stock
from tests.support.age_forecast import NUMBERS, OFFICIAL, by_hand, certain
from tests.support.age_stock import BIOLOGY, SELECTIVITY


@pytest.fixture(scope="module")
def fitted():
    return age_stock.unsampled()


@pytest.fixture(scope="module")
def advisor(fitted):
    return age_stock.advisor(fitted)


def test_a_forecast_without_noise_is_the_one_worked_by_hand(fitted):
    answer = certain(fitted).projection(Scenario(fbar=0.25, years=3))
    expected = by_hand([0.5, 0.25, 0.25, 0.25, 0.25])
    assert (answer.interim_year, answer.advice_year) == (2015, 2016)
    assert [year.ssb[2] for year in answer.option.years] == pytest.approx(expected[:, 0])
    assert [year.catch[2] for year in answer.option.years[:-1]] == pytest.approx(expected[:-1, 1])
    option = answer.option
    assert (option.catch, option.fbar, option.ssb_next) == pytest.approx(
        (expected[1, 1], 0.25, expected[2, 0])
    )
    assert option.ssb_change == pytest.approx(100 * (expected[2, 0] / expected[1, 0] - 1))
    assert option.catch_change == pytest.approx(100 * (expected[1, 1] / expected[0, 1] - 1))
    assert 0 < option.discards < 0.2 * option.catch
    assert option.landings + option.discards == pytest.approx(option.catch)


def test_with_no_survey_past_the_catch_the_stock_is_first_moved_on_a_year():
    content = age_stock.values()
    del content["Spring"][2015]
    answer = certain(age_stock.unsampled(content)).projection(Scenario(fbar=0.25))
    alive = NUMBERS * np.exp(-0.5 * SELECTIVITY - BIOLOGY.natural_mortality)
    ssb = NUMBERS @ (BIOLOGY.maturity * BIOLOGY.stock_weight * 1.06)
    interim = np.array([20_000 * ssb / (2_000 + ssb), *alive[:3], alive[3] + alive[4]])
    assert answer.advice_year == 2016
    assert answer.option.ssb_next == pytest.approx(by_hand([0.5, 0.25, 0], interim)[2, 0])


def test_recruits_of_age_two_come_from_the_ssb_of_two_years_before():
    fitted = age_stock.unsampled(first_age=2)
    ssb = np.linspace(1_000, 15_000, 15)
    years = (
        certain(fitted, numbers=NUMBERS[1:], selectivity=SELECTIVITY[1:], ssb=ssb)
        .projection(Scenario(fbar=0.3))
        .option.years
    )
    parents = np.array([ssb[-2], years[0].ssb[2]])
    assert [year.recruitment[2] for year in years[1:]] == pytest.approx(
        20_000 * parents / (2_000 + parents)
    )


def test_more_catch_never_leaves_more_fish_or_less_risk(advisor):
    options = [
        advisor.projection(Scenario(catch=c, reference_points=OFFICIAL)).option
        for c in range(0, 30_000, 1_500)
    ]
    assert (np.diff([one.ssb_next for one in options]) <= 0).all()
    assert (np.diff([one.p_below_blim for one in options]) >= 0).all()
    assert options[0].p_below_blim < 0.5 < options[-1].p_below_blim


def test_f_of_exactly_zero(fitted):
    table = certain(fitted).table(TableRequest(interim_f=0, catch=0, years=3))
    json.dumps(table.model_dump(), allow_nan=False)
    for name in ("F = 0", "F = current F", "Catch = 0 t"):
        row = next(one for one in table.options if one.scenario == name)
        assert (row.catch, row.fbar, row.catch_change) == (0, 0, None)
        assert row.ssb_next == pytest.approx(by_hand([0, 0, 0])[2, 0])
    assert "no rows for a change in TAC" in table.cautions[-1]


def test_yield_uses_catch_weights_and_ssb_uses_stock_weights(fitted):
    def doubled(table):
        content = age_stock.values()
        content[table] = {
            year: {a: 2 * w for a, w in row.items()} for year, row in content[table].items()
        }
        return age_stock.unsampled(content, recruitment="constant")

    def outcome(one):
        option = certain(one).projection(Scenario(fbar=0.3)).option
        return np.array(
            [option.catch, one.state()["msy"][0], option.ssb_next, one.state()["ssb_msy"][0]]
        )

    base = outcome(age_stock.unsampled(recruitment="constant"))
    assert outcome(doubled("catch_weights")) / base == pytest.approx([2, 2, 1, 1], rel=1e-5)
    assert outcome(doubled("stock_weights")) / base == pytest.approx([1, 1, 2, 2], rel=1e-5)


def test_a_fixed_catch_that_empties_some_draws_keeps_them_and_says_so(fitted):
    numbers = np.outer([0.05] * 10 + [1] * 30, NUMBERS)
    option = (
        certain(fitted, numbers=numbers)
        .projection(Scenario(catch=6_000, years=10, reference_points=OFFICIAL))
        .option
    )
    json.dumps(option.model_dump(), allow_nan=False)
    assert option.reached
    assert option.p_catch_short == option.p_below_blim == 0.25
    assert "In 25% of the draws" in option.note
    assert option.years[1].catch[0] == pytest.approx(by_hand([0.5, 3], 0.05 * NUMBERS)[1, 1])
    assert min(year.ssb[0] for year in option.years) > 0


@pytest.mark.parametrize("year", [2008, 2014])
def test_a_year_with_no_fishing_has_an_f_of_zero_and_still_gives_advice(year):
    content = age_stock.values()
    content["catch_numbers"][year] = dict.fromkeys(age_stock.AGES, 0)
    fitted = age_stock.unsampled(content)
    fbar = {row.year: row for row in fitted.summary().of("fbar", "total")}
    assert (fbar[year].q95, fbar[2010].q05 > 0) == (0, True)
    table = age_stock.advisor(fitted).table(TableRequest(average_years=1))
    json.dumps(table.model_dump(), allow_nan=False)
    assert next(one for one in table.options if one.scenario == "F = F_MSY").catch > 1_000


def test_a_year_whose_catch_is_unknown_is_still_fished():
    content = age_stock.values()
    content["catch_numbers"][2008] = dict.fromkeys(age_stock.AGES, -1)
    stock, warnings = age_stock.stock(content)
    assert stock.fished.all()
    assert not any(one.seen[7] for one in stock.series if not one.fleet)
    assert "The catch is unknown in 2008; F there follows the years around it." in warnings
    assert age_stock.unsampled(content).summary().of("fbar", "total")[7].q05 > 0.1


def test_series_are_aligned_by_year_and_not_by_position():
    content = age_stock.values()
    earlier = {year: dict.fromkeys(age_stock.AGES, 9) for year in range(1995, 2001)}
    content["stock_weights"] = earlier | content["stock_weights"]
    content["Boats"] = {1999: {None: 5.0}, 2000: {None: 6.0}} | content["Boats"]
    stock = age_stock.stock(content)[0]
    assert stock.biology.stock_weight[stock.years.index(2008)] == pytest.approx(
        BIOLOGY.stock_weight
    )
    series = {one.name: one.values for one in stock.series}
    assert series["Boats@biomass"][0] == content["Boats"][2001][None]
    assert series["Spring@age 2"][2] == content["Spring"][2003][2]
    assert age_stock.unsampled(content).summary().rows == age_stock.unsampled().summary().rows


def test_averaging_years_move_with_a_retrospective_peel():
    peeled = age_stock.unsampled(last_year=2010)
    content = age_stock.values()
    for name, table in content.items():
        content[name] = {
            year: row for year, row in table.items() if year <= 2010 + (name != "catch_numbers")
        }
    shorter = age_stock.unsampled(content)
    np.testing.assert_allclose(peeled.state()["msy"], shorter.state()["msy"])
    advisor, request = age_stock.advisor(peeled), TableRequest(recent_recruitment_years=4)
    forecast = advisor.basis(request)[0]
    assert forecast.advice.year == 2012
    assert forecast.future.biology.stock_weight == pytest.approx(1.01 * BIOLOGY.stock_weight)
    assert advisor.table(request).csv == age_stock.advisor(shorter).table(request).csv
    assert {"2008-2010", "Drawn from 2007-2010"} <= {
        text for one in advisor.table(request).assumptions for text in (one.value, one.note)
    }
    drawn = forecast.advice.recruits
    assert (peeled.state()["recruits"][:, 6:10] == drawn[:, None]).any(axis=1).all()


CHANGES = {
    "advice_year": 2017,
    "plan": {"f_target": 0.2},
    "weight_years": 1,
    "selectivity_years": 1,
    "geometric_mean_years": [2001, 2010],
    "recruits": {2016: 5000},
    "years": 2,
    "interim_f": 0.1,
    "interim_catch": 1000,
    "previous_tac": 5000,
    "average_years": 1,
    "recent_recruitment_years": 3,
    "use_official": False,
    "catch": [1000],
    "fbar": [0.2],
    "tac_change": [10],
} | {
    f"reference_points.{key}": value * (1.01 if key != "b_lim" else 0.9)
    for key, value in (OFFICIAL | {"ssb_msy": 9e3}).items()
}


def test_every_forecast_option_changes_the_answer():
    advisor = age_stock.advisor(age_stock.unsampled(reference_points=OFFICIAL))

    def numbers(settings):
        request = TableRequest(**settings)
        return (
            [one.printed for one in advisor.table(request).options],
            advisor.table(request).options[0].years,
            advisor.status(request).years,
        )

    assert {key.split(".")[0] for key in CHANGES} == set(TableRequest.model_fields) - {
        "habitat",
        "geometric_mean_from",
        *SIMULATED,
    }
    for key, value in CHANGES.items():
        outer, _, inner = key.partition(".")
        assert numbers({outer: {inner: value} if inner else value}) != numbers({}), key


@pytest.mark.parametrize(
    "settings",
    [
        {"catch": 1, "fbar": 0.1},
        {"interim_f": 0.1, "interim_catch": 1},
        {"quota": 1},
        {"catch": 1, "plan": {"f_target": 0.2}},
        {"plan": {"most_decrease": 20}},
        {"catch": -1},
    ],
)
def test_options_that_conflict_or_do_not_exist_are_refused(settings):
    with pytest.raises(ValidationError):
        Scenario(**settings)


@pytest.mark.parametrize(("recent", "cautioned"), [(8_000.0, True), (16_000.0, False)])
def test_recruitment_unlike_that_of_recent_years_gets_a_caution(fitted, recent, cautioned):
    cautions = certain(fitted, recruits=recent).table(TableRequest()).cautions
    assert any("times the recruitment of 2005-2014" in one for one in cautions) == cautioned
