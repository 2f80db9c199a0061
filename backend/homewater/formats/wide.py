"""Tables by year and age in wide layout: a column for each age, or one for each year."""

import re
from collections.abc import Sequence
from dataclasses import replace

from homewater.formats.problems import Findings, Place, quoted
from homewater.formats.reader import HEADER_SEARCH_ROWS, read_rows
from homewater.formats.sheets import RawCell, Sheet
from homewater.formats.tables import Column, Record, TableSpec, slug

# R writes a column named 7 as X7, and 7+ as X7.
AGE = re.compile(r"(?:ages?|a|x)?[ _.]?(\d{1,3})(?:[.,]0+)?[ _]?(\+|plus|\.)?", re.IGNORECASE)
YEAR = re.compile(r"x?((?:1[89]|2[0-2])\d\d)", re.IGNORECASE)
EXPONENT = re.compile(r"\d[.,]?\d*e[+-]?\d+", re.IGNORECASE | re.ASCII)
FIRST_COLUMN = {
    "year": {"", "year", "years", "yr", "yearage"},
    "age": {"", "age", "ages", "ageyear"},
}


def age_in(cell: RawCell) -> tuple[int, bool] | None:
    """The age, and whether it is marked as a plus group."""
    match = AGE.fullmatch(_text(cell))
    return (int(match[1]), bool(match[2])) if match else None


def read_wide(
    sheet: Sheet, findings: Findings, extra: Sequence[Column] = ()
) -> list[Record] | None:
    """Rows of `year`, `age` (as written), `value` and the extra columns. None if it is not wide."""
    for start, (row, header) in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        labels = [_text(cell) for cell in header]
        for down, across, pattern in [("year", "age", AGE), ("age", "year", YEAR)]:
            names = {
                at: f"{across} {match[1]}" + "+" * (match.lastindex == 2)
                for at, label in enumerate(labels)
                if (match := pattern.fullmatch(label))
            }
            before = enumerate(labels[: min(names, default=0)])
            if keys := [at for at, label in before if slug(label) in FIRST_COLUMN[down]]:
                body = [one for one in sheet.rows[start + 1 :] if one[1] != header]
                for label in _strays(labels, body, keys[-1], names, extra):
                    findings.error(
                        Place(sheet.source, row), f"expected the {across}s, found {quoted(label)}"
                    )
                renamed = [
                    (names | {keys[-1]: down}).get(at, cell) for at, cell in enumerate(header)
                ]
                named = replace(sheet, rows=[(row, renamed), *body])
                return _cells(named, down, across, list(names.values()), extra, findings)
        if {"year", "age"} & set(map(slug, labels)) and sum(map(bool, labels)) > 1:
            break  # a long table, whose rows might pass for a header
    return None


def _strays(
    labels: list[str],
    body: list[tuple[int, list[RawCell]]],
    key: int,
    names: dict[int, str],
    extra: Sequence[Column],
) -> list[str]:
    """Passed over, a mistyped age would become a gap, or a plus group would be lost."""
    others = {slug(column.name) for column in extra}
    return [
        label
        for at, label in enumerate(labels)
        if at not in names
        and slug(label) not in others
        and (key < at < max(names) or re.search(r"\d|\+|plus", label, re.IGNORECASE))
        and any(re.search(r"\d", str(cells[at : at + 1])) for _, cells in body)
    ]


def _cells(
    sheet: Sheet,
    down: str,
    across: str,
    names: list[str],
    extra: Sequence[Column],
    findings: Findings,
) -> list[Record]:
    key = Column(down, "", "integer" if down == "year" else "label", key=True)
    columns = [key, *extra, *(Column(name, "", blank=True) for name in dict.fromkeys(names))]
    records = []
    for row in read_rows(sheet, TableSpec(sheet.title, "", columns), findings):
        for name in names:
            label = name.partition(" ")[2]
            values = {column.name: row[column.name] for column in [key, *extra]}
            values |= {across: label if across == "age" else int(label), "value": row[name]}
            origins = {column: row.at(column) for column in values} | {"value": row.at(name)}
            records.append(Record(values, row.place, origins))
    return records


def _text(cell: RawCell) -> str:
    if isinstance(cell, str) and not EXPONENT.fullmatch(cell):
        return cell
    return f"{float(str(cell).replace(',', '.')):.12g}"
