"""What a forecast from a past year may know, and what it then says."""

from functools import partial

import numpy as np
import pytest

import homewater
from homewater.families.age.advice.foresight import FORESIGHT
from homewater.families.scrutiny import edited
from homewater.inference.summaries.forecast_scores import quantile
from homewater.library.checks.forecast.record import outcomes_of
from homewater.library.checks.forecast.study import FORECAST, origins
from homewater.library.checks.studies import members_of
from homewater.library.datasets import from_tables
from homewater.library.results import Fit
from tests.support import age_stock, fits, small_stock

SHORT = {"tune": 40, "draws": 30, "max_doublings": 0, "max_restarts": 0}


def with_data(run, tables, **settings):
    """The study reads only the data, the settings and the seed of its run."""
    dataset = from_tables(run.family, tables, True, {})
    configuration = run.record.configuration | {"sampler": SHORT} | settings
    own = {"configuration": configuration, "content_hash": dataset.content_hash}
    return Fit(dataset, run.record.model_copy(update=own), run.fitted.summary, dict, None)


def earliest(run, folder=None):
    """Of two origins."""
    label, variant = origins(run, 2).popitem()
    study = FORECAST._replace(variants=lambda _: {label: variant})
    return members_of(run, study, folder, lambda _: lambda _: None).fits[label]


def changed_after(year, tables, kept=()):
    """Every later value. Shares must still sum to 1, so they are drawn towards one origin."""

    def edit(row):
        numbers = [k for k, v in row.values.items() if isinstance(v, float) and k not in kept]
        if (row["year"] or 0) <= year:
            return {}
        if row["share"] is not None:
            return {"share": row["share"] / 2 + 0.5 * (row["origin"] in ("Cree", "Europe"))}
        return {name: 0.8 * row[name] for name in numbers}

    changed = edited(tables, list(tables), edit)
    assert changed != tables
    return changed


@pytest.fixture(scope="module")
def salmon():
    tables = small_stock.with_covariates()
    tables["fecundity"] += small_stock.rows(
        "unit sea_age year eggs_per_spawner", ("Dee", "1SW", 2009, 1700)
    )
    run = partial(with_data, fits.of_family("salmon"), survival_covariates=["sst"])
    return run, small_stock.dataset(tables).tables


def test_no_later_salmon_data_reach_a_fit_and_only_the_sea_catches_reach_its_forecast(
    salmon, tmp_path
):
    run, tables = salmon
    changed = changed_after(2008, tables)
    first = earliest(run(tables), tmp_path)
    same_catches = earliest(run(changed | {"sea_catches": tables["sea_catches"]}))
    assert {(one.origin, one.year) for one in first.forecasts()} == {
        (2008, y) for y in (2009, 2010, 2011)
    }
    assert same_catches.forecasts() == first.forecasts()

    summary, before = first.summary().rows, first.forecasts()
    less_caught = earliest(run(changed), tmp_path)  # the fit that is kept there must not serve
    assert less_caught.summary().rows == summary
    gains = [
        np.subtract(b.points, a.points)
        for a, b in zip(before, less_caught.forecasts(), strict=True)
    ]
    assert np.min(gains) >= 0 < np.max(gains)


def test_a_salmon_forecast_is_the_advice_of_that_year_with_its_catches(salmon):
    """With no sea catch after the origin, the study must say what a manager was then told."""
    run, tables = salmon
    closed = edited(
        tables, ["sea_catches"], lambda row: {"catch": 0.0} if row["year"] > 2008 else {}
    )
    member = earliest(run(closed))
    then = edited(closed, list(closed), lambda row: None if (row["year"] or 0) > 2008 else {})
    told = homewater.fit(
        from_tables(run(closed).family, then, True, {}), member.config.model_dump(), seed=1
    )
    points = {
        (one.source, one.series, one.year): np.array([one.points]) for one in member.forecasts()
    }
    for one in told.ask("forecast", quantity="returns_2sw", level="unit", years=3)["series"]:
        medians = [quantile(points["Returns 2SW", one["name"], y], 0.5)[0] for y in (2009, 2010)]
        np.testing.assert_allclose(np.exp(medians), [q[2] for q in one["quantiles"][:2]], rtol=0.05)
    for one in told.ask("projection")["attainment"]:
        if not one["simultaneous"]:
            chance = np.mean(points["Goals", one["unit"], 2010] >= 0)
            assert chance == pytest.approx(one["probability_on_returns"][1], abs=0.03)


