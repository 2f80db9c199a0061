"""The rows of the table of catch options, and the table as CSV."""

import csv
import io

import numpy as np
import pytest
from scipy import optimize

from homewater import InputError
from homewater.families.age.advice.requests import Scenario
from homewater.families.age.advice.rule_requests import RuleRequest
from homewater.families.age.advice.rules import one_rule
from tests.support import age_stock
from tests.support.age_forecast import OFFICIAL, by_hand, certain, rows


@pytest.fixture(scope="module")
def fitted():
    return age_stock.unsampled()


@pytest.fixture(scope="module")
def advisor(fitted):
    return age_stock.advisor(fitted)


def test_every_row_meets_its_target(advisor):
    request = {"reference_points": OFFICIAL, "previous_tac": 4000, "catch": 3000, "fbar": [0.45]}
    table = rows(advisor, **request)
    current = np.median(advisor.state["fbar"][:, -1])
    for name, f in {
        "F = F_MSY": 0.3,
        "F = F_pa": 0.6,
        "F = F_lim": 0.8,
        "F = current F": current,
        "F = 0.45": 0.45,
    }.items():
        assert table[name].fbar == pytest.approx(f, rel=2e-3), name
    for name, ssb in {
        "SSB = B_lim": 8_000,
        "SSB = B_pa": 12_000,
        "SSB = B_trigger": 12_000,
    }.items():
        assert table[name].reached
        assert table[name].ssb_next == pytest.approx(ssb, rel=1e-6), name
    assert table["SSB = B_lim"].p_below_blim == 0.5
    for name, catch in {
        "TAC -15%": 3400,
        "TAC unchanged": 4000,
        "TAC +15%": 4600,
        "Catch = 3000 t": 3000,
    }.items():
        assert table[name].catch == pytest.approx(catch)
        assert table[name].years[1].catch == pytest.approx([catch] * 5)


def test_the_slider_at_a_rows_catch_gives_that_row(advisor):
    row = rows(advisor, reference_points=OFFICIAL)["F = F_pa"]
    again = advisor.projection(Scenario(catch=row.catch, reference_points=OFFICIAL)).option
    assert again.printed == row.printed


@pytest.mark.parametrize(
    ("b_lim", "b_trigger", "note"),
    [
        (5_000, 8_000, ""),
        (5_000, 30_000, "below B_trigger"),
        (by_hand([0.5, 0.1, 0])[2, 0], 30_000, "keep SSB at B_lim"),
        (40_000, 50_000, "Zero catch"),
    ],
)
def test_the_msy_rule(fitted, b_lim, b_trigger, note):
    official = {"f_msy": 0.3, "b_lim": b_lim, "b_trigger": b_trigger}
    row = rows(certain(fitted), reference_points=official)["MSY rule"]
    expected = 0.3 * min(1, by_hand([0.5, 0])[1, 0] / b_trigger)
    if note == "keep SSB at B_lim":
        expected = optimize.brentq(lambda f: by_hand([0.5, f, 0])[2, 0] - b_lim, 0, expected)
    assert row.fbar == pytest.approx(0 if note == "Zero catch" else expected)
    assert note in row.note
    assert bool(note) == bool(row.note)


def test_the_f_msy_range_has_rows_and_is_lowered_with_the_rule(fitted):
    official, ssb = OFFICIAL | {"f_msy_lower": 0.2, "f_msy_upper": 0.4}, by_hand([0.5, 0])[1, 0]
    assert "MSY rule, lower" not in rows(certain(fitted), reference_points=official)
    table = rows(certain(fitted), reference_points=official | {"b_trigger": 2 * ssb})
    names = ["F = F_MSY lower", "F = F_MSY upper", "MSY rule, lower", "MSY rule, upper"]
    assert [table[name].fbar for name in names] == pytest.approx([0.2, 0.4, 0.1, 0.2])


def test_a_management_plan_follows_its_rule_and_its_limits(fitted):
    advisor, ssb = certain(fitted), by_hand([0.5, 0])[1, 0]
    sloping = {"f_target": 0.4, "b_trigger": 2 * ssb, "most_decrease": 10}
    assume = {"reference_points": OFFICIAL, "previous_tac": 9_000}
    free = rows(advisor, plan=sloping, **assume)["Management plan"]
    assert free.catch == pytest.approx(by_hand([0.5, 0.2])[1, 1])
    simulated = one_rule(advisor, RuleRequest(**sloping, **assume, futures=100, years=5))
    assert simulated.years[0].catch[2] == pytest.approx(free.catch, rel=2e-3)
    held = sloping | {"limits_below_trigger": True}
    option = advisor.projection(Scenario(plan=held, years=2, **assume)).option
    assert [year.catch[2] for year in option.years[1:3]] == pytest.approx([8_100, 7_290])
    assert f"Without its limits it would give {free.catch:,.0f} t" in option.note


def test_a_target_that_cannot_be_reached_says_so(advisor):
    table = rows(advisor, reference_points={"b_lim": 1, "b_pa": 1e6}, catch=1e6)
    assert (table["SSB = B_pa"].reached, table["SSB = B_pa"].catch) == (False, 0)
    assert "even with no catch" in table["SSB = B_pa"].note
    assert (table["SSB = B_lim"].reached, table["Catch = 1000000 t"].reached) == (False, False)
    assert table["Catch = 1000000 t"].catch < 50_000
    with pytest.raises(InputError, match="interim_catch: the stock cannot give this"):
        rows(advisor, interim_catch=1e6)


def test_the_table_as_csv_is_rounded_as_ices_does(fitted):
    text, notes = certain(fitted).catch_options({"fbar": [0.35776, 0.12665], "years": 2})
    *_, first, second = csv.DictReader(io.StringIO(text))
    expected = by_hand([0.5, 0.12665, 0.12665, 0])
    assert (first["fbar"], second["fbar"]) == ("0.36", "0.127")
    assert (second["catch"], second["ssb_2018"]) == (
        f"{expected[1, 1]:.0f}",
        f"{expected[3, 0]:.0f}",
    )
    assert (second["ssb_change"][0], second["catch_change"][0]) == ("+", "-")
    assert second["note"] == "(simulated data)"
    assert notes[0] == "Catch and F are for 2016, and ssb_next for 2017."
