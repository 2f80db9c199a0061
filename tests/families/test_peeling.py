"""What a peel fits, against data that are cut by hand. Nothing is sampled."""

from types import SimpleNamespace

import numpy as np
import pytest

import homewater
from homewater.families.age.inputs.stock import stock_of
from homewater.families.cuttlefish.inputs.stock import stock_of as cuttlefish_of
from homewater.library.checks.study import prepared
from homewater.library.datasets import from_tables
from tests.support import age_stock, cuttlefish, small_stock, spatial_stock


def peeled(dataset, settings, year, how="until"):
    """Its data and its configuration."""
    fitted = SimpleNamespace(data=dataset.data, config=dataset.configured(settings)[0])
    fit = SimpleNamespace(family=dataset.family, dataset=dataset, fitted=fitted)
    variant = getattr(dataset.family.scrutiny.timeline, how)(fitted, dataset.tables, year)
    peel, whole = prepared(fit, variant)
    return peel.data, peel.configured(whole)[0]


def by_hand(dataset, settings, end):
    """`end` gives the last year that is left, from a table's name and a row."""
    tables = {
        name: [row for row in rows if (row["year"] or 0) <= end(name, row)]
        for name, rows in dataset.tables.items()
    }
    cut = from_tables(dataset.family, tables, True, {})
    return cut.data, cut.configured(settings)[0]


def assert_same_stock(ours, theirs):
    ours, theirs = stock_of(*ours), stock_of(*theirs)
    assert (ours.years, ours.catch_years) == (theirs.years, theirs.catch_years)
    np.testing.assert_equal(*({s.name: s.values for s in one.series} for one in (ours, theirs)))
    np.testing.assert_allclose(ours.biology, theirs.biology)


def ends(stock):
    return {one.source: stock.years[np.flatnonzero(one.seen)[-1]] for one in stock.series}


@pytest.mark.parametrize("year", [2013, 2010])
def test_cod_loses_the_same_years_of_every_series(reference_data, year):
    dataset = homewater.read("age", reference_data / "age" / "cod-sam")
    settings = {"fbar": [2, 4], "plus_group": 6}

    def end(table, row):
        own = [r["year"] or 0 for r in dataset.tables[table] if r["fleet"] == row["fleet"]]
        return max(own) - (2014 - year) if row["year"] else 0

    peel = peeled(dataset, settings, year)
    assert sorted(ends(stock_of(*peel)).values()) == [year, year, year + 1]
    assert_same_stock(peel, by_hand(dataset, settings, end))


@pytest.mark.parametrize(
    ("last", "peel", "blind"),
    [(2014, 2012, 2011), (2013, 2011, 2010), (2012, 2012, 2011), (2008, 2008, 2008)],
)
def test_an_index_keeps_its_lead_or_its_lag_unless_it_has_ended(last, peel, blind):
    content = age_stock.values()
    content["Boats"] = {year: one for year, one in content["Boats"].items() if year <= last}
    by_file = age_stock.dataset(age_stock.lowestoft(content)), age_stock.CONFIG
    by_setting = (
        age_stock.dataset(),
        age_stock.CONFIG | {"fleets": {"boats": {"years": [2002, last]}}},
    )
    for run in (by_file, by_setting):
        assert ends(stock_of(*peeled(*run, 2012))) == {"Catch": 2012, "Spring": 2013, "Boats": peel}
        hidden = stock_of(*peeled(*run, 2012, "blind"))
        assert ends(hidden) == {"Catch": 2012, "Spring": 2012, "Boats": blind}
        assert hidden.years[-1] == 2013


def test_an_index_that_began_after_the_peel_goes_with_its_settings():
    content = age_stock.values()
    content["Boats"] = {year: one for year, one in content["Boats"].items() if year >= 2012}
    settings = age_stock.CONFIG | {
        "fleets": {"Boats": {"measures": "ssb", "leave_out_years": [2001]}}
    }
    peel = peeled(age_stock.dataset(age_stock.lowestoft(content)), settings, 2009)
    assert ends(stock_of(*peel)) == {"Catch": 2009, "Spring": 2010}


def test_nurseries_areas_and_tags_stand_as_they_did():
    whole = spatial_stock.dataset()
    late = {"catch_shares": 2011, "nursery_indices": 2011}
    tables = {
        name: [row for row in rows if (row["year"] or 0) <= late.get(name, 2012)]
        for name, rows in whole.tables.items()
    }
    dataset = from_tables(whole.family, tables, True, {})
    ours = stock_of(*peeled(dataset, spatial_stock.CONFIG, 2010))
    tables["recoveries"] = [row for row in tables["recoveries"] if row["recovery_year"] <= 2010]
    dataset = from_tables(whole.family, tables, True, {})
    theirs = stock_of(
        *by_hand(dataset, spatial_stock.CONFIG, lambda name, _: late.get(name, 2012) - 2)
    )
    for part in (
        lambda s: s.grounds.indices,
        lambda s: s.grounds.drift,
        lambda s: s.areas.shares,
        lambda s: s.tags.visits.counts(),
    ):
        np.testing.assert_equal(part(ours), part(theirs))


@pytest.mark.parametrize("coming_in", [False, True])
@pytest.mark.parametrize(("peel", "how"), [(2, "until"), (2, "blind"), (0, "blind")])
def test_cuttlefish_keep_their_season_in_progress(coming_in, peel, how):
    """The catch ends in 2013, or that of 2014 is said to be incomplete."""
    partial = [{"year": 2014, "group": "1+", "catch": 900.0}] * coming_in
    dataset = cuttlefish.dataset(
        cuttlefish.ROWS | {"catches": cuttlefish.ROWS["catches"] + partial}
    )
    settings = {"incomplete_catches": [2000, 2014]} if coming_in else {}
    run = cuttlefish_of(dataset.data, dataset.configured(settings)[0])
    ours = cuttlefish_of(*peeled(dataset, settings, 2013 - peel, how))
    assert (run.years[run.past][-1], ours.in_progress) == (2013, True)
    assert ours.years == run.years[: len(run.years) - peel]
    np.testing.assert_equal(ours.catch[:, :-1], run.catch[:, : -1 - peel])
    running = {one.name: max(one.values) for one in run.indices if max(one.values) >= 2013}
    assert set(running.values()) == {2013, 2014}
    for one in (one for one in ours.indices if one.name in running):
        assert max(one.values) == running[one.name] - peel - (how == "blind")


def test_salmon_returns_that_come_a_year_late_do_so_in_every_peel():
    """The 2SW returns of Dee end in 2009, and the rest in 2010."""
    dataset = small_stock.dataset()
    peel, blind = (peeled(dataset, {}, 2008, how)[0].returns for how in ("until", "blind"))
    expected = dataset.data.returns.value[:8].copy()
    expected[-1, 1, 3] = np.nan
    np.testing.assert_equal(peel.value, expected)
    hidden = np.zeros(expected.shape, bool)
    hidden[-1], hidden[-2:, 1, 3] = True, [True, False]
    np.testing.assert_equal(blind.log_sd > 1, hidden)
    np.testing.assert_equal(blind.value[1:][hidden[1:]], expected[:-1][hidden[1:]])
    leads = dataset.family.scrutiny.timeline.leads(SimpleNamespace(data=dataset.data))
    assert [(unit, n) for (source, unit), n in leads.items() if n and "eturns" in source] == [
        ("Dee", -1)
    ]
