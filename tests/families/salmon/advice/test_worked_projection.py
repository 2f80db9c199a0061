"""The worked example of docs/models/salmon-advice.md: a projection with no chance in it.

Monthly survival is 0.9 and each step of a route takes one month, so it can be done by hand.
"""

import math

import numpy as np
import pytest
from scipy.special import logit

from homewater.families.salmon.advice.printed import advise
from homewater.families.salmon.advice.requests import (
    ForecastRequest,
    HomewaterRequest,
    OriginsRequest,
    QuotaSearch,
    Scenario,
)
from tests.support import worked
from tests.support.small_stock import rows

UNITS, AGES, YEARS = ["West", "East"], ["1SW", "2SW"], range(2010, 2015)
QUOTAS = {"greenland_t": 4, "greenland_weight_kg": 2.5, "faroes_t": 8}


def advisor(smolts=(1e6, 5e5), spawning=(), draws=1, step_sd=None):
    cells = [(unit, age, year) for unit in UNITS for age in AGES for year in YEARS]
    tables = {
        "stock": rows("monthly_mortality", [-math.log(0.9)]),
        "units": rows("unit route", ("West", "west"), ("East", "east")),
        "limits": rows("limit eggs spawners_2sw", ("West", 2.5e8, 40_000), ("East", 1.3e8, None)),
        "returns": rows("unit sea_age year returns", *[(*cell, 30_000) for cell in cells]),
        "homewater_catches": rows(
            "unit sea_age year catch", *[(*c, 2000 if c[1] == "1SW" else 1000) for c in cells]
        ),
        "fecundity": rows(
            "unit sea_age eggs_per_spawner",
            *[(u, a, e) for u in UNITS for a, e in [("1SW", 2000), ("2SW", 5000)]],
        ),
        "smolt_ages": rows("unit smolt_age proportion", ("West", 1, 1), ("East", 2, 1)),
        "fisheries": rows(
            "fishery stage harvest_rate quota",
            ("Faroes 1SW", "1SW maturing", "shared", "faroes"),
            ("Greenland", "1SW non-maturing", "by unit", "greenland"),
            ("Faroes 2SW", "2SW", "shared", "faroes"),
        ),
        "routes": rows(
            "route sea_age step months fishery",
            ("west", "1SW", 1, 2, None),
            ("west", "2SW", 1, 1, "Greenland"),
            ("west", "2SW", 2, 2, None),
            ("east", "1SW", 1, 1, "Faroes 1SW"),
            ("east", "1SW", 2, 1, None),
            ("east", "2SW", 1, 1, "Greenland"),
            ("east", "2SW", 2, 1, "Faroes 2SW"),
            ("east", "2SW", 3, 1, None),
        ),
        "sea_catches": rows(
            "fishery year catch",
            *[
                (f, y, c)
                for y in YEARS
                for f, c in [("Faroes 1SW", 100), ("Faroes 2SW", 300), ("Greenland", 500)]
            ],
        ),
        "origin_shares": rows(
            "fishery origin share", ("Greenland", "West", 0.75), ("Greenland", "East", 0.25)
        ),
    }
    if spawning:
        tables["spawning"] = rows(
            "unit sea_age delayed_proportion post_return_survival stocked", *spawning
        )
    return worked.advisor(
        tables,
        draws,
        smolts=[smolts] * 3 + [(0, smolts[1])] + [(0, 0)] * 4,
        non_maturing=[50_000, 20_000],
        survival_logit=logit([0.1, 0.1]),
        maturation_logit=logit([0.4, 0.6]),
        **({} if step_sd is None else {"survival_cholesky": step_sd}),
    )


def medians(projection, quantity):
    return {one.unit: [year[2] for year in getattr(one, quantity)] for one in projection.forecasts}


