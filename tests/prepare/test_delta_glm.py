import csv
import io
import re

import numpy as np
import pytest
from scipy import optimize, special

from homewater import InputError
from tests.support import trips
from tests.support.tools import column, run

FACTORS = {"factors": ["month", "rectangle", "power"]}
SMALL = "year,place,cpue\n" + "".join(
    f"{year},{place},{rate}\n"
    for year, place, rates in [
        (2001, "a", [1, 2, 0]),
        (2001, "b", [4, 0, 9]),
        (2002, "a", [3, 1, 2]),
        (2002, "b", [8, 5, 7]),
    ]
    for rate in rates
)


@pytest.mark.parametrize("name", ["pcod.csv", "Data_Vilaine_solea.csv"])
def test_with_year_alone_real_hauls_give_the_closed_form(reference_data, name):
    path, by_year = reference_data / "prepare" / name, {}
    for row in csv.DictReader(io.StringIO(path.read_text().lower())):
        by_year.setdefault(int(row["year"]), []).append(float(row["density"]))
    logs = [np.log([one for one in by_year[year] if one > 0]) for year in sorted(by_year)]
    n, m = np.array([[len(by_year[year]) for year in sorted(by_year)], list(map(len, logs))])
    degrees = m.sum() - len(m)
    variance = sum(((one - one.mean()) ** 2).sum() for one in logs) / degrees
    index = m / n * np.exp(np.array([one.mean() for one in logs]) + variance / 2)
    spread = np.sqrt((1 - m / n) / m + variance / m + variance**2 / (2 * degrees))
    found = run("delta-glm", path)
    assert column(found, "year") == sorted(by_year)
    np.testing.assert_allclose(column(found, "value"), index, rtol=1e-8)
    np.testing.assert_allclose(column(found, "high"), index * np.exp(1.6448536 * spread), rtol=1e-6)


def test_with_factors_it_is_two_plain_regressions():
    text, _ = trips.simulated(np.random.default_rng(1), 600, years=3, rectangles=4)
    year, _, place, _, hours, catch = np.array([row.split(",") for row in text.split()[1:]]).T
    rate, years, places = catch.astype(float) / hours.astype(float), *map(np.unique, (year, place))
    x, seen = np.hstack([year[:, None] == years, place[:, None] == places[1:]]) * 1.0, rate > 0
    amount, [squares], *_ = np.linalg.lstsq(x[seen], np.log(rate[seen]))
    chance = optimize.root(lambda b: x.T @ (seen - special.expit(x @ b)), np.zeros(6)).x
    grid = [effects[:3, None] + [0, *effects[3:]] for effects in (chance, amount)]
    index = (special.expit(grid[0]) * np.exp(grid[1] + squares / (seen.sum() - 6) / 2)).mean(axis=1)
    found = run("delta-glm", text, factors="rectangle")
    np.testing.assert_allclose(column(found, "value"), index, rtol=1e-6)


def test_intervals_cover_the_truth_though_the_fleet_moves():
    rng, inside, drifts = np.random.default_rng(1), [], []
    for _ in range(40):
        text, truth = trips.simulated(rng, 5000, rectangles=3)
        found = run("delta-glm", text, **FACTORS)
        inside += [*((column(found, "low") <= truth) & (truth <= column(found, "high")))]
        both = found, run("delta-glm", text)
        drifts.append([one.rows[-1]["relative"] * truth[0] / truth[-1] for one in both])
    assert 0.83 <= np.mean(inside) <= 0.96
    standardised, raw = np.mean(drifts, axis=0)
    assert (abs(standardised - 1) < 0.05, raw > 1.15) == (True, True)


def test_years_with_no_zero_and_with_no_catch():
    found = run("delta-glm", SMALL + "2003,a,0\n2003,b,0\n")
    first, second = np.log([1, 2, 4, 9]), np.log([3, 1, 2, 8, 5, 7])
    variance = (4 * first.var() + 6 * second.var()) / 8
    assert column(found, "value")[1:] == [pytest.approx(np.exp(second.mean() + variance / 2)), 0]
    assert column(found, "cv")[1] == pytest.approx(
        np.sqrt(np.expm1(variance / 6 + variance**2 / 16))
    )
    assert (found.rows[2]["low"], "Nothing was caught in 2003" in found.notes[-1]) == (None, True)


def test_a_barren_place_scales_every_year_alike():
    base, more = (run("delta-glm", SMALL + rows, factors="place") for rows in ("", "2001,c,0\n"))
    np.testing.assert_allclose(column(more, "value"), np.array(column(base, "value")) * 2 / 3)


def test_factors_that_repeat_each_other_change_nothing():
    twice = re.sub(r",(a|b|place),", r",\1,\1s,", SMALL)
    found = run("delta-glm", twice, factors="place; places")
    assert column(found, "value") == pytest.approx(
        column(run("delta-glm", SMALL, factors="place"), "value")
    )


def test_an_empty_catch_is_not_a_zero():
    found = run("delta-glm", SMALL + "2001,a,NA\n")
    assert column(found, "value") == column(run("delta-glm", SMALL), "value")
    assert "1 of 13 rows have an empty cell or no effort, and are left out: 14" in found.notes[1]


def test_months_before_july_belong_to_the_season_before():
    text = "Year;Month;LPUE\n2001;7;1,5\n2002;6;2\n2002;7;4\n2002;12;0\n2003;1;3\n"
    found = run("delta-glm", text, first_month=7)
    assert (column(found, "year"), column(found, "rows")) == ([2001, 2002], [2, 3])


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (SMALL + "2002,a,-1\n", {}, "row 14, column cpue: expected a number at least 0"),
        (SMALL + "20020,a,1\n", {}, "row 14, column year: expected a whole number"),
        (SMALL + "2002,a,1,5\n", {}, "row 14: has 4 cells, and the header has 3"),
        (SMALL + "2003,c,1\n2003,c,2\n", {"factors": "place"}, "cannot tell the effect of"),
        (SMALL, {"factors": "vessel"}, "row 1: the header lacks 'vessel'; found 'year', 'place'"),
        (SMALL, {"response": "kg"}, "expected the columns year and kg"),
        ("year,cpue\n2001,0\n", {}, "has no complete row with a catch above 0"),
        ("year,cpue\n2001,1\n2002,2\n", {}, "2 rows with a catch are too few for 2 effects"),
    ],
)
def test_bad_trips_are_named(text, settings, message):
    with pytest.raises(InputError, match=re.escape(message)):
        run("delta-glm", text, **settings)
