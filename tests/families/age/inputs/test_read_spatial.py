"""The tables on areas, nurseries and tags, and input that cannot be."""

import re

import numpy as np
import pytest

from homewater import InputError
from homewater.families.age.family import AGE
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from tests.support import age_stock, spatial_stock


def changed(name, pattern, new):
    texts = spatial_stock.texts()
    text, count = re.subn(pattern, new, texts[name], count=1, flags=re.MULTILINE)
    assert count
    return texts | {name: text}


def refused(content=None, **config):
    with pytest.raises(InputError) as caught:
        spatial_stock.model(content, **config)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "pattern", "new", "message"),
    [
        (
            "recoveries.csv",
            "^2008,East,3,2008",
            "2008,East,3,2007",
            "row 2, column recovery_year: the recovery, in 2007, is before the release, in 2008",
        ),
        (
            "recoveries.csv",
            r"^(2008,East,3,2008,East),\d+",
            r"\1,301",
            "row 2, column recovered: this makes 301 recoveries of the 300 fish released at "
            "releases.csv, row 2",
        ),
        (
            "recoveries.csv",
            "^2008,East,3,2008,East",
            "2008,East,3,2008,Est",
            "row 2, column recovery_area: there is no area 'Est'; expected one of East, North, "
            "West",
        ),
        (
            "recoveries.csv",
            "^2008,East,3",
            "2008,East,4",
            "row 2: no release has release_year 2008, release_area East, release_age 4",
        ),
        (
            "releases.csv",
            "^2008,East",
            "2008,South",
            "row 2, column release_area: there is no area",
        ),
        (
            "drift.csv",
            "^(2003,East,Delta),.*",
            r"\1,0.9999",
            "row 26, column probability: with this, the probabilities from East in 2003 sum to "
            "1.00",
        ),
        (
            "drift.csv",
            "^(2003,East,Bay),.*",
            r"\1,1.2",
            "row 2, column probability: expected a number",
        ),
        (
            "drift.csv",
            "^2003,East,Bay",
            "2003,East,Bai",
            "row 2, column nursery: there is no nursery",
        ),
        ("drift.csv", "^2003,East", "2003,", "row 2, column area: is empty; expected one of East"),
        ("drift.csv", "^2003,East", "2003,Sud", "row 2, column area: there is no area 'Sud'"),
        ("nurseries.csv", "^Bay,East", "Bay,Sud", "row 2, column area: there is no area 'Sud'"),
        (
            "catch_shares.csv",
            "^2001,East",
            "2001,Sud",
            "row 2, column area: there is no area 'Sud'",
        ),
        ("catch_shares.csv", "^2001,North.*\n", "", "row 2: 2001 has no value for North"),
        ("area_indices.csv", "^Survey,East", "Survey,Sud", "row 2, column area: there is no area"),
        (
            "area_indices.csv",
            "^Survey",
            "Boats",
            "row 2, column fleet: Boats is in indices.csv too",
        ),
        ("nursery_indices.csv", "^Bay,2001,0", "Bay,2001,2", "row 2, column age: expected a whole"),
        ("areas.csv", "^East", "Total", "row 2, column area: a name here cannot be 'total'"),
    ],
)
def test_impossible_input_is_named_by_row(name, pattern, new, message):
    assert f"{name}, {message}" in refused(changed(name, pattern, new))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (
            {"areas": {"structure": "isolated"}},
            "recoveries.csv, row 6, column recovery_area: no fish can get here from East",
        ),
        ({"areas": {"prior": "East>West = 0"}}, "no fish can get here from East"),
        (
            {"areas": {"matrix": "East>West = 0.7; East>North = 0.4"}},
            "the shares from East sum to 1.1",
        ),
        (
            {"areas": {"matrix": {"East>West": 0.1, "East>East": 0.8}}},
            "the shares from East sum to 0.9",
        ),
        ({"areas": {"matrix": {"East>Sud": 0.1}}}, "areas.matrix: there is no area 'Sud'"),
        ({"areas": {"structure": "fixed"}}, "fixed movement needs connectivity or matrix"),
        ({"areas": {"structure": "estimated", "connectivity": 0.2}}, 'needs structure = "fixed"'),
        (
            {"areas": {"moving_from_age": 4}},
            "releases.csv, row 2, column release_age: tags are followed from age 4",
        ),
        ({"plus_group": False}, "these fish are older than the model's last age"),
        ({"recruitment": "constant"}, "recruitment: does not apply to nurseries"),
        ({"nurseries": {"drift": "D1", "drift_years": [2003, 2004]}}, "has 2 years of drift data"),
        ({"tags": {"reporting_rate": 0.9}}, 'needs reporting = "fixed", or reporting_variance'),
        ({"tags": {"reporting_rate": 0.9, "reporting_variance": 0.1}}, "must be below 0.09"),
    ],
)
def test_settings_that_the_data_rule_out_are_refused(config, message):
    assert message in refused(**config)


