"""Files and fleets that compete, and catches that come by fleet."""

import pytest

from homewater import InputError
from homewater.families.age.results.checks import SCRUTINY
from tests.support import age_stock
from tests.support.age_stock import AGES, YEARS, table_text
from tests.support.layouts import as_csv, wide
from tests.support.lowestoft import CLEAN, HASH, changed, overruled, prepared, tuning, without

VALUES = age_stock.values()
BOATS = ("Boats", VALUES["Boats"], 0.5)


def spring(years, name="Spring", factor=1, timing=0.25):
    return name, changed("Spring", lambda n, *_: n * factor, years), timing


def fitted_fleets(stock):
    return list(dict.fromkeys(one.fleet for one in stock.series if one.fleet))


@pytest.mark.parametrize(
    ("old", "new"), [("a.dat", "b.dat"), ("b.dat", "a.dat"), ("survey.dat", "survey_2015.dat")]
)
@pytest.mark.parametrize("name", ["Spring", "Spring to 2014"])
def test_of_two_tuning_files_the_one_that_contains_the_other_is_used(old, new, name):
    texts = {old: tuning(spring(range(2015), name), BOATS), new: CLEAN["survey.dat"]}
    dataset = age_stock.dataset(without("survey.dat") | dict(sorted(texts.items())))
    assert dataset.content_hash == HASH
    assert f"{name} in {old} was not used: it repeats Spring in {new}." in dataset.warnings


@pytest.mark.parametrize("old", ["a.dat", "survey.dat"])
@pytest.mark.parametrize(
    "fleet",
    [spring(range(2015), factor=1.1), spring(range(2015), timing=0.8)],
    ids=["values", "time"],
)
def test_tuning_files_that_disagree_are_refused_with_the_way_to_choose(old, fleet):
    texts = without("survey.dat") | {old: tuning(fleet), "b.dat": CLEAN["survey.dat"]}
    with pytest.raises(InputError, match=rf'Spring is in b\.dat too.*"{old}" = "unused"') as error:
        age_stock.dataset(texts)
    assert len(error.value.problems) == 1


def test_two_blocks_of_one_name_are_two_indices():
    blocks = spring(range(2009)), spring(range(2009, 2016), factor=3, timing=0.75)
    stock, warnings = prepared(CLEAN | {"survey.dat": tuning(*blocks)})
    early, late = (one for one in stock.series if one.fleet and one.label == "age 2")
    assert (early.fleet, early.timing, early.seen.sum()) == ("Spring 2003-2008", 0.25, 6)
    assert (late.fleet, late.timing, late.seen.sum()) == ("Spring 2009-2015", 0.75, 7)
    assert early.q_group != late.q_group
    assert "2 indices in survey.dat are named Spring" in warnings
    with pytest.raises(InputError, match="another Spring has the same years and ages"):
        prepared(CLEAN | {"survey.dat": tuning(spring(YEARS), spring(YEARS, factor=2))})


def test_the_parts_of_a_survey_are_fitted_when_the_whole_is_switched_off():
    fleets = spring(range(2009), "Early"), spring(None), spring(range(2009, 2016), "Late"), BOATS
    texts = CLEAN | {"survey.dat": tuning(*fleets)}
    stock, warnings = prepared(texts)
    assert fitted_fleets(stock) == ["Spring", "Boats"]
    assert 'To fit it instead, set `fleets."Spring".use = false`' in warnings
    stock, _ = prepared(texts, fleets={"Spring": {"use": False}})
    assert fitted_fleets(stock) == ["Early", "Late", "Boats"]

    variant = SCRUTINY.without_each(age_stock.unsampled(texts=texts), {})["Spring"]()
    assert fitted_fleets(prepared(texts, **variant.changes)[0]) == ["Boats"]


def test_indices_that_overlap_in_part_need_a_choice():
    texts = CLEAN | {"survey.dat": tuning(spring(range(2011), "A"), spring(range(2007, 2016), "B"))}
    with pytest.raises(InputError, match="A and B share 16 values, which would count twice"):
        prepared(texts)
    assert fitted_fleets(prepared(texts, fleets={"A": {"use": False}})[0]) == ["B"]


def test_a_revised_index_under_another_name_is_pointed_out():
    texts = CLEAN | {"new.dat": tuning(spring(None, "Revised", 1.01))}
    assert "Spring and Revised have nearly the same values" in prepared(texts)[1]


