"""However the files are written, they read as the clean ones do, or are refused by name."""

import io
import re

import openpyxl
import pytest

import homewater
from homewater import InputError
from homewater.families.age.family import AGE
from homewater.families.age.prepare import prepare
from homewater.families.registry import FAMILIES
from homewater.formats.files import zipped
from homewater.formats.writer import table_files, tables_from_json, tables_to_json
from homewater.library.corrections import Correction, corrected
from homewater.library.datasets import from_tables, read_files
from tests.support import age_stock

CLEAN = age_stock.lowestoft()
HASH = age_stock.dataset().content_hash
STANDARD_ORDER = [
    "****",
    "cn.dat",
    "cw.dat",
    "sw.dat",
    "nm.dat",
    "mo.dat",
    "pf.dat",
    "pm.dat",
    "****",
    "****",
    "survey.dat",
]


def edited(file, change, texts=CLEAN):
    return texts | {file: "\n".join(change(texts[file].splitlines())) + "\n"}


def replaced(file, old, new):
    assert old in CLEAN[file]
    return CLEAN | {file: CLEAN[file].replace(old, new, 1)}


def everywhere(change):
    return {name: change(text) for name, text in CLEAN.items()}


def index(names):
    return {"index.txt": "\n".join(["Simulated stock", "1", *names])}


def with_effort(lines):
    def row(line):
        return " ".join(f"{4 * float(cell):.10g}" for cell in line.split())

    return [row(line) if 6 <= number < 19 else line for number, line in enumerate(lines)]


def one_code(text):
    return re.sub(r"^(.*\n)1 \d\n", r"\g<1>1 2\n", text)


def renamed(texts):
    return {
        name if name == "lf.dat" else f"stock{name[:2][::-1]}.txt": text
        for name, text in texts.items()
    }


QUIRKS = {
    "CRLF and stray tabs": (
        everywhere(lambda t: t.replace(" ", "\t \t").replace("\n", "\t\t\r\n")),
        "",
    ),
    "UTF-16": (everywhere(lambda t: t.encode("utf-16")), ""),
    "decimal commas": (everywhere(lambda t: t.replace(" ", "\t").replace(".", ",")), ""),
    "saved as CSV": (everywhere(lambda t: t.replace(" ", ",").replace("\n", ",,\n")), ""),
    "upper-case names": ({name.upper(): text for name, text in CLEAN.items()}, ""),
    "a blank title": (edited("cn.dat", lambda lines: ["", *lines[1:]]), ""),
    "comments": (
        edited("cn.dat", lambda lines: [f"{line} # stop('x') @ 1/0" for line in lines]),
        "",
    ),
    "an exponent": (replaced("cw.dat", "0.3 ", "3e-01 "), ""),
    "a wrong fleet count": (replaced("survey.dat", "102", "666"), "gives 666 as its fleet count"),
    "effort other than 1": (edited("survey.dat", with_effort), ""),
    "one type code": (everywhere(one_code), "all have the same type code"),
    "wide rows": (
        edited("cn.dat", lambda lines: lines[:5] + [f"{line} 7 7" for line in lines[5:]]),
        "cn.dat: rows are wider",
    ),
    "more rows": (
        edited("cn.dat", lambda lines: [*lines, "1 2 3 4 5"]),
        "cn.dat, row 20: there are more rows",
    ),
    "a remark below": (
        edited("cn.dat", lambda lines: [*lines, "Updated in May"]),
        "the text from here on",
    ),
    "a column of years": (
        edited(
            "cn.dat",
            lambda lines: lines[:5] + [f"{y} {line}" for y, line in enumerate(lines[5:], 2001)],
        ),
        "the first column holds the years",
    ),
    "wrapped rows": (
        edited(
            "cn.dat", lambda lines: lines[:5] + [line.replace(" ", "\n", 1) for line in lines[5:]]
        ),
        "",
    ),
    "format 2": (edited("mo.dat", lambda lines: [*lines[:4], "2", lines[5]]), ""),
    "format 3": (edited("pf.dat", lambda lines: [*lines[:4], "3", "0"]), ""),
    "format 5": (edited("pm.dat", lambda lines: [*lines[:4], "5", *["0"] * 14]), ""),
    "code 2 on all rows": (
        edited("sw.dat", lambda lines: [*lines[:4], "2", *lines[5:]]),
        "sw.dat has the format code 2",
    ),
    "code 1 on one row": (
        edited("mo.dat", lambda lines: lines[:6]),
        "mo.dat has the format code 1",
    ),
    "an index out of order": (CLEAN | index(["C:\\wg\\SW.DAT", "****", "cn.dat", "mo.dat"]), ""),
    "a longer name": ({name.replace("mo.", "mo_raw."): text for name, text in CLEAN.items()}, ""),
    "an unused spare": (
        CLEAN | {"mo_old.dat": CLEAN["mo.dat"].replace("0.4", "0.1")},
        "mo_old.dat was not used",
    ),
}