@pytest.mark.parametrize(
    ("missing", "message"),
    [
        (["drift"], "drift.csv: is missing; nurseries.csv needs it"),
        (["recoveries"], "recoveries.csv: is missing; releases.csv needs it"),
        (["areas"], "there is no area 'East'; none is declared"),
    ],
)
def test_a_table_that_another_needs_is_asked_for(missing, message):
    assert message in refused(spatial_stock.without(*missing))


def test_nurseries_need_their_own_mortality_at_age_0():
    assert "no values for age 0" in refused(changed("natural_mortality.csv", "^,0,.*\n", ""))


@pytest.mark.parametrize(
    "group",
    [{"areas": {"connectivity": 0.1}}, {"nurseries": {"drift": "D2"}}, {"tags": {"shedding": 1}}],
)
def test_a_plain_stock_refuses_settings_for_tables_that_it_lacks(group):
    with pytest.raises(InputError, match="these settings need"):
        age_stock.stock(**group)


def test_the_order_of_rows_and_the_case_of_names_change_nothing():
    texts = spatial_stock.texts()
    for name in (
        "areas",
        "nurseries",
        "drift",
        "catch_shares",
        "area_indices",
        "releases",
        "recoveries",
    ):
        header, *rows = texts[f"{name}.csv"].splitlines()
        texts[f"{name}.csv"] = "\n".join([header, *rows[::-1]])
    texts["Drift (1).csv"] = texts.pop("drift.csv").upper()
    assert spatial_stock.dataset(texts).content_hash == spatial_stock.dataset().content_hash
    one, other = spatial_stock.model(), spatial_stock.model(texts)
    point = one.start(np.random.default_rng(1))
    assert other.states(np, point).log_density(np) == pytest.approx(
        one.states(np, point).log_density(np), rel=1e-12
    )


def test_areas_that_nothing_tells_apart_are_one_population_unless_more_is_asked():
    texts = spatial_stock.without("catch_shares", "area_indices", "fleets")
    assert spatial_stock.model(texts).stock.areas.names == ["total"]
    assert "nothing tells the areas apart" in refused(texts, areas={"connectivity": 0.1})


def test_indices_by_area_are_enough():
    texts = spatial_stock.without("indices", "fleets")
    assert spatial_stock.dataset(texts).describe()["fleets"] == ["Survey"]


def test_a_closed_area_has_no_fishing():
    model = spatial_stock.model(changed("catch_shares.csv", "^(2003,East),.*", r"\1,0"))
    states = model.states(np, model.start(np.random.default_rng(1)))
    assert np.isfinite(states.log_density(np))
    assert (states.f.sum(axis=2) == 0).tolist() == [
        [(r, y) == (0, 2) for y in range(12)] for r in range(3)
    ]


def test_a_retrospective_leaves_out_later_tags_drift_and_indices():
    stock = spatial_stock.model(last_year=2008).stock
    rows = spatial_stock.dataset().tables["recoveries"]
    assert stock.tags.visits.recovered.sum() == sum(
        row["recovered"] for row in rows if row["recovery_year"] == 2008
    )
    assert stock.grounds.period.shape[2] == 6
    assert stock.grounds.indices.shape[2] == 8


@pytest.mark.parametrize(
    ("preset", "areas", "drift_gaps", "tagged"),
    [
        ("rochette-2013", 1, True, False),
        ("archambault-2016", 3, False, False),
        ("veron-2016", 3, False, True),
    ],
)
def test_the_sole_example_takes_each_papers_configuration(preset, areas, drift_gaps, tagged):
    dataset = read_files(AGE, example_files("sole"))
    fitted = age_stock.unsampled_fit(dataset, {"preset": preset})
    stock = age_stock.advisor(fitted).stock
    assert (len(stock.years), len(stock.ages.all), len(stock.grounds.names)) == (30, 15, 5)
    assert (len(stock.areas), stock.grounds.weights.any(), bool(stock.tags)) == (
        areas,
        drift_gaps,
        tagged,
    )
    age_stock.check_figures(fitted)


def test_the_sole_example_is_at_the_papers_scale():
    truth = AGE.examples["sole"]().truth
    ssb = [value for quantity, unit, _, value in truth if (quantity, unit) == ("ssb", "total")]
    assert np.mean(ssb) == pytest.approx(13_000, rel=0.1)
