"""Catch options from a real fit."""

import numpy as np
import pytest

import homewater
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.inputs.stock import stock_of
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.forward import Conditions, Population, leg_by_leg, run_forward
from homewater.families.salmon.model.freshwater import egg_to_smolt
from homewater.families.salmon.results.report import report
from tests.support import small_stock

OPTIONS = {"greenland_t": [0, 1, 5, 20, 100, 1000], "faroes_t": [0, 2, 10, 50, 1000]}


@pytest.mark.parametrize(
    "changes", [{}, {"homewater": "rate"}, {"objective": "2sw", "other_catches": {"Coast": 3000}}]
)
def test_more_catch_never_raises_a_probability_and_the_faroes_never_move_the_west(
    small_fit, changes
):
    grid = small_fit.ask("grid", years=8, **OPTIONS, **changes)
    for row in grid["attainment"]:
        by_greenland, by_faroes = (np.diff(row["probability"], axis=axis) for axis in (0, 1))
        assert by_greenland.max() <= 0
        assert by_greenland.min() < 0
        assert by_faroes.max() <= 0
        assert (by_faroes.min() == 0) == (row["complex"] == "West")


def test_the_default_grid_has_36_scenarios_and_agrees_with_single_projections(small_fit):
    grid = small_fit.ask("grid")
    assert grid["greenland_t"] == grid["faroes_t"] == [0, 50, 100, 150, 200, 250]
    assert grid["greenland_removed_t"][2] == 250
    single = small_fit.ask("projection", greenland_t=50, faroes_t=100, years=3)
    for row, one in zip(grid["attainment"], single["attainment"], strict=True):
        assert row["probability"][1][2][:3] == one["probability"]


@pytest.mark.parametrize("basis", ["simultaneous", "individual"])
def test_the_largest_quota_meets_the_rule_and_one_more_tonne_does_not(small_fit, basis):
    settings = {
        "limits": {"Avon": 2e7, "Brae": 1e7, "Solway": 3e7},
        "greenland_rule": {"basis": basis, "probability": 0.6},
    }
    largest = small_fit.ask("largest-quotas", year=2013, **settings)["quotas"][0]
    assert (largest["outcome"], largest["years"]) == ("limited", [2012, 2013])

    def lowest(tonnes):
        goals = small_fit.ask("projection", greenland_t=tonnes, **settings)["attainment"]
        return min(
            min(g["probability"][1:3])
            for g in goals
            if g["simultaneous"] == (basis == "simultaneous")
        )

    assert lowest(largest["option_t"]) >= 0.6 > lowest(largest["option_t"] + 1)


def test_the_written_out_assumptions_are_the_defaults_in_use(small_fit):
    written = small_fit.ask("assumptions")["assumptions"]
    rows = small_stock.tables()["homewater_catches"]
    recent = [
        r["catch"]
        for r in rows
        if (r["unit"], r["sea_age"]) == ("Cree", "1SW") and r["year"] > 2005
    ]
    assert written["homewater_catch"]["Cree"]["1SW"] == pytest.approx(np.mean(recent))
    assert written["origin_shares"]["Greenland"]["Avon"] == pytest.approx(0.6 * 0.75)
    assert written["other_catches"] == {"Coast": 0, "Strait": 0}
    explicit, default = (
        small_fit.ask("projection", greenland_t=9, faroes_t=9, **more) for more in (written, {})
    )
    assert explicit["attainment"] == default["attainment"]


