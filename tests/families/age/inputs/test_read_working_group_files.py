"""What working groups keep in their folders, beside and instead of the standard files."""

import re

import pytest

import homewater
from homewater import InputError
from homewater.families.age.inputs.read.assemble import read
from homewater.formats.problems import Findings
from tests.support import age_stock
from tests.support.age_stock import YEARS, table_text
from tests.support.lowestoft import (
    CLEAN,
    HASH,
    STANDARD_ORDER,
    changed,
    edited,
    index,
    overruled,
    prepared,
    replaced,
    tuning,
    without,
    written,
)

VALUES = age_stock.values()
SPRING = ("Spring", VALUES["Spring"], 0.25)
WHOLE_CATCH = changed("catch_numbers", lambda n, *_: round(n))


@pytest.mark.parametrize("pattern", ["GOMCOD_{}", "{}2", "{}_2024", "SW_{}", "cod{}"])
@pytest.mark.parametrize("code", [1, 2, 4])
def test_a_landed_fraction_is_known_by_its_name_under_any_type_code(pattern, code):
    texts = replaced("lf.dat", "\n1 2\n", f"\n1 {code}\n")
    texts = {pattern.format(name[:-4]) + ".dat": text for name, text in texts.items()}
    assert age_stock.dataset(texts).content_hash == HASH


def test_a_file_about_a_table_is_not_taken_for_the_landings():
    dataset = age_stock.dataset(CLEAN | {"cn_residuals.dat": CLEAN["lf.dat"]})
    assert dataset.content_hash == HASH
    assert "cn_residuals.dat was not used" in dataset.warnings[0]


def test_a_bare_matrix_beside_the_tuning_file_is_passed_over():
    dataset = age_stock.dataset(CLEAN | {"survey_weights.dat": "1 2 3\n4 5 6\n"})
    assert dataset.content_hash == HASH
    assert "survey_weights.dat was not used" in dataset.warnings[0]


def test_a_second_index_file_of_the_same_stock_is_passed_over():
    raw = [name.replace("sw.", "sw_raw.") for name in STANDARD_ORDER]
    texts = CLEAN | {"sw_raw.dat": CLEAN["sw.dat"].replace("0.093", "0.2")}
    variant = {"a_raw.txt": index(raw)["index.txt"]}
    dataset = age_stock.dataset(texts | variant | index(STANDARD_ORDER))
    assert dataset.content_hash == HASH
    assert "a_raw.txt was not used: index.txt has the usual name" in dataset.warnings[0]
    with pytest.raises(InputError, match=r'several index files.*= "unused"'):
        age_stock.dataset(texts | variant | {"b.txt": index(STANDARD_ORDER)["index.txt"]})


def test_an_index_file_may_list_forecast_files():
    names = [*STANDARD_ORDER[1:8], "f.txt", "n.txt", "control.txt"]
    forecast = {"F.txt": table_text(VALUES["maturity"], 12), "control.txt": "Forecast\n3\n2 5\n"}
    assert age_stock.dataset(CLEAN | forecast | index(names)).content_hash == HASH
    with pytest.raises(InputError, match=r"lists pf\.dat, which is missing"):
        age_stock.dataset(without("pf.dat") | index(names))


def test_an_ssb_index_in_icas_format_is_read_at_spawning_time():
    rows = [f"{year} 7 {year - 1000 if year % 3 == 0 else 0} {year - 1990}" for year in YEARS]
    ica = "\n".join(["Egg survey", "2 12 2", "'YEAR' 'VPA' 'EGGS' 'Larval index'", *rows])
    halfway = {
        name: table_text(changed("maturity", lambda *_: 0.4), code)
        for name, code in [("pf.dat", 7), ("pm.dat", 8)]
    }
    texts = without("survey.dat") | halfway | {"Ssb.txt": ica}
    eggs, larvae = age_stock.dataset(texts).data.fleets
    assert (eggs.name, eggs.measures, eggs.timing) == ("EGGS", "ssb", 0.4)
    assert eggs.index.cells == {(year, None): year - 1000 for year in range(2001, 2015, 3)}
    assert (larvae.name, larvae.index.cells[2014, None]) == ("Larval index", 24)
    assert "Ssb.txt declares 12 years, but holds 14" in prepared(texts)[1]


def test_identical_rows_that_are_one_short_stand_for_every_year():
    dataset = age_stock.dataset(edited("nm.dat", lambda lines: lines[:-1]))
    assert dataset.content_hash == HASH
    assert "nm.dat has 13 rows for 14 years. They are all the same" in dataset.warnings[0]


