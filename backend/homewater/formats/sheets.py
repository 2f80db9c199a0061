"""CSV files and workbooks as grids of cells, however they were saved."""

import csv
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from homewater.formats.decoding import decode
from homewater.formats.files import File, open_archive
from homewater.formats.problems import InputError, Place, Problem, refusal

MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".tab"}
DELIMITERS = ",;\t|"
SAYS_SIMULATED = re.compile(r"(?<![a-z])simulated", re.IGNORECASE)
CALL_HEADING = "Homewater data call"
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))

RawCell = str | float


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, each with its row number."""

    source: str
    title: str
    rows: list[tuple[int, list[RawCell]]]
    delimiter: str | None = None
    own_title: str | None = None  # when `title` is the table that the user said it holds

    def says_simulated(self) -> bool:
        """Tables that Homewater writes from simulated data say so in a last column, `note`."""
        notes = {str(cells[-1]).lower() for _, cells in self.rows[1:]}
        return bool(notes) and notes <= {"simulated", "simulated data"}

    def is_cover_of_call(self) -> bool:
        """The instructions in the workbook of a data call."""
        return any(CALL_HEADING in cells for _, cells in self.rows[:30])


def read_sheets(file: File, most_rows: int = MAX_ROWS) -> list[Sheet]:
    """The sheets of a file; none when it is not a kind of table."""
    if file.suffix in {".xlsx", ".xlsm"}:
        return _workbook_sheets(file, most_rows)
    if file.suffix in {".xls", ".ods"}:
        raise refusal("this kind of spreadsheet is not read; save it as .xlsx or .csv", file.name)
    return [_text_sheet(file, most_rows)] if file.suffix in TEXT_SUFFIXES else []


def clean(text: str) -> str:
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return " ".join(text.split())


def _text_sheet(file: File, most_rows: int) -> Sheet:
    lines = io.StringIO(decode(file), newline=None).readlines()
    if lines and lines[0].lower().startswith("sep=") and lines[0][4:5] in set(DELIMITERS):
        delimiter, lines[0] = lines[0][4], "\n"
    else:
        delimiter = max(DELIMITERS, key=lambda candidate: _regularity(lines[:60], candidate))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[list[RawCell]] = []
    try:
        for cells in reader:
            if reader.line_num > len(rows) + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error("a quotation mark opens here and is not closed")
            rows.append([clean(cell) for cell in cells])
            _check_extent(file.name, len(rows), len(cells), most_rows)
    except csv.Error as error:
        place = Place(file.name, len(rows) + 1)
        raise InputError([Problem(place, f"cannot be read as CSV: {error}")]) from error
    return Sheet(file.name, file.path.stem, _numbered(rows), delimiter)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    return any("\n" in cell and cell.count(delimiter) >= len(cells) for cell in cells)


def _regularity(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many lines split into the commonest number of cells. Decimal commas split unevenly."""
    try:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
    except csv.Error:
        return 0, 0
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _workbook_sheets(file: File, most_rows: int) -> list[Sheet]:
    import openpyxl  # slow to import, and most input is CSV

    open_archive(file)
    sheets = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=stored)
                for stored in (True, False)
            )
            for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
                source = f"{file.name} [{sheet.title}]"
                sheet.reset_dimensions()
                written.reset_dimensions()
                rows: list[list[RawCell]] = []
                for cells, as_written in zip(sheet.values, written.values, strict=True):
                    rows.append(list(map(_workbook_cell, cells, as_written)))
                    _check_extent(source, len(rows), len(cells), most_rows)
                sheets.append(Sheet(source, sheet.title, _numbered(rows)))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML parser raises
        raise refusal("is damaged, or is not an Excel workbook", file.name) from error
    return sheets


def _workbook_cell(value: object, as_written: object) -> RawCell:
    # A formula that was never calculated must not pass for a blank.
    value = as_written if value is None else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else clean(str(value))


def _numbered(rows: Iterable[list[RawCell]]) -> list[tuple[int, list[RawCell]]]:
    return [(n, row) for n, row in enumerate(rows, 1) if any(cell != "" for cell in row)]


def _check_extent(source: str, rows: int, columns: int, most_rows: int) -> None:
    if rows > most_rows or columns > MAX_COLUMNS:
        raise refusal(
            f"is over the limit of {most_rows:,} rows and {MAX_COLUMNS:,} columns", source
        )