def test_projection_matches_the_worked_example_to_the_fish():
    projection = advisor().projection(Scenario(**QUOTAS))
    assert [(r.quota, r.removed_t[0], r.fish[0]) for r in projection.removals] == [
        ("greenland", 10, 4000),
        ("faroes", 8, 2000),
    ]
    spawners, eggs = medians(projection, "spawners_2sw"), medians(projection, "eggs")
    assert spawners["West"][:3] == pytest.approx([35_450, 40_310, 40_310], abs=0.1)
    assert spawners["East"][:3] == pytest.approx([12_230, 11_420, 11_420], abs=0.1)
    assert eggs["West"][:3] == pytest.approx([238_050_000, 262_350_000, 262_350_000], abs=1)
    assert eggs["East"][:3] == pytest.approx([104_850_000, 100_800_000, 100_800_000], abs=1)
    # The eggs of 2015 come back as 1SW fish in 2018 (smolt age 1) and in 2019 (smolt age 2).
    assert eggs["West"][3] == pytest.approx(305_529_480, abs=1)
    assert eggs["East"][4] == pytest.approx(123_539_940, abs=1)
    assert {one.unit: one.probability for one in projection.attainment} == {
        "West": [0, 1, 1, 1, 1],
        "East": [0, 0, 0, 0, 0],
        "All stocks": [0, 0, 0, 0, 0],
    }
    assert projection.cuts == []


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"homewater": "none"}, [36_450, 41_310]),
        ({"homewater": "rate", "homewater_rate": {"West": {"2SW": 0.1}}}, [32_805, 37_179]),
        ({"homewater_catch": {"west": {"2SW": 450}}}, [36_000, 40_860]),
        ({"greenland_by_year": {2015: 0}}, [35_450, 42_740, 40_310]),
        ({"greenland_share": 1}, [35_450, 41_768]),
        ({"origin_shares": {"Greenland": {"West": 1}}}, [35_450, 39_500]),
    ],
)
def test_each_assumption_moves_the_worked_example_as_by_hand(changes, expected):
    projection = advisor().projection(Scenario(**QUOTAS, **changes))
    assert medians(projection, "spawners_2sw")["West"][: len(expected)] == pytest.approx(
        expected, abs=0.1
    )


def test_the_age_split_decides_which_fish_the_faroes_take():
    projection = advisor().projection(Scenario(**QUOTAS, age_split={"Faroes 2SW": 1}))
    assert medians(projection, "spawners_2sw")["East"][0] == pytest.approx(
        (16_200 - 2000) * 0.9 - 1000
    )


def test_delayed_spawners_survival_and_stocking_are_carried_forward():
    stock = advisor(spawning=[("West", "2SW", 0.25, 0.8, 100)])
    first, second = 35_450 * 0.8, 40_310 * 0.8
    expected = np.array([0.75 * first, 0.75 * second + 0.25 * first])
    for stocking in (True, False):
        projection = stock.projection(Scenario(**QUOTAS, stocking=stocking))
        assert medians(projection, "spawners_2sw")["West"][:2] == pytest.approx(
            expected + 100 * stocking, abs=0.1
        )


def test_a_catch_is_cut_to_the_fish_present_and_the_cut_is_reported():
    projection = advisor().projection(Scenario(greenland_t=100, greenland_weight_kg=2.5, years=2))
    assert medians(projection, "spawners_2sw") == {"West": [35_450, 0], "East": [13_580, 0]}
    cut = next(one for one in projection.cuts if one.fishery == "Greenland")
    assert (cut.share_of_draws[0], cut.by_unit) == (1, {"West": [1, 1], "East": [1, 1]})
    assert cut.share_of_catch[0] == pytest.approx(1 - (54_000 + 18_000) / 100_000)


def test_largest_quota_is_where_the_worked_example_crosses_its_limit():
    # West lays 274.5 million eggs in 2016 with no catch. Each tonne of the option takes
    # 1000 fish × 0.75 × 0.81 × 5000 eggs = 3.0375 million, so 8 t stay above 250 million.
    search = QuotaSearch(greenland_weight_kg=2.5, limits={"East": 1}, objective="eggs")
    greenland, faroes = advisor().largest_quotas(search).quotas
    assert (greenland.outcome, greenland.option_t, greenland.removed_t, greenland.years) == (
        "limited",
        8,
        20,
        [2016],
    )
    # The Faroes rule also covers 2015, when West is short whatever is caught.
    assert (faroes.outcome, faroes.years) == ("no option", [2015, 2016])


