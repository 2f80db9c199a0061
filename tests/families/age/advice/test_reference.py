"""The reference points, their caps and the choice of a stock-recruit curve."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

import homewater
from homewater import InputError
from homewater.families.age.advice.command import advise
from homewater.families.age.advice.requests import Assumptions, Scenario, TableRequest
from homewater.families.age.advice.rule_requests import RuleRequest
from homewater.families.age.advice.rules import one_rule
from homewater.families.age.results.curve_after import curve_shares, restraint
from homewater.families.age.results.long_run import LongRun
from homewater.families.age.results.posterior_state import by_place
from tests.support import age_stock

STORED = Path(__file__).parents[3] / "store" / "format_1"


@pytest.fixture(scope="module")
def fitted():
    content = age_stock.values()
    landed = dict(zip(age_stock.AGES, [0, 0.2, 0.8, 1, 1], strict=True))
    content["landed_fraction"] = dict.fromkeys(age_stock.YEARS, landed)
    for name in ("landings_numbers", "landings_weights", "discards_numbers", "discards_weights"):
        content.pop(name, None)
    official = {"b_lim": 3_000}
    return age_stock.unsampled(content, stock_recruit={}, reference_points=official)


@pytest.fixture(scope="module")
def advisor(fitted):
    return age_stock.advisor(fitted)


def points(advisor, **assume):
    return advisor.references.under(Assumptions(**assume))


def test_the_summary_has_the_points_of_the_advice_which_simulates_nothing(fitted, monkeypatch):
    monkeypatch.delattr(LongRun, "at")
    text, _ = advise(age_stock.advisor(fitted), {"table": "reference"})
    rows = {row["point"]: float(row["value"]) for row in csv.DictReader(io.StringIO(text))}
    assert text.startswith("point,value,basis")
    assert (
        rows["f_msy_lower"] < rows["f_msy"] < rows["f_msy_upper"] <= rows["f_p05"] == rows["f_pa"]
    )
    for name in ("f_msy", "ssb_msy", "msy"):
        assert fitted.summary().of(name, "total")[0].q50 == pytest.approx(rows[name], rel=1e-4)


def test_every_setting_changes_the_points(advisor):
    usual = points(advisor)
    assert "landings" in usual.points["f_msy"].method
    assert points(advisor, msy_yield="catch")["f_msy"] > 1.05 * usual["f_msy"]
    changes = {
        "stock_recruit": {
            "curves": "ricker",
            "years": "2003-2012",
            "breakpoint": "b_lim",
            "autocorrelation": False,
        },
        "long_run": {
            "advice_sd": 0.4,
            "advice_autocorrelation": 0,
            "ssb_sd": 0.5,
            "survival": False,
        },
    }
    for assume in [
        {"msy_years": 1},
        *({g: {k: v}} for g in changes for k, v in changes[g].items()),
    ]:
        assert points(advisor, **assume)["f_p05"] != usual["f_p05"], assume


def test_f_msy_is_capped_by_f_p05_and_by_an_entered_f_pa(advisor):
    usual, risky = (
        points(advisor),
        points(
            advisor,
            reference_points={
                "b_lim": 0.9 * points(advisor)["ssb_msy"],
                "b_trigger": 0.9 * points(advisor)["ssb_msy"],
            },
        ),
    )
    assert 0 < risky["f_p05"] == pytest.approx(risky["f_msy"]) == risky["f_msy_upper"]
    assert risky["f_msy_lower"] < risky["f_msy"] < usual["f_msy"]
    for entered in ({"f_pa": 0.05}, {"f_pa": 0.05, "f_msy": 0.3}):
        rows = advisor.table(TableRequest(reference_points=entered)).options
        assert rows[0].fbar <= 0.0501
        assert "F_pa" in points(advisor, reference_points=entered).points["f_msy"].method


def test_with_b_lim_above_any_ssb_no_f_is_precautionary_and_there_is_no_msy_advice(advisor):
    table = advisor.table(TableRequest(reference_points={"b_lim": 1e7}))
    json.dumps(table.model_dump(), allow_nan=False)
    assert not any("MSY" in one.scenario for one in table.options)
    assert any(one.startswith("No F is precautionary") for one in table.cautions)


def test_b_trigger_rises_above_b_pa_only_after_years_of_fishing_near_f_msy(fitted, advisor):
    best = points(advisor).found.constant.scan.best_f
    near, hard = (points(age_stock.advisor(fitted, fbar=times * best)) for times in (1, 1.5))
    assert hard["b_trigger"] == hard["b_pa"] < near["b_trigger"] < near["ssb_msy"]


@pytest.mark.parametrize("kind", ["hockey-stick", "ricker"])
def test_a_mixture_finds_the_curve_that_made_the_recruits_and_the_forecast_follows_it(fitted, kind):
    rng, ssb = np.random.default_rng(1), np.geomspace(1_000, 30_000, 15)

    def curve(at):
        return 9_000 * (
            np.minimum(at / 6e3, 1) if kind == "hockey-stick" else at / 6e3 * np.exp(-at / 6e3)
        )

    recruits = np.roll(curve(ssb), 1) * rng.lognormal(0, 0.03, (40, 15))
    advisor = age_stock.advisor(fitted, ssb=ssb, recruits=recruits)
    choice = {"curves": ["hockey-stick", "ricker", "beverton-holt"]}
    forecast, found = advisor.basis(Assumptions(stock_recruit=choice))
    assert curve_shares(found.stock, found.curved) == {kind: 1}
    assert np.median(by_place(found.curved, "recruitment_knee")) == pytest.approx(6_000, rel=0.1)
    assert np.median(forecast.advice.recruits) == pytest.approx(
        np.median(curve(forecast.interim.ssb)), rel=0.2
    )


def test_a_forecast_starts_near_recent_recruitment_where_the_curve_promises_far_more(fitted):
    ssb = np.array([30_000.0] * 3 + [3_000] * 11 + [30_000])  # it has only just recovered
    numbers = fitted.state()["numbers"] * ssb[-1] / fitted.state()["ssb"][:, -1:]
    advisor = age_stock.advisor(fitted, ssb=ssb, numbers=numbers, recruits=np.roll(ssb, 1) / 3)

    def recruits(**choice):
        found = advisor.projection(Scenario(fbar=0.1, stock_recruit=choice))
        return np.array([one.recruitment[2] for one in found.option.years[1:]])

    held, free = recruits(), recruits(start_near_recent=False)
    assert free[0] / 5 > held[0] == pytest.approx(1.5 * 1_000, rel=0.02)
    factors = restraint(advisor.stock, points(advisor).curved, np.array([2025, 2026, 2040]))
    assert factors[0] < factors[1] == factors[2] == 1
    assert any("held to" in one.note for one in advisor.table(TableRequest()).assumptions)
    under_rule = one_rule(advisor, RuleRequest(f_target=0.1, futures=100)).years
    assert under_rule[1].recruitment[2] < 0.25 * free[1]


def test_a_choice_that_cannot_apply_is_refused(advisor):
    with pytest.raises(InputError, match="at least 5 year classes within 2001-2014"):
        points(advisor, stock_recruit={"years": [2012, 2014]})
    with pytest.raises(ValidationError, match="only a hockey stick has a breakpoint"):
        points(advisor, stock_recruit={"curves": "ricker", "breakpoint": "b_lim"})


def test_a_run_of_release_0_2_1_keeps_its_points_but_for_an_entered_f_pa_and_tries_rules():
    fit = homewater.load(STORED / "age")
    stored = fit.fitted.summary().of("f_msy", "total")[0].q50
    assert points(fit.advisor)["f_msy"] == pytest.approx(stored, rel=1e-4)
    capped = fit.ask("projection", reference_points={"f_pa": stored / 2, "b_lim": 1, "b_pa": 2})
    assert capped["option"]["fbar"] == pytest.approx(stored / 2, rel=0.01)
    afresh = points(fit.advisor, stock_recruit={"curves": "hockey-stick"})
    assert afresh["f_pa"] == afresh["f_p05"] > 0
    for one in (fit, homewater.load(STORED / "areas")):
        assert one.ask("harvest-rule", futures=100)["performance"]["catch"] > 0