@pytest.mark.parametrize(("texts", "warning"), QUIRKS.values(), ids=QUIRKS)
def test_a_lowestoft_quirk_reads_as_the_clean_files(texts, warning):
    dataset = age_stock.dataset(texts)
    assert dataset.content_hash == HASH
    assert warning in " ".join(dataset.warnings)
    assert bool(warning) == bool(dataset.warnings)


def test_the_values_are_those_in_the_files():
    content, data = age_stock.values(), age_stock.dataset().data
    assert data.grids["catch_numbers"].cells[2007, 3] == content["catch_numbers"][2007][3]
    assert data.grids["stock_weights"].cells[2001, 5] == 2.79
    spring, boats = data.fleets
    assert (spring.index.cells[2015, 4], spring.timing) == (content["Spring"][2015][4], 0.25)
    assert (boats.index.cells[2001, None], boats.pooled) == (content["Boats"][2001][None], True)


@pytest.mark.parametrize("by", ["type code", "place in the index"])
def test_files_with_other_names_are_found(by):
    texts = {name: text for name, text in CLEAN.items() if name != "lf.dat"}
    other = renamed(texts)
    if by == "place in the index":
        names = dict(zip(texts, other, strict=True))
        other = {name: one_code(text) for name, text in other.items()} | index(
            names.get(name, name) for name in STANDARD_ORDER
        )
    ours, usual = (age_stock.dataset(one).data.grids for one in (other, texts))
    assert {name.replace("landings", "catch"): grid.cells for name, grid in ours.items()} == {
        name: grid.cells for name, grid in usual.items()
    }


def test_a_folder_a_zip_and_an_index_file_are_alike(tmp_path):
    texts = CLEAN | index([name for name in CLEAN if name != "survey.dat"])
    (tmp_path / "stock" / "results").mkdir(parents=True)
    for name, text in (texts | {"results/run.json": "{}", "results/summary.csv": "a,b"}).items():
        (tmp_path / "stock" / name).write_text(text)
    (tmp_path / "all.zip").write_bytes(
        zipped(age_stock.files({f"wg/{name}": text for name, text in texts.items()}))
    )
    for path in ("stock", "all.zip", "stock/index.txt"):
        dataset = homewater.read("age", tmp_path / path)
        assert (dataset.content_hash, dataset.warnings) == (HASH, [])


def test_missing_values_have_many_spellings():
    def with_gap(gap):
        lines = CLEAN["cn.dat"].splitlines()
        cells = lines[7].split()
        lines[7] = "\t".join([cells[0], gap, *cells[2:]])
        return age_stock.dataset(CLEAN | {"cn.dat": "\n".join(lines)})

    assert len({with_gap(gap).content_hash for gap in ("-1", "NA", "-9", "")}) == 1
    assert (2003, 2) not in with_gap("").data.grids["catch_numbers"].cells
    assert with_gap("0").data.grids["catch_numbers"].cells[2003, 2] == 0


def test_a_canum_of_type_2_beside_discards_is_the_landings():
    texts = {name: text for name, text in CLEAN.items() if name != "lf.dat"}
    texts |= {
        "dinum.txt": CLEAN["cn.dat"].replace("\n1 2\n", "\n1 22\n"),
        "wedi.txt": CLEAN["cw.dat"].replace("\n1 3\n", "\n1 23\n"),
    }
    assert "landings_numbers" in age_stock.dataset(texts).data.grids
    total = texts | {"cn.dat": CLEAN["cn.dat"].replace("\n1 2\n", "\n1 25\n")}
    assert "catch_numbers" in age_stock.dataset(total).data.grids


FLR_NAMES = {
    "catch_numbers": "catch.n",
    "catch_weights": "catch.wt",
    "stock_weights": "stock.wt",
    "natural_mortality": "m",
    "maturity": "mat",
    "f_before_spawning": "harvest.spwn",
    "m_before_spawning": "m.spwn",
    "Spring": "index_Spring",
    "Boats": "index_Boats",
}
TIMING = [["fleet", "start", "end"], ["Spring", 0.25, 0.25], ["Boats", 0.5, 0.5]]


def wide(table, corner="year", age="{}", plus=""):
    ages = list(next(iter(table.values())))
    header = ["all" if one is None else age.format(one) + plus * (one == 5) for one in ages]
    return [[corner, *header], *([year, *row.values()] for year, row in table.items())]


def long(table):
    return [
        ["Age", "Year", "Data"],
        *([age or "", year, value] for year, row in table.items() for age, value in row.items()),
    ]


def transposed(table):
    return (
        long(table)
        if None in next(iter(table.values()))
        else list(map(list, zip(*wide(table, "age", plus="+"), strict=True)))
    )


