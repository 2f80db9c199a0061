"""The workbook, and any table, read back as the same changes however they were saved."""

import csv
import io
import shutil
import subprocess

import pytest

from homewater import InputError
from homewater.families.registry import FAMILIES, families_by_example
from homewater.formats.files import File
from homewater.library.call.board import Call
from homewater.library.call.partial import read_partial
from homewater.library.call.workbook import fingerprint, workbook
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from tests.support import small_stock, tags
from tests.support.data_call import filled, opened, rows_of, saved

NAME = "=Avon"  # which must not become a formula
REVISION = ("returns", {"sea_age": "1SW", "year": 2003}, {"returns": 21_000})


def example(name):
    return read_files(families_by_example()[name], example_files(name))


def sent(dataset, name, content, table=""):
    partial = read_partial(dataset.family, [File(name, content)], table)
    return {(one.row_name, one.column): one.after for one in partial.changes_to(dataset)}


@pytest.fixture(scope="module")
def dataset():
    tables = small_stock.tables()
    for row in (row for rows in tables.values() for row in rows):
        row.update({column: NAME for column, value in row.items() if value == "Avon"})
    return small_stock.dataset(tables)


@pytest.fixture(scope="module")
def handed(dataset):
    return workbook(Call(dataset, dataset), [NAME], "Four rivers", 1)


@pytest.fixture(scope="module")
def expected():
    cells = {(f"returns ({NAME}, 1SW, 2003)", "returns"): 21_000}
    for table, column in [("returns", "returns"), ("homewater_catches", "catch")]:
        for row in small_stock.tables()[table]:
            if (row["unit"], row["year"]) == ("Avon", 2010):
                name = f"{table} ({NAME}, {row['sea_age']}, 2011)"
                cells |= {(name, one): row[one] for one in (column, "log_sd")}
    return cells


def test_it_has_the_chosen_units_past_and_empty_rows_on_top(dataset, handed):
    sheet = opened(handed)["returns"]
    rows = rows_of(sheet)
    assert [row["year"] for row in rows] == sorted([*range(2001, 2012)] * 2, reverse=True)
    assert [row["returns"] is None for row in rows] == [True] * 2 + [False] * 20
    assert {(cell.value, cell.data_type) for cell in sheet["A"][1:]} == {(NAME, "s")}
    assert {row["note"] for row in rows} == {"simulated"}
    assert sent(dataset, "call.xlsx", handed) == {}


def test_it_survives_sorting_and_moved_columns_and_renamed_sheets(dataset, handed, expected):
    book = opened(filled(handed, REVISION))
    book.remove(book["about"])
    for number, sheet in enumerate(book.worksheets[::-1]):
        header, *rows = sheet.values
        book.remove(sheet)
        new = book.create_sheet(f"Feuil{number}")
        for row in [header, *sorted(rows, key=str)]:
            new.append(row[::-1])
        for cell in (cell for row in new.iter_rows() for cell in row if cell.value == NAME):
            cell.data_type = "s"
    assert sent(dataset, "mine.xlsx", saved(book)) == expected


def test_a_sheet_saved_alone_as_csv_still_knows_its_table_and_version(dataset, handed, expected):
    text = io.StringIO()
    for row in opened(filled(handed, REVISION))["homewater_catches"].values:
        csv.writer(text, delimiter=";").writerow(str(one).replace(".", ",") for one in row)
    file = File("Classeur1.csv", text.getvalue().encode("utf-16"))
    stamps = read_partial(dataset.family, [file]).stamps
    assert stamps == [("homewater_catches", 1, fingerprint(dataset.content_hash))]
    catches = {cell: value for cell, value in expected.items() if "catches" in cell[0]}
    assert sent(dataset, file.name, file.content) == catches


@pytest.mark.skipif(not shutil.which("soffice"), reason="This needs LibreOffice.")
def test_it_survives_libreoffice(dataset, handed, expected, tmp_path):
    (tmp_path / "call.xlsx").write_bytes(filled(handed, REVISION))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "saved", "call.xlsx"]
    subprocess.run(["soffice", profile, *convert], cwd=tmp_path, check=True, timeout=200)
    assert sent(dataset, "call.xlsx", (tmp_path / "saved/call.xlsx").read_bytes()) == expected


def test_an_emptied_cell_deletes_nothing_and_says_so(dataset, handed):
    content = filled(handed, ("returns", {"year": 2003}, {"log_sd": None}), year=None)
    partial = read_partial(dataset.family, [File("call.xlsx", content)])
    assert partial.changes_to(dataset) == []
    assert f"returns ({NAME}, 1SW, 2003) log_sd" in partial.warnings_for(dataset)[0]


def test_the_digits_that_a_spreadsheet_drops_are_no_revision():
    tables = small_stock.tables()
    tables["returns"][0]["log_sd"] = 0.123456789012
    dataset, text = small_stock.dataset(tables), "unit,sea_age,year,returns,log_sd\nAvon,1SW,2001,,"
    assert sent(dataset, "returns.csv", f"{text}0.123456789".encode()) == {}
    assert list(sent(dataset, "returns.csv", f"{text}0.1235".encode()).values()) == [0.1235]


@pytest.mark.parametrize("name", ["sole", "tagging", "cuttlefish"])
def test_an_untouched_workbook_of_any_family_changes_nothing(name):
    dataset = tags.dataset(tags.fish_texts(tags.fish(50))) if name == "tagging" else example(name)
    content = workbook(Call(dataset, dataset), [], name, 1)
    partial = read_partial(dataset.family, [File("call.xlsx", content)])
    assert (partial.changes_to(dataset), partial.warnings_for(dataset)) == ([], [])
    read = {table: len(rows) for table, rows in partial.tables.items() if rows}
    assert read == {table: len(dataset.tables[table]) for table in opened(content).sheetnames[1:]}


def test_a_wide_table_by_age_is_a_partial_upload():
    dataset, wide = example("flatfish"), b"Year;1;2;3;4;5;6;7;8+\n2025;1500,5;-1;NA;;;;;850\n"
    cells = {(f"catch_numbers (2025, {age})", "value"): n for age, n in [(1, 1500.5), (8, 850)]}
    assert sent(dataset, "canum.csv", wide) == cells
    assert sent(dataset, "From France.csv", wide, "catch_numbers") == cells


@pytest.mark.parametrize(
    ("family", "name", "content", "cause"),
    [
        ("age", "cn.csv", b"fleet,year,age,value\nTrawl,2025,1,5\n", "all fleets together"),
        ("tagging", "fish.csv", b"release_date,release_area\n2019-05-20,A\n", "each fish's number"),
        ("age", "cn.dat", b"Cod\n1 2\n2025 2025\n1 2\n1\n5 6\n", "CSV files and workbooks only"),
    ],
)
def test_a_part_that_would_pass_for_something_else_is_refused(family, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read_partial(FAMILIES[family], [File(name, content)])