def test_the_forward_dynamics_retrace_the_backward_ones():
    """Cut the fit's last year off, and project it again with its own rates and catches."""
    prepared = stock_of(small_stock.dataset().data, SalmonConfig())
    model, rng = BackwardModel(prepared), np.random.default_rng(0)
    point = model.start(rng)
    states = model.states(np, model.unscaled(point))
    state = report(model, {name: value[None, None] for name, value in point.items()}, rng).state
    data, harvests = prepared.data, model.harvests

    class NoFishing:
        def at_sea(self, fishery, year, present):
            return present

        def at_home(self, kind, year, present):
            return present

    class FittedFishing:
        def at_sea(self, fishery, year, present):
            columns = harvests.fishery[:, fishery] > 0
            odds = states.odds["sea_catch"][9 - data.fisheries[fishery].lag, columns]
            return present / (1 + harvests.units[:, columns] @ odds)

        def at_home(self, kind, year, present):
            return present - states.catch[kind][9]

    pfa, biology = states.maturing + states.non_maturing, data.biology
    last_year = Conditions(
        pfa[9] / states.smolts[9],
        states.maturing[9] / pfa[9],
        egg_to_smolt(prepared).mapped(lambda values: values[9]),
        np.zeros(4),
        *(
            getattr(biology, name)[9]
            for name in (
                "smolt_ages",
                "eggs_per_spawner",
                "delayed_proportion",
                "post_return_survival",
                "stocked",
            )
        ),
    )
    greenland = states.odds["sea_catch"][8] * harvests.fishery[:, 2] @ harvests.units.T
    earlier = Population(
        np.tile(states.smolts[9], (8, 1)),
        states.non_maturing[8] / (1 + greenland),
        states.delayed[8],
    )

    def one_year(population, fishing):
        at_sea = leg_by_leg(data, population, 1, fishing.at_sea)
        return next(run_forward(population, [last_year], at_sea, fishing.at_home))

    outcome = one_year(earlier, FittedFishing())
    np.testing.assert_allclose(outcome.returns, states.returns[9])
    np.testing.assert_allclose(outcome.eggs, states.eggs[9])

    stored = Population(state["smolts"][0], state["non_maturing"][0], state["delayed"][0])
    outcome = one_year(stored, NoFishing())
    np.testing.assert_allclose(outcome.smolts, states.smolts[-1], rtol=1e-6)
    np.testing.assert_allclose(outcome.returns[1], states.still_at_sea, rtol=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"greenland_t": -1}, "greenland_t: Input should be greater than or equal to 0"),
        ({"greenland": 5}, "greenland: there is no such setting"),
        ({"faroes_by_year": {2030: 1}}, "2030 is outside the forecast, 2011-2015"),
        ({"homewater_rate": {"Avon": {"1SW": 0.1}}}, 'applies only when homewater is "rate"'),
        ({"homewater_catch": {"Tay": {"1SW": 1}}}, "'Tay' is unknown; expected one of Avon, Brae"),
        ({"age_split": {"Faroes old": 0.5}}, "the shares sum to 0.5"),
        (
            {"origin_shares": {"Faroes old": {"Avon": 1}}},
            "'Avon' is unknown; expected one of Cree, Dee",
        ),
        (
            {"other_catches": {"Greenland": 1}},
            "'Greenland' is unknown; expected one of Coast, Strait",
        ),
        ({"limits_2sw": {"Avon": 1}}, 'applies only when objective is "2sw"'),
        ({"faroes_rule": {"complexes": ["West"]}}, "'West' is unknown; expected one of East"),
    ],
)
def test_a_setting_that_could_not_take_effect_is_refused(small_fit, changes, message):
    with pytest.raises(homewater.InputError, match=message):
        small_fit.ask("projection", **changes)


def test_a_stock_with_missing_limits_and_closed_fisheries_still_gets_a_forecast():
    tables = small_stock.tables()
    tables["limits"] = [tables["limits"][0]]
    for row in tables["sea_catches"]:
        row["catch"] = 0
    fit = homewater.fit(small_stock.dataset(tables), small_stock.QUICK, seed=1)
    projection = fit.ask("projection", faroes_t=5)
    assert [goal["unit"] for goal in projection["attainment"]] == ["Avon"]
    assert [forecast["unit"] for forecast in projection["forecasts"]] == ["Avon", "Brae", "Solway"]
    assert {quota["outcome"] for quota in fit.ask("largest-quotas")["quotas"]} == {"no limits"}
    assert "cannot be judged without every limit of West, East" in fit.family.headline(fit.advisor)
    drawn = {spec.name: bool(fit.figure(spec).panels) for spec in fit.family.result_figures}
    assert (drawn["pfa"], drawn["sea-rates"]) == (True, False)
    assert [figure["name"] for figure in fit.ask("grid-figures")["figures"]] == ["greenland-risk"]