def sheets(layout):
    return {
        FLR_NAMES.get(name, name): layout(table) for name, table in age_stock.values().items()
    } | {"fleets": TIMING}


def as_csv(tables, separator=",", decimal="."):
    return {
        f"{name}.csv": "\n".join(
            separator.join(str(cell).replace(".", decimal) for cell in row) for row in rows
        )
        for name, rows in tables.items()
    }


def as_workbook(tables):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([int(cell) if str(cell).isdigit() else cell for cell in row])
    book.save(buffer)
    return {"stock.xlsx": buffer.getvalue()}


def in_one_table():
    tables = sheets(long)
    apart = {name: tables.pop(name) for name in ("fleets", "index_Spring", "index_Boats")}
    rows = [[name, *row, "unique"] for name, table in tables.items() for row in table[1:]]
    return as_csv(apart | {"flstock": [["slot", "age", "year", "data", "unit"], *rows]})


LAYOUTS = {
    "wide": as_csv(sheets(wide)),
    "7+": as_csv(sheets(lambda table: wide(table, "Year", plus="+"))),
    "as R writes it": as_csv(
        sheets(lambda table: wide(table, "" if None not in table[2005] else "year", "X{}", "."))
    ),
    "titled, with semicolons": as_csv(
        sheets(lambda table: [["Table 3"], [], *wide(table, age="Age {}")]), ";", ","
    ),
    "exponents": as_csv(sheets(lambda table: wide(table, age="{:.2E}"))),
    "years across": as_csv(sheets(transposed)),
    "long": as_csv(sheets(long)),
    "one long table": in_one_table(),
    "a workbook": as_workbook(sheets(wide)),
}


@pytest.mark.parametrize("texts", LAYOUTS.values(), ids=LAYOUTS)
def test_tables_in_any_layout_read_as_the_lowestoft_files(texts):
    dataset = age_stock.dataset(texts)
    assert (dataset.content_hash, dataset.warnings) == (HASH, [])


def test_stored_and_exported_tables_read_back_the_same():
    tables = age_stock.dataset().tables
    assert (
        from_tables(AGE, tables_from_json(tables_to_json(tables)), False, {}).content_hash == HASH
    )
    assert read_files(AGE, table_files(tables, AGE.tables)).content_hash == HASH


def test_a_value_can_be_corrected():
    correction = Correction(
        table="indices", key={"fleet": "Spring", "year": 2005, "age": 2}, column="value", value="12"
    )
    assert corrected(age_stock.dataset(), [correction]).data.fleets[0].index.cells[2005, 2] == 12


def test_a_table_or_an_index_that_comes_twice_counts_once():
    copies = {name: LAYOUTS["wide"][name] for name in ("catch.n.csv", "index_Spring.csv")}
    dataset = age_stock.dataset(
        CLEAN | {name.replace("Spring", "uk"): text for name, text in copies.items()}
    )
    assert dataset.content_hash == HASH
    assert "uk in index_uk.csv was not used: it repeats Spring in survey.dat." in dataset.warnings


def test_an_index_may_pool_a_range_of_ages_or_end_in_a_plus_group():
    pooled = "Survey,Year,Data,Ages\n" + "".join(
        f'Young,{year},{year % 7 + 1},"1,3"\n' for year in age_stock.YEARS
    )
    plus = "year,2,3+\n" + "".join(
        f"{year},{year % 5 + 1},{year % 3 + 1}\n" for year in age_stock.YEARS
    )
    dataset = age_stock.dataset(CLEAN | {"indices.csv": pooled, "index_Old.csv": plus})

    weights = {
        one.name: one.weights[7] for one in prepare(dataset.data, dataset.configured({})[0]).series
    }
    assert weights["Young@biomass"] == pytest.approx([0.1, 0.5, 1.1, 0, 0])
    assert weights["Old@ages 3+"] == pytest.approx([0, 0, 1, 1, 1])


def test_lowestoft_files_given_to_the_salmon_model_point_to_the_right_one():
    with pytest.raises(
        InputError, match=r"cn\.dat was not used: it is input for another model, Age"
    ):
        read_files(FAMILIES["salmon"], age_stock.files(CLEAN))


def without(*names):
    return {name: text for name, text in CLEAN.items() if name not in names}


def first_ages(count):
    return lambda lines: [
        *lines[:3],
        f"1 {count}",
        "1",
        *(" ".join(line.split()[:count]) for line in lines[5:]),
    ]