def test_chances_on_returns_come_before_the_homewater_catch():
    # West's returns of 2015 would lay 32,400 × 2,000 + 36,450 × 5,000 = 247,050,000 eggs.
    for limit, chances in [(2.38e8, (1, 1)), (2.47e8, (1, 0)), (2.471e8, (0, 0))]:
        west = advisor().projection(Scenario(**QUOTAS, limits={"West": limit})).attainment[0]
        assert (west.probability_on_returns[0], west.probability[0]) == chances


def test_the_forecast_by_unit_and_complex_is_the_worked_example():
    answer = advisor().forecast(ForecastRequest(**QUOTAS))
    found = {(one.level, one.name, one.quantity): one.quantiles[1][2] for one in answer.series}
    east = {
        quantity: fish
        for (level, name, quantity), fish in found.items()
        if (level, name) == ("unit", "East")
    }
    assert east == pytest.approx(
        {
            "pfa": 50_000,
            "pfa_maturing": 30_000,
            "pfa_non_maturing": 20_000,
            "returns": 36_270,
            "returns_1sw": 23_850,
            "returns_2sw": 12_420,
            "spawners": 33_270,
            "spawners_1sw": 21_850,
            "spawners_2sw": 11_420,
            "eggs": 100_800_000,
        }
    )
    assert found["limit", "West", "returns_2sw"] == pytest.approx(41_310)
    assert found["complex", "All stocks", "returns_2sw"] == pytest.approx(41_310 + 12_420)


def test_whose_fish_each_quota_takes_is_as_by_hand():
    # With no quota, West has 32,400 and 43,740 returns a year, and East 24,300 and 14,580.
    origins = advisor().origins(OriginsRequest(**QUOTAS)).origins
    found = {
        (one.quota, one.name): (
            one.fish[0],
            one.share_of_returns[0][1],
            one.share_of_2sw_returns[0][1],
        )
        for one in origins
        if one.level != "limit"
    }
    east_at_faroes = (2000, (450 + 1350) / 38_880, 1350 / 14_580)
    expected = {
        ("greenland", "West"): (3000, 2430 / 76_140, 2430 / 43_740),
        ("greenland", "East"): (1000, 810 / 38_880, 810 / 14_580),
        ("greenland", "All stocks"): (4000, 3240 / 115_020, 3240 / 58_320),
        ("faroes", "East"): east_at_faroes,
        ("faroes", "All stocks"): (2000, 1800 / 107_730, 1350 / 51_030),
    }
    assert found == {key: pytest.approx(values, abs=1e-6) for key, values in expected.items()}


def test_origins_count_only_the_fish_that_were_there():
    west = advisor().origins(OriginsRequest(greenland_t=100, greenland_weight_kg=2.5)).origins[0]
    assert (west.fish[0], west.share_of_2sw_returns[0][1]) == pytest.approx((54_000, 1))


def test_no_quota_is_larger_than_the_fish_present_can_supply():
    # Only East's 1SW fish are needed. Of each tonne's 1,000 fish at Greenland, West has 750 for
    # 72 t and East 250 for 72 t. So 72,000 fish are nine tenths of 80 t.
    search = QuotaSearch(
        greenland_weight_kg=2.501,
        goals={"East": {"threshold": 1}},
        rules={"greenland": {"goals": ["East"]}},
    )
    found = advisor().largest_quotas(search).quotas[0]
    assert (found.outcome, found.option_t, found.limited_by) == ("limited", 80, "fish")
    assert found.sentence.endswith("the fish present cannot supply more")


