"""An ordinary file, however it was saved, reads as the clean one does."""

import csv
import io
import zipfile

import openpyxl
import pytest

from homewater import InputError
from homewater.families.salmon.family import SALMON
from homewater.formats.files import MAX_UNPACKED_BYTES, File, zipped
from homewater.formats.numbers import decimal_mark, parse_number
from homewater.formats.problems import Findings
from homewater.formats.reader import read_rows
from homewater.formats.sheets import read_sheets
from homewater.formats.tables import YEAR, TableSpec
from homewater.formats.writer import table_files, tables_from_json, tables_to_json
from homewater.library.datasets import from_tables, read_files
from tests.support import small_stock


def clean_files():
    """With a name outside ASCII, and a complex that looks like a missing value."""
    return [
        File(f.name, f.content.replace(b"Avon", "Trinité".encode()).replace(b"West", b"NA"))
        for f in small_stock.files()
    ]


def grid(file):
    return list(csv.reader(io.StringIO(file.content.decode())))


def saved(rows, encoding="utf-8", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue().encode(encoding)


def cells(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def workbook(files):
    book = openpyxl.Workbook()
    for file in files:
        sheet = book.create_sheet(file.path.stem)
        for row in grid(file):
            sheet.append([float(c) if c.replace(".", "").isdigit() else c or None for c in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return File("stock.xlsx", buffer.getvalue())


WAYS = {
    "byte-order mark": lambda rows: saved(rows, "utf-8-sig"),
    "utf-16 tabs": lambda rows: saved(rows, "utf-16", delimiter="\t"),
    "utf-16 without a mark": lambda rows: saved(rows, "utf-16-be"),
    "windows-1252": lambda rows: saved(rows, "cp1252"),
    "old mac lines": lambda rows: saved(rows, lineterminator="\r"),
    "all quoted": lambda rows: saved(rows, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda rows: saved(cells(rows, lambda c: c.replace(".", ",")), delimiter=";"),
    "quoted decimal commas": lambda rows: saved(cells(rows, lambda c: c.replace(".", ","))),
    "separator line": lambda rows: b"sep=;\n" + saved(rows, delimiter=";"),
    "stray spaces": lambda rows: saved(cells(rows, lambda c: f" {c}\u00a0")),
    "capitals": lambda rows: saved(cells(rows, str.upper)),
    "NA for blanks": lambda rows: saved(cells(rows, lambda c: c or "NA")),
    "title and blank rows": lambda rows: saved(
        [["Stock data, 2011"], [], rows[0], [""] * 3, *rows[1:], []]
    ),
    "other order": lambda rows: saved([row[::-1] for row in [rows[0], *rows[:0:-1]]]),
    "R row names": lambda rows: saved([[n or "", *row] for n, row in enumerate(rows)]),
    "trailing commas": lambda rows: saved([[*row, "", ""] for row in rows]),
}


@pytest.fixture(scope="module")
def clean():
    return read_files(SALMON, clean_files())


@pytest.mark.parametrize("way", WAYS)
def test_ways_of_saving_give_the_same_values(clean, way):
    files = [File(file.name, WAYS[way](grid(file))) for file in clean_files()]
    assert read_files(SALMON, files).content_hash == clean.content_hash


def test_containers_and_renamed_files_give_the_same_values(clean):
    files = clean_files()
    nested = [File(f"stock/{file.name.upper()}", file.content) for file in files]
    clutter = [File("__MACOSX/stock/._returns.csv", b"\0\1"), File("stock/Thumbs.db", b"\0")]
    renamed = [
        File(f"sheet {n}.csv", f.content) if f.name != "stock.csv" else f
        for n, f in enumerate(files)
    ]
    for upload in ([File("all.zip", zipped(nested + clutter))], [workbook(files)], renamed):
        dataset = read_files(SALMON, upload)
        assert (dataset.content_hash, dataset.warnings) == (clean.content_hash, clean.warnings)
    assert clean.data.complexes == ["NA", "East"]


def test_one_changed_value_changes_the_hash():
    tables = small_stock.tables()
    tables["returns"][0]["returns"] += 1
    assert small_stock.dataset(tables).content_hash != small_stock.dataset().content_hash


def test_what_is_written_reads_back(clean):
    assert (
        read_files(SALMON, table_files(clean.tables, SALMON.tables)).content_hash
        == clean.content_hash
    )
    stored = tables_from_json(tables_to_json(clean.tables))
    assert from_tables(SALMON, stored, False, {}).content_hash == clean.content_hash


@pytest.mark.parametrize(
    ("cell", "others", "delimiter", "expected"),
    [
        ("1,234", ["0.5"], ",", 1234),
        ("1,234", ["12,345,678"], ";", 1234),
        ("1,234", ["0,5"], ";", 1.234),
        ("1.234", [], ",", 1.234),
        ("1.234,5", [], ";", 1234.5),
        ("12 345", [], ";", 12345),
        ("4e+05", [], ",", 400_000),
        ("\u22121.5", [], ",", -1.5),
        ("#N/A", [], ",", None),
    ],
)
def test_numbers(cell, others, delimiter, expected):
    assert parse_number(cell, decimal_mark([cell, *others]), delimiter) == expected


@pytest.mark.parametrize(
    ("cell", "others"), [("1,234", []), ("1.234", []), ("1,234", ["0,5", "0.5"])]
)
def test_an_ambiguous_number_is_refused(cell, others):
    with pytest.raises(ValueError, match=r"could be 1234 or 1\.234"):
        parse_number(cell, decimal_mark([cell, *others]), ";")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            b"log_sd",
            b"sd_log",
            "returns.csv, row 1: 'sd_log' is not a column of returns; rename it to log_sd",
        ),
        (b",returns,", b",fish,", "returns.csv, row 1: the header lacks returns"),
        (b"log_sd", b"year", "returns.csv, row 1: the column year appears twice"),
        (b"1SW,2002,", b"1SW,2002,1,", "returns.csv, row 3: has 6 cells, and the header has 5"),
        (b"1SW,2002,", b"1SW,", "returns.csv, row 3: has 4 cells"),
        (
            b"1SW,2002,",
            b'1SW,"2002,',
            "returns.csv, row 3: cannot be read as CSV: a quotation mark",
        ),
        (b"1SW,2002,", b"1SW,\x81\x8d,", "returns.csv: is not text"),
        (b"1SW,2002,", b"1SW\0,2002,", "returns.csv, row 3: has an invisible NUL"),
    ],
)
def test_a_damaged_table_is_named(old, new, message):
    files = [
        File(f.name, f.content.replace(old, new, 1)) if f.name == "returns.csv" else f
        for f in small_stock.files()
    ]
    with pytest.raises(InputError, match=message):
        read_files(SALMON, files)


def test_a_formula_that_was_never_calculated_is_not_a_blank():
    tables = small_stock.tables()
    tables["returns"][0]["returns"] = "=2*3"
    with pytest.raises(
        InputError, match=r"stock.xlsx \[returns\], row 2, column returns: expected a number"
    ):
        read_files(SALMON, [workbook(small_stock.files(tables))])


def test_unsafe_and_damaged_archives_are_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("returns.csv", bytes(MAX_UNPACKED_BYTES + 1))
    for file, message in [
        (File("a.zip", buffer.getvalue()), "a.zip: the files come to 100 MB"),
        (
            File("a.zip", zipped([File("../returns.csv", b"")])),
            "a.zip: holds a path outside itself",
        ),
        (File("a.zip", b"not a zip"), "a.zip: is damaged"),
        (File("a.xlsx", zipped([File("x", b"")])), "a.xlsx: is damaged"),
    ]:
        with pytest.raises(InputError, match=message):
            read_files(SALMON, [file])


def test_a_stray_byte_does_not_garble_the_accents_of_a_whole_file():
    with pytest.raises(InputError, match=r"a\.csv, row 3: has a character that is not UTF-8"):
        read_sheets(File("a.csv", "unit\nCôte\nC".encode() + b"\xf4te\n"))


@pytest.mark.parametrize(
    ("name", "encoding", "is_garbled"),
    [
        ("Кола", "cp1251", True),
        ("鲑鱼", "gbk", True),
        ("Кола", "utf-8", False),
        ("Кола", "utf-16", False),
        ("Кола", "utf-16-be", False),
        ("Þórðará", "cp1252", False),
    ],
)
def test_a_name_reads_as_it_was_saved_or_is_said_to_be_garbled(name, encoding, is_garbled):
    files = [
        File(f.name, f.content.decode().replace("Avon", name).encode(encoding))
        for f in small_stock.files()
    ]
    dataset = read_files(SALMON, files)
    assert (name in dataset.data.codes) != is_garbled
    said = [
        one for one in dataset.warnings if one.startswith("units.csv, row") and "garbled" in one
    ]
    assert len(said) == is_garbled


def test_a_faulty_header_that_is_met_twice_is_reported_once_and_gives_no_rows():
    [sheet], findings = read_sheets(File("years.csv", b"year,year\n2001,2002\n")), Findings()
    spec = TableSpec("years", "", [YEAR])
    assert [read_rows(sheet, spec, findings) for _ in range(2)] == [[], []]
    assert [one.message for one in findings.problems] == ["the column year appears twice"]