FAULTS = {
    "no stock weights": (
        without("sw.dat"),
        "stock_weights.csv: is missing",
        "may also be named sw, west",
    ),
    "no catch": (without("cn.dat"), "catch_numbers.csv: is missing", "cn, canum"),
    "no catch weights": (
        without("cw.dat"),
        "catch_weights.csv: is missing; the catch in cn.dat needs weights",
    ),
    "no survey": (without("survey.dat"), "indices.csv: is missing", "survey, fleet"),
    "listed and absent": (
        without("nm.dat") | index(STANDARD_ORDER),
        "index.txt, row 7: lists nm.dat, which is missing",
    ),
    "a row too few": (
        edited("cn.dat", lambda lines: lines[:-1]),
        "cn.dat, row 3: 2001-2014 is 14 years, but 13 rows",
    ),
    "a short row": (replaced("mo.dat", "0.0 0.4", "0.4"), "mo.dat, row 6: has 4 values"),
    "a word": (replaced("sw.dat", "0.093", "heavy"), "sw.dat, row 6, column 1: expected a number"),
    "a percentage": (
        replaced("mo.dat", "0.4", "40"),
        "mo.dat, row 6, column age 2: expected a number at least 0 and at most 1",
    ),
    "a negative catch": (
        edited("cn.dat", lambda lines: [*lines[:5], "-5 1 1 1 1", *lines[6:]]),
        "cn.dat, row 6, column age 1",
    ),
    "a year of 20140": (
        replaced("cn.dat", "2001 2014", "2001 20140"),
        "cn.dat, row 3: expected the first and last year",
    ),
    "no header": (edited("cn.dat", lambda lines: lines[5:]), "cn.dat: expected five header lines"),
    "empty": (CLEAN | {"nm.dat": ""}, "nm.dat: expected five header lines"),
    "other years": (
        replaced("sw.dat", "2001 2014", "1971 1984"),
        "sw.dat: has no values for 2001-2015",
    ),
    "too few ages": (
        edited("mo.dat", first_ages(4)),
        "mo.dat: has no values for age 5, which the catch has",
    ),
    "another plus group": (
        CLEAN
        | {"dinum.txt": edited("cn.dat", first_ages(3))["cn.dat"].replace("\n1 2\n", "\n1 22\n")},
        "dinum.txt: its oldest age is 3, and that of cn.dat is 5",
    ),
    "two that disagree": (
        CLEAN | {"matprop.txt": CLEAN["mo.dat"].replace("0.4", "0.5")},
        "mo.dat, row 6, column age 2: gives 0.4 for the maturity, and matprop.txt",
    ),
    "grams": (
        edited("sw.dat", lambda lines: [*lines[:4], "2", "10 50 110 180 300"]),
        "sw.dat: the heaviest age weighs 300 here and 3.2 in the catch",
    ),
    "fish for thousands": (
        CLEAN | {"laton.txt": "\n".join(["Tonnes", "1 1", "2001 2014", "1 5", "5", *["7"] * 14])},
        "laton.txt: landed numbers × weights come to",
    ),
    "a fleet a row short": (
        edited("survey.dat", lambda lines: lines[:8] + lines[9:]),
        "survey.dat, row 4: 2003-2015 is 13 years, but 12 rows",
    ),
    "a fleet with no years": (
        replaced("survey.dat", "Boats\n2001 2014", "Boats\n2001"),
        "survey.dat, row 20",
    ),
    "timing in months": (
        replaced("survey.dat", "0.25 0.25", "3 4"),
        "survey.dat",
        "at most 1, found 3",
    ),
    "two stocks": (
        CLEAN | index(STANDARD_ORDER) | {"other.txt": index(STANDARD_ORDER)["index.txt"]},
        "several index files (index.txt, other.txt)",
    ),
    "a mistyped age": (
        LAYOUTS["wide"] | {"mat.csv": LAYOUTS["wide"]["mat.csv"].replace(",3,", ",3x,", 1)},
        "mat.csv, row 1: expected the ages, found '3x'",
    ),
    **{
        f"the heading {heading}": (
            LAYOUTS["wide"] | {"mat.csv": LAYOUTS["wide"]["mat.csv"].replace(old, heading, 1)},
            "mat.csv, row 1: expected the ages",
        )
        for old, heading in [(",1,", ",NaN,"), (",3,", ",,"), (",5", ",+gp")]
    },
    "a year twice": (
        LAYOUTS["wide"] | {"mat.csv": LAYOUTS["wide"]["mat.csv"].replace("2002", "2001")},
        "mat.csv, row 3: 2001, 1 is given twice",
    ),
    "a plus in the middle": (
        LAYOUTS["wide"] | {"mat.csv": LAYOUTS["wide"]["mat.csv"].replace(",3,", ",3+,", 1)},
        "3+ is a plus group, but age 5 follows",
    ),
}


@pytest.mark.parametrize("case", FAULTS.values(), ids=FAULTS)
def test_a_missing_or_inconsistent_file_is_named(case):
    texts, *expected = case
    with pytest.raises(InputError) as refused:
        age_stock.dataset(texts).configured({})
    for part in expected:
        assert part in str(refused.value)