def test_the_search_judges_only_the_years_that_the_option_reaches():
    fixed = {"greenland_weight_kg": 2.5, "limits": {"East": 1}, "objective": "eggs"}
    for years in (2, 5):
        search = QuotaSearch(**fixed, greenland_by_year={2015: 0}, years=years)
        found = advisor().largest_quotas(search).quotas[0]
        assert (found.option_t, found.years) == (8, [2017])
        assert found.sentence.endswith("in 2017, with the catch fixed at 0 t in 2015")
    # A fixed catch that breaks the rule in its own year says nothing of the option.
    search = QuotaSearch(**fixed, greenland_by_year={2016: 50}, year=2018)
    found = advisor().largest_quotas(search).quotas[0]
    assert (found.option_t, found.years) == (8, [2016, 2018])


def test_no_printed_row_has_a_label_that_was_not_applied():
    settings = {"greenland_t": [0, 100], "faroes_t": 0, "years": 3, "greenland_by_year": {2015: 1}}
    text, notes = advise(advisor(), settings)
    west = [row.split(",") for row in text.splitlines() if ",West," in row]
    assert sorted((row[2], row[0], row[4]) for row in west) == [
        ("2015", "1", "0"),
        ("2016", "1", "1"),
        ("2017", "0", "1"),
        ("2017", "100", "0"),
    ]
    assert "West Greenland is fixed at 1 t in 2015, whatever the option." in notes
    rules = advise(advisor(), settings | {"table": "rules"})[0].splitlines()
    assert {row.split(",")[2] for row in rules if "greenland" in row} == {"2017", "2018", "2019"}


@pytest.mark.parametrize(("scale", "spawners"), [(0, 36_450), (2.5, 33_950)])
def test_the_homewater_scale_multiplies_the_catch(scale, spawners):
    projection = advisor().projection(Scenario(homewater_scale=scale))
    assert medians(projection, "spawners_2sw")["West"][0] == pytest.approx(spawners)


def test_homewater_options_cross_the_limit_at_the_rate_by_hand():
    # West's returns of 2016 would lay 283.5 million eggs, of which 250 million are 88.2%.
    answer = advisor().homewater_options(HomewaterRequest(harvest_rates=[0.12, 0, 0.11]))
    west = answer.attainment[0]
    assert (answer.harvest_rates, west.recent_catch) == ([0, 0.11, 0.12], 3000)
    assert [by_year[1] for by_year in west.by_rate] == [1, 1, 0]


def test_the_2sw_objective_replaces_eggs_only_where_there_is_one():
    projection = advisor().projection(Scenario(objective="2sw", years=2, limits={"West": 1}))
    assert [(one.objective, one.probability) for one in projection.attainment[:2]] == [
        ("2sw", [0, 1]),
        ("eggs", [0, 0]),
    ]


@pytest.mark.parametrize(
    ("cholesky", "together"),
    [([[0.3, 0], [0.3, 0]], 0.5), ([[0.3, 0], [0, 0.3]], 0.25), ([[0.3, 0], [-0.3, 0]], 0)],
)
def test_simultaneous_attainment_follows_the_correlation_and_not_the_product(cholesky, together):
    at_median = {
        unit: eggs[0] for unit, eggs in medians(advisor().projection(Scenario()), "eggs").items()
    }
    projection = advisor(draws=20_000, step_sd=cholesky).projection(
        Scenario(years=1, limits=at_median)
    )
    west, east, both = projection.attainment
    assert [west.probability[0], east.probability[0], both.probability[0]] == pytest.approx(
        [0.5, 0.5, together], abs=0.012
    )
    assert west.mc_error[0] == pytest.approx(math.sqrt(0.25 / 20_000), rel=0.4)


def test_survival_spreads_as_a_random_walk():
    projection = advisor(draws=20_000, step_sd=0.3 * np.eye(2)).projection(
        Scenario(years=3, homewater="none")
    )
    survival = np.array(projection.forecasts[0].spawners_2sw)[1:] / (1e6 * 0.6 * 0.9**3)
    spread = (logit(survival[:, 4]) - logit(survival[:, 0])) / (2 * 1.645)
    assert spread == pytest.approx(0.3 * np.sqrt([1, 2]), rel=0.03)
