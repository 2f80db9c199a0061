"""The workbook that a contributor fills in.

Every row says which table and version it came from, so that this survives sorting, a renamed
sheet, and a sheet that is saved alone as CSV.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from homewater.formats.problems import listed, quoted, refusal
from homewater.formats.sheets import CALL_HEADING, Sheet
from homewater.formats.tables import Record, Tables
from homewater.formats.workbook import workbook_bytes
from homewater.formats.writer import table_rows
from homewater.library.call.board import Call
from homewater.library.call.series import datings

ABOUT = "about"
STAMP = re.compile(r"(\w+) from version (\d{1,9}) \[([a-p]{12})\]")
# A spreadsheet counts up any digit in a cell that is dragged down.
AS_LETTERS = str.maketrans("0123456789", "ghijklmnop")
INSTRUCTIONS = [
    "Each sheet has the newest year at the top. Fill in the empty rows, and revise earlier values.",
    "An empty cell adds nothing and deletes nothing. Write 0 for a true zero.",
    "Use the same units as in the earlier years.",
    "You may add and sort rows, and move columns and sheets. Keep the headings.",
    "Keep the column source, which says what version of the data you started from.",
]


class Stamp(NamedTuple):
    table: str
    version: int  # only for people: the fingerprint decides
    fingerprint: str

    def __str__(self) -> str:
        return f"{self.table} from version {self.version} [{self.fingerprint}]"


def fingerprint(content_hash: str) -> str:
    return content_hash[:12].translate(AS_LETTERS)


def stamps_in(sheet: Sheet) -> list[Stamp]:
    texts = dict.fromkeys(c for _, cells in sheet.rows for c in cells if isinstance(c, str))
    found = (match for text in texts if (match := STAMP.fullmatch(text)))
    return [Stamp(match[1], int(match[2]), match[3]) for match in found]


def parts_of(call: Call) -> list[str]:
    """What a workbook can be made for."""
    names: dict[str, str] = {}
    for table, rows in _rows(call).items():
        dating = datings(call.current.family)[table]
        for name in (name for row in rows for name in dating.parts_of(row.values)):
            names.setdefault(name.casefold(), name)
    return list(names.values())


def workbook(call: Call, parts: Sequence[str], stock: str, version: int) -> bytes:
    """With no parts named, it has them all."""
    dataset, known = call.current, parts_of(call)
    for name in parts:
        if name.casefold() not in map(str.casefold, known):
            message = f"there is no {quoted(name)}; expected one of {listed(known, 40)}"
            raise refusal(message, column="part")
    wanted, tables = {name.casefold() for name in parts or known}, _rows(call)
    chosen = {}
    for table, dating in datings(dataset.family).items():
        rows = [
            row
            for row in tables.get(table, [])
            if not wanted.isdisjoint(map(str.casefold, dating.parts_of(row.values)))
        ]
        if rows:
            chosen[table] = sorted(rows, key=lambda row: -(dating.year_of(row.values) or 0))
    stamp = Stamp(ABOUT, version, fingerprint(dataset.content_hash))
    sheets: dict[str, Iterable[Sequence[Any]]] = {
        ABOUT: [
            [CALL_HEADING],
            ["Stock", stock + " (simulated data)" * dataset.simulated],
            ["New year", call.year],
            ["For", listed(parts, 100) or "Everyone"],
            ["Source", str(stamp)],
            [],
            *([line] for line in INSTRUCTIONS),
            [],
            *(
                [f"{spec.name}, {column.name}: {column.help.replace('`', '')}"]
                for spec in dataset.family.tables
                for column in spec.columns
                if spec.name in chosen and not column.key
            ),
        ]
    }
    note = ["simulated"] * dataset.simulated
    for table, (header, *body) in table_rows(chosen, dataset.family.tables).items():
        source = str(stamp._replace(table=table))
        sheets[table] = [
            [*header, "source", *["note"] * len(note)],
            *([*cells, source, *note] for cells in body),
        ]
    return workbook_bytes(sheets)


def _rows(call: Call) -> Tables:
    """Of the tables that run by year, with the empty rows."""
    tables = call.current.tables
    rows: dict[str, list[Record]] = {
        name: list(tables[name]) for name in datings(call.current.family) if name in tables
    }
    for (key, series), line in zip(call.series.items(), call.lines, strict=True):
        for year in call.years_asked(key) if line.state != "ended" else []:
            rows[line.table] += series.empty_rows(year)
    return rows