@pytest.mark.parametrize(("old", "new"), [("cn.dat", "cn_2015.dat"), ("cn_b.dat", "cn_a.dat")])
def test_of_two_catch_files_the_one_that_contains_the_other_is_used(old, new):
    def with_old(factor):
        table = changed("catch_numbers", lambda n, *_: n * factor, YEARS[:-1])
        return without("cn.dat") | {old: table_text(table, 2), new: CLEAN["cn.dat"]}

    assert age_stock.dataset(with_old(1)).content_hash == HASH
    with pytest.raises(InputError, match='= "unused"'):
        age_stock.dataset(with_old(1.05))


def by_fleet(years=YEARS):
    """A quarter of the fish at 1.6 times the mean weight, and the rest at 0.8 times."""
    return {
        f"{name}_{fleet}": changed(table, lambda value, *_, by=factor: value * by, years)
        for fleet, factors in {"A": (0.25, 1.6), "F": (0.75, 0.8)}.items()
        for name, table, factor in zip(
            ("cn", "cw"), ("catch_numbers", "catch_weights"), factors, strict=True
        )
    }


def as_lowestoft(tables):
    return {f"{name}.dat": table_text(one, 2 + ("cw" in name)) for name, one in tables.items()}


def with_fleet_column(tables):
    def rows(kind):
        return [
            [name[-1], year, age, value]
            for name, table in tables.items()
            if name.startswith(kind)
            for year, row in table.items()
            for age, value in row.items()
        ]

    header = ["fleet", "year", "age", "value"]
    return as_csv({"catch": [header, *rows("cn")], "catch_weights": [header, *rows("cw")]})


NO_CATCH = without("cn.dat", "cw.dat")


@pytest.mark.parametrize(
    "layout",
    [
        as_lowestoft,
        with_fleet_column,
        lambda t: as_csv({k.replace("_", "_fleet_"): wide(v) for k, v in t.items()}),
    ],
    ids=["Lowestoft", "a column", "wide"],
)
def test_catches_by_fleet_are_summed_with_their_weights(layout):
    dataset = age_stock.dataset(NO_CATCH | layout(by_fleet()))
    assert dataset.content_hash == HASH
    assert "The catch numbers of 2001-2014 are the sum of 2 fleets" in dataset.warnings[-2]
    assert "weighted by each fleet's numbers" in dataset.warnings[-1]


def test_a_summed_value_names_the_files_of_all_its_fleets():
    row = age_stock.dataset(NO_CATCH | as_lowestoft(by_fleet())).tables["catch_numbers"][0]
    assert {place.file for place in row.origins.values()} == {"cn_A.dat", "cn_F.dat"}


def test_a_total_is_not_added_to_its_fleets():
    dataset = age_stock.dataset(CLEAN | as_lowestoft(by_fleet()))
    assert dataset.content_hash == HASH
    assert "cn_A.dat, cn_F.dat were not used: cn.dat gives the catch" in dataset.warnings[0]
    unnamed = {"cn_herring.dat": CLEAN["cn.dat"], "cw_herring.dat": CLEAN["cw.dat"]}
    assert age_stock.dataset(NO_CATCH | unnamed | as_lowestoft(by_fleet())).content_hash == HASH


@pytest.mark.parametrize("suffix", ["", "_all"])
def test_fleets_carry_on_where_the_total_ends(suffix):
    early = {
        name + suffix: changed(table, lambda value, *_: value, YEARS[:6])
        for name, table in [("cn", "catch_numbers"), ("cw", "catch_weights")]
    }
    texts = NO_CATCH | as_lowestoft(early | by_fleet(YEARS[4:]))
    assert age_stock.dataset(texts).content_hash == HASH


def test_the_sum_is_unknown_where_one_fleet_is():
    tables = by_fleet()
    tables["cn_A"][2005][2] = -1
    cells = age_stock.dataset(NO_CATCH | as_lowestoft(tables)).data.grids["catch_numbers"].cells
    assert [age for age in AGES if (2005, age) not in cells] == [2]
    del tables["cn_A"][2014]
    with pytest.raises(InputError, match=r"cn_A\.dat: fleet A lacks 2014"):
        age_stock.dataset(NO_CATCH | as_lowestoft(tables))


@pytest.mark.parametrize("names", [("cn_old", "cn_new"), ("cn_north", "cn_south")])
def test_files_that_may_be_versions_are_summed_only_if_the_user_says_so(names):
    tables = by_fleet()
    texts = without("cn.dat") | as_lowestoft({names[0]: tables["cn_A"], names[1]: tables["cn_F"]})
    with pytest.raises(InputError, match=r'= "unused".*If they are fleets'):
        age_stock.dataset(texts)
    assert overruled(texts, {f"{name}.dat": "catch_numbers" for name in names}).content_hash == HASH
