"""A published series, from the summary table of an assessment."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from homewater.families.registry import AnyFamily
from homewater.families.scrutiny import Key
from homewater.formats import tables
from homewater.formats.files import File, unpacked
from homewater.formats.frame import Frame
from homewater.formats.problems import InputError, Place, Problem, listed, quoted, refusal
from homewater.formats.reader import HEADER_SEARCH_ROWS, is_comment
from homewater.formats.sheets import RawCell, Sheet, read_sheets
from homewater.formats.writer import versioned_json
from homewater.library.published.columns import (
    HIGH,
    LOW,
    VALUE,
    YEAR,
    Heading,
    heading_of,
    positions,
)

SERIES_FORMAT = 1
MOST_ROWS = 20_000
OWN_NAMES = {"published.csv", "published.xlsx"}
SPACED_CELL = re.compile(r'"[^"]*"|[^\s(]*\([^)]*\)|\S+')
AMOUNT = tables.Column("", "", blank=True, at_least=0, at_most=1e18)
BOUND = replace(AMOUNT, at_least=-1e18)  # a symmetric interval may reach below 0


class PublishedValue(BaseModel):
    year: int
    value: float
    low: float | None
    high: float | None


class PublishedQuantity(BaseModel):
    quantity: str
    title: str
    column: str = Field(description="Its heading in the file.")
    values: list[PublishedValue]


class PublishedSeries(BaseModel):
    format_version: int = SERIES_FORMAT
    file: str
    quantities: list[PublishedQuantity]

    @classmethod
    def from_json(cls, content: str) -> "PublishedSeries":
        return cls.model_validate(versioned_json(content, SERIES_FORMAT, "The published series"))


def comparable(family: AnyFamily) -> Sequence[Key]:
    """The results that run over the years."""
    return family.scrutiny.keys if family.scrutiny.timeline else []


def read_series(family: AnyFamily, files: Sequence[File]) -> PublishedSeries:
    if not (keys := comparable(family)):
        raise refusal(f"{family.title} has no results by year to set beside a published series.")
    if len(files) != 1:
        raise refusal(f"A published series is one file; found {len(files)}.")
    if not (sheets := list(map(_split_at_spaces, read_sheets(files[0], MOST_ROWS)))):
        raise refusal("is not a CSV file or a workbook", files[0].name)
    found = [(sheet, at) for sheet in sheets if (at := _header_at(sheet, keys)) is not None]
    if len(found) > 1:
        names = listed(quoted(sheet.title) for sheet, _ in found)
        raise refusal(f"the sheets {names} each hold a series; keep one", files[0].name)
    if not found:
        first = next((sheet.rows[0][1] for sheet in sheets if sheet.rows), None)
        wanted = f"a column year, and one or more of {listed(key.quantity for key in keys)}"
        seen = f"found {listed(map(quoted, first))}" if first else "it is empty"
        raise refusal(f"expected {wanted}; {seen}", files[0].name)
    return PublishedSeries(file=files[0].path.name, quantities=_quantities(*found[0], keys))


def series_among(family: AnyFamily, files: Sequence[File]) -> PublishedSeries | None:
    """That of a dataset's own `published.csv`, if it has just one and it can be read."""
    with suppress(InputError):
        own = [file for file in unpacked(files) if file.path.name.lower() in OWN_NAMES]
        return read_series(family, own)
    return None


def _split_at_spaces(sheet: Sheet) -> Sheet:
    """As R prints a table, or writes one by default."""
    if not sheet.delimiter or any(len(cells) > 1 for _, cells in sheet.rows[-1:]):
        return sheet
    rows: list[tuple[int, list[RawCell]]] = [
        (number, [cell.strip('"') for cell in SPACED_CELL.findall(",".join(map(str, cells)))])
        for number, cells in sheet.rows
        if not is_comment(cells)
    ]
    return replace(sheet, rows=rows) if rows and len(rows[-1][1]) > 2 else sheet


def _header(sheet: Sheet, at: int) -> list[str]:
    """R leaves the years, which are its row names, under an empty heading or none."""
    header = list(map(str, sheet.rows[at][1]))
    below = sheet.rows[at + 1][1] if sheet.rows[at + 1 :] else []
    if Heading(YEAR, VALUE) in positions(header, []) or not below:
        return header
    if not re.fullmatch(r"(1[89]|2[01])\d\d(\.0)?", str(below[0])):
        return header
    if header[0] == "":
        return [YEAR, *header[1:]]
    return [YEAR, *header] if len(below) == len(header) + 1 else header


def _header_at(sheet: Sheet, keys: Sequence[Key]) -> int | None:
    for at in range(min(len(sheet.rows), HEADER_SEARCH_ROWS)):
        names = {name for name, _ in positions(_header(sheet, at), keys)}
        if YEAR in names and len(names) > 1:
            return at
    return None


def _quantities(sheet: Sheet, start: int, keys: Sequence[Key]) -> list[PublishedQuantity]:
    header, (row, as_written) = _header(sheet, start), sheet.rows[start]
    columns = positions(header, keys)
    names = {}
    for heading, (at, *others) in columns.items():
        if others:
            rivals = listed(quoted(header[one]) for one in [at, *others])
            message = f"the columns {rivals} could each be {heading.name}; keep one"
            raise InputError([Problem(Place(sheet.source, row), message)])
        if not heading_of(header[at]).name:
            header[at] = f"{header[columns[Heading(heading.name, VALUE)][0]]} {header[at]}"
        names[heading] = header[at]
    body = [one for one in sheet.rows[start + 1 :] if one[1] != as_written]
    frame = Frame(replace(sheet, rows=[(row, [*header]), *body]), 0)
    years = _years(frame, names[Heading(YEAR, VALUE)])

    def cells(quantity: str, part: str) -> list[float | None]:
        if (name := names.get(Heading(quantity, part))) is None:
            return [None] * len(years)
        values = frame.numbers(name, AMOUNT if part == VALUE else BOUND)
        return [None if np.isnan(one) else one for one in values.tolist()]

    quantities = []
    for quantity, title, *_ in keys:
        rows = zip(years, *(cells(quantity, part) for part in (VALUE, LOW, HIGH)), strict=True)
        if values := [
            PublishedValue(year=year, value=value, low=low, high=high)
            for year, value, low, high in sorted(rows)
            if value is not None
        ]:
            column = names[Heading(quantity, VALUE)]
            quantities.append(
                PublishedQuantity(quantity=quantity, title=title, column=column, values=values)
            )
    if not quantities:
        raise refusal("has years, but no values", sheet.source)
    return quantities


def _years(frame: Frame, name: str) -> list[int]:
    years = frame.numbers(name, tables.YEAR).astype(int).tolist()
    for at, year in enumerate(years):
        if (first := years.index(year)) < at:
            message = f"{year} is also in row {frame.rows[first]}; keep one assessment of one stock"
            raise frame.refusal(at, name, message)
    return list(years)