@pytest.mark.parametrize("value", ["-2", "-0.5", "-99.0"])
def test_any_negative_value_in_a_tuning_file_is_missing(value):
    spring = changed("Spring", lambda n, *cell: value if cell == (2005, 2) else n)
    texts = CLEAN | {"survey.dat": tuning(("Spring", spring, 0.25))}
    cells = age_stock.dataset(texts).data.fleets[0].index.cells
    assert (2005, 2) not in cells
    assert cells[2005, 3] == VALUES["Spring"][2005][3]


def test_with_no_model_cfg_a_pooled_index_is_told_what_sam_assumes():
    assert 'as SAM assumes, set `fleets."Boats".measures = "ssb"`' in prepared(CLEAN)[1]


def test_a_folder_that_is_too_deep_is_named(tmp_path):
    written(tmp_path, {f"wg/data/{name}": text for name, text in CLEAN.items()})
    with pytest.raises(InputError, match="wg/ was not used: this subfolder is not read"):
        homewater.read("age", tmp_path)


def catch_written(cell, separator=" "):
    lines = table_text(WHOLE_CATCH, 2).splitlines()
    header = [line.replace(" ", separator) for line in lines[:5]]
    rows = [separator.join(cell(int(n)) for n in line.split()) for line in lines[5:]]
    return CLEAN | {"cn.dat": "\n".join(header + rows)}


@pytest.mark.parametrize(
    ("cell", "separator", "message"),
    [
        ("{:,}".format, " ", r"'(\d),(\d+)' could be \1\2 or \1\.\2"),
        ('"{:,}"'.format, ",", "could be"),
        (lambda n: f"{n:,}".replace(",", "."), "\t", "could be"),
        ("{:,}".format, ",", "without spaces or commas between the thousands"),
        (lambda n: f"{n:,}".replace(",", " "), " ", "without spaces or commas"),
    ],
)
def test_thousands_that_could_be_something_else_are_refused(cell, separator, message):
    with pytest.raises(InputError, match=rf"cn\.dat, row 6.*{message}"):
        age_stock.dataset(catch_written(cell, separator))


@pytest.mark.parametrize("cell", ["{:,.1f}".format, lambda n: f"{n:,}".replace(",", "\xa0")])
def test_thousands_that_leave_no_doubt_are_read(cell):
    cells = age_stock.dataset(catch_written(cell, "\t")).data.grids["catch_numbers"].cells
    assert cells == {(y, age): n for y, row in WHOLE_CATCH.items() for age, n in row.items()}


def test_a_value_with_a_decimal_comma_is_not_taken_for_the_years():
    texts = catch_written(lambda n: f"{n},0000")
    texts["cn.dat"] = re.sub(r"\n\d+,0000", "\n1990,2010", texts["cn.dat"], count=1)
    cells = age_stock.dataset(texts).data.grids["catch_numbers"].cells
    assert (cells[2001, 1], cells[2001, 2]) == (1990.201, WHOLE_CATCH[2001][2])


def test_three_decimals_after_a_comma_are_read_among_files_with_decimal_commas():
    texts = CLEAN | {
        "cw.dat": table_text(changed("catch_weights", lambda _, y, age: age + 0.125), 3)
    }
    commas = {name: text.replace(".", ",") for name, text in texts.items()}
    assert age_stock.dataset(commas).data.grids["catch_weights"].cells[2001, 2] == 2.125


def test_the_user_overrules_a_name_a_type_code_and_a_competing_file():
    texts = without("lf.dat", "survey.dat") | {
        "laton.dat": CLEAN["lf.dat"].replace("\n1 2\n", "\n1 1\n"),
        "mo.dat": CLEAN["mo.dat"].replace("0.4", "0.1"),
        "sw2.dat": CLEAN["mo.dat"].replace("\n1 6\n", "\n1 4\n"),
        "a.dat": CLEAN["survey.dat"],
        "survey.dat": tuning(("Spring", changed("Spring", lambda n, *_: 2 * n), 0.25)),
    }
    choices = {"laton.dat": "landed_fraction", "sw2.dat": "maturity", "a.dat": "indices"}
    assert overruled(texts | index(STANDARD_ORDER), choices).content_hash == HASH
    with pytest.raises(InputError, match=re.escape("mo.dat: a Lowestoft file cannot hold")):
        overruled(CLEAN, {"mo.dat": "fleets"})


def test_every_file_is_either_the_place_of_a_value_or_has_a_reason():
    texts = CLEAN | {
        "mo_old.dat": CLEAN["mo.dat"].replace("0.4", "0.1"),
        "matprop.txt": edited("mo.dat", lambda x: [*x[:2], "2001 2013", *x[3:-1]])["mo.dat"],
        "old.dat": tuning(SPRING),
        "notes.dat": "To do",
    }
    findings = Findings()
    tables = read([], age_stock.files(texts), findings)
    used = {row.place.file for rows in tables.values() for row in rows}
    assert sorted([*used, *findings.reasons]) == sorted(texts)
