"""Each short cut of a scenario gives what the long way gives."""

from dataclasses import replace

import numpy as np
import pytest

from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.largest import last_that_holds
from homewater.families.salmon.advice.order import quantiles
from homewater.families.salmon.advice.requests import (
    MAX_TONNES,
    OriginsRequest,
    QuotaSearch,
    Scenario,
)
from homewater.families.salmon.advice.scoring import Pooling
from homewater.families.salmon.advice.tally import Tally
from homewater.families.salmon.config.goals import Goal
from homewater.families.salmon.model.forward import leg_by_leg, run_forward
from homewater.formats.problems import InputError
from homewater.inference.summaries.summary import QUANTILES

SHAPES = {
    "lognormal": lambda x: np.exp(x),
    "narrow": lambda x: 1e8 + x,
    "of every size": lambda x: 10 ** (60 * x),
    "often none": lambda x: np.maximum(x, 0),
    "none, or next to none": lambda x: np.where(x < -1, 0, np.where(x < 0.5, 1e-9 * (x + 2), x)),
    "tied": lambda x: np.abs(x).round(),
    "all none": lambda x: 0 * np.abs(x),
    "signed": lambda x: x,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_quantiles_are_numpys(shape):
    for draws in (1, 2, 37, 2000):
        values = SHAPES[shape](np.random.default_rng(1).normal(size=(3, 20, draws)))
        expected = np.moveaxis(np.quantile(values, QUANTILES, axis=-1), 0, -1)
        np.testing.assert_allclose(quantiles(values), expected, rtol=1e-12)


@pytest.mark.parametrize("draws", [7, 64, 1280, 2003])
def test_chances_and_their_errors_are_those_of_plain_counts(draws):
    holds = np.random.default_rng(1).normal(size=(5, draws)).cumsum(axis=1) > 0
    tally, chance = Tally.of_bits(Tally.bits(holds), draws), holds.mean(axis=1)
    error = np.sqrt(chance * (1 - chance) / draws)
    if draws >= 40:
        means = [batch.mean(axis=1) for batch in np.array_split(holds, 20, axis=1)]
        error = np.maximum(error, np.std(means, axis=0, ddof=1) / np.sqrt(20))
    assert tally.probability().tolist() == chance.tolist()
    np.testing.assert_allclose(tally.mc_error(), error)


def test_no_guess_changes_what_a_search_finds():
    for last in (0, 1, 2, 300, MAX_TONNES - 1, MAX_TONNES):
        for guess in (None, 1, 2, 299, 300, 301, 305, 9000, MAX_TONNES):
            assert last_that_holds(lambda tonnes, last=last: tonnes <= last, guess) == last


@pytest.mark.parametrize(
    "request_",
    [
        {"greenland_t": 12.5, "faroes_t": 7},
        {"greenland_t": 300, "faroes_t": 900, "other_catches": {"Coast": 3e4}, "stocking": False},
    ],
)
def test_a_projection_is_that_of_fishing_leg_by_leg(small_fit, request_):
    scenario = Scenario(years=9, homewater_scale=3, **request_)
    plan, cut = small_fit.advisor.plan(scenario), {}
    catches, data = plan.sea_catches(scenario.options(), 9), plan.data

    def fish(name, year, present, wanted):
        if (short := present < wanted).any():
            lacking = np.maximum(wanted - present, 0).sum() / len(present) / wanted.sum()
            cut[name, year] = (short.reshape(len(short), -1).any(axis=1).mean(), lacking)
        return np.maximum(present - wanted, 0)

    def at_sea(index, year, present):
        return fish(data.fisheries[index].name, year, present, catches[year, index])

    def at_home(kind, year, present):
        return fish(kind, year, present, plan.homewater[kind])

    population, years = plan.future.population, plan.future.conditions(9)
    years = [replace(one, stocked=one.stocked * scenario.stocking) for one in years]
    outcomes = list(
        run_forward(population, years, leg_by_leg(data, population, 9, at_sea), at_home)
    )
    answer = small_fit.advisor.projection(scenario)
    for forecast in answer.forecasts:
        units = [unit.limit == forecast.unit for unit in data.units]
        for found, values in [
            (forecast.eggs, [one.eggs for one in outcomes]),
            (forecast.spawners_2sw, [one.spawners[:, 1] for one in outcomes]),
        ]:
            expected = np.quantile(np.array(values)[..., units].sum(axis=-1), QUANTILES, axis=1)
            np.testing.assert_allclose(found, expected.T, atol=0.051, rtol=1e-12)
    kinds = {
        "Homewater fisheries": "homewater_catch",
        "Supplementary catches": "supplementary_catch",
        "Fisheries on delayed spawners": "delayed_catch",
    }
    found = {
        (kinds.get(one.fishery, one.fishery), year): pair
        for one in answer.cuts
        for year, pair in enumerate(zip(one.share_of_draws, one.share_of_catch, strict=True))
        if pair[0]
    }
    assert cut
    assert found == {key: pytest.approx(pair) for key, pair in cut.items()}


def test_an_answer_does_not_depend_on_what_was_asked_before(small_fit):
    limits = {"limits": {"Avon": 2e7, "Brae": 1e7, "Solway": 3e7}}
    used, seen = Advisor(small_fit.fitted), set()
    for changes in [
        {"greenland_t": 3, "faroes_t": 40},
        {"greenland_t": 9, "faroes_t": 0},
        {"greenland_t": 9, "faroes_t": 20},
        {"greenland_t": 9, "faroes_t": 20, "greenland_weight_kg": 2},
        {"greenland_t": 9, "faroes_t": 20, "other_catches": {"Coast": 9000}},
    ]:
        for ask, kind in [
            (Advisor.projection, Scenario),
            (Advisor.largest_quotas, QuotaSearch),
            (Advisor.origins, OriginsRequest),
        ]:
            request = kind(**limits, **changes)
            answer = ask(used, request)
            assert answer == ask(Advisor(small_fit.fitted), request)
            seen.add(answer.model_dump_json())
    assert len(seen) == 15


def test_origins_of_one_season_and_level_are_a_part_of_the_whole(small_fit):
    quotas = {"greenland_t": 40, "faroes_t": 30}
    whole = small_fit.ask("origins", **quotas)
    part = small_fit.ask("origins", season=2012, levels=["complex"], **quotas)
    assert (whole["seasons"], part["seasons"]) == ([2011, 2012, 2013], [2012])
    assert part["origins"] == [
        {name: value[1:2] if isinstance(value, list) else value for name, value in one.items()}
        for one in whole["origins"]
        if one["level"] == "complex"
    ]
    with pytest.raises(InputError, match="2014 is not a season of advice; expected 2011-2013"):
        small_fit.ask("origins", season=2014)


def test_a_complex_is_pooled_from_its_limits_as_it_would_be_from_its_units():
    rng, units = np.random.default_rng(1), np.arange(12)
    groups = [(units < 2, "eggs"), ((units >= 2) & (units < 9), "eggs"), (units >= 9, "eggs")]
    groups += [(units < 9, "eggs"), (units >= 0, "2SW"), (units >= 0, "eggs"), (units > 0, "eggs")]
    goals = [Goal("", [], own, None, measure, "returns", 1, "own") for own, measure in groups]
    fish, fecundity = rng.uniform(size=(50, 2, 12)), rng.uniform(size=(2, 12))
    by_unit = {"eggs": (fish * fecundity).sum(axis=1), "2SW": fish[:, 1]}
    expected = [by_unit[measure][:, own].sum(axis=1) for own, measure in groups]
    np.testing.assert_allclose(Pooling(goals, fecundity)(fish), expected)


def test_a_projection_without_its_forecasts_is_otherwise_the_same(small_fit):
    whole = small_fit.ask("projection", greenland_t=40)
    assert whole["forecasts"]
    assert small_fit.ask("projection", greenland_t=40, forecasts=False) == whole | {"forecasts": []}