def test_a_river_that_was_first_counted_after_the_origin_does_not_stop_the_others(salmon):
    run, tables = salmon

    def begun_late(row):
        return None if row["unit"] == "Avon" and row["year"] <= 2008 else {}

    found = earliest(run(edited(tables, ["returns", "homewater_catches"], begun_late))).forecasts()
    assert {one.series for one in found if one.source == "Returns 1SW"} == {"Brae", "Cree", "Dee"}


def test_only_counted_returns_are_outcomes():
    outcomes = outcomes_of(fits.of_family("salmon"))
    assert np.exp(np.median(outcomes["Returns 2SW", "Dee", 2009].points)) == pytest.approx(
        6000, rel=0.3
    )
    assert {("Goals", "Avon", 2010), ("Goals", "Solway", 2009)} <= outcomes.keys()
    assert outcomes.keys().isdisjoint([("Returns 2SW", "Dee", 2010), ("Goals", "Solway", 2010)])


def test_no_later_index_or_biology_reaches_the_forecast_of_an_age_structured_stock():
    """The spring survey runs a year ahead of the catch, so that of 2013 was known in 2012's run."""
    run = fits.of_family("age")
    tables = run.dataset.tables
    changed = changed_after(2012, tables, kept=["timing"])
    changed["indices"] = [
        old if (old["fleet"], old["year"]) == ("Spring", 2013) else new
        for old, new in zip(tables["indices"], changed["indices"], strict=True)
    ]
    changed |= {name: tables[name] for name in tables if name.startswith(("catch", "land", "disc"))}
    changed["stock_weights"] = changed_after(2013, tables)["stock_weights"]
    first, second = (earliest(with_data(run, one)).forecasts() for one in (tables, changed))
    assert first == second
    years = {
        name: {one.year for one in first if one.source == name} for name in ("Spring", "Boats")
    }
    assert years == {"Spring": {2014, 2015}, "Boats": {2013, 2014, 2015}}


def test_an_index_forecast_by_hand():
    """Two years on with no catch, a year class has met only natural mortality."""
    run = fits.unsampled_age(age_stock.dataset(), age_stock.CONFIG | {"survival_sd": 0})
    names = {one.name: one.units for one in run.draws().quantities}
    given = run.fitted.draws(FORESIGHT.reads)
    exact = given | {"observation_sd": 0 * given["observation_sd"]}
    fitted = type(run.fitted)(**vars(run.fitted) | {"draws": lambda _: exact})
    tracks = FORESIGHT.ahead(fitted, {2015: 0.0, 2016: 0.0}, 2)
    found = next(one for one in tracks if (one.source, one.series) == ("Spring", "age 2"))
    q = np.concatenate(given["catchability"])[:, names["catchability"].index("Spring@age 2")]
    young, older = run.fitted.state()["numbers"][:, :2].T
    expected = q * np.array([older, young * np.exp(-0.4)]) * np.exp(-0.25 * 0.3)
    assert list(found.years) == [2015, 2016]
    np.testing.assert_allclose(found.draws, expected, rtol=1e-4)


def test_a_stock_with_areas_and_nurseries_forecasts_each_index_near_its_last_values():
    fitted = fits.of_family("areas").fitted
    past = {(one.source, one.series): one.draws[-5:] for one in FORESIGHT.known(fitted)}
    ahead = {(one.source, one.series): one.draws for one in FORESIGHT.ahead(fitted, {}, 3)}
    assert ahead.keys() == past.keys()
    assert any("@" in source for source, _ in ahead)
    gaps = [np.log(np.median(ahead[name][0]) / np.median(past[name])) for name in past]
    assert np.abs(gaps).max() < np.log(4)
