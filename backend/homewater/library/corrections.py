"""Change single values of a dataset, and list what differs between two."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from homewater.formats.numbers import parse_number
from homewater.formats.problems import Findings, Place, listed, quoted
from homewater.formats.sheets import clean
from homewater.formats.tables import Column, Record, TableSpec
from homewater.library.datasets import Dataset, from_stored

Cell = str | int | float | None


class Correction(BaseModel):
    model_config = ConfigDict(extra="forbid")

    table: str
    key: dict[str, Cell] = Field(description="The row's key columns. A new key adds a row.")
    column: str
    value: Cell = Field(description="null or empty text makes the value missing.")


class Change(BaseModel):
    table: str
    key: dict[str, Cell]
    column: str
    before: Cell
    after: Cell


def corrected(dataset: Dataset, corrections: Sequence[Correction]) -> Dataset:
    findings = Findings()
    specs = {spec.name: spec for spec in dataset.family.tables}
    rows = {
        name: {spec.key_of(row.values): row for row in dataset.tables.get(name, [])}
        for name, spec in specs.items()
    }
    for one in corrections:
        place = Place(
            f"{one.table} ({listed(v for v in one.key.values() if v is not None)})",
            column=one.column,
        )
        try:
            if one.table not in specs:
                raise ValueError(f"there is no such table; expected one of {listed(specs, 20)}")
            spec = specs[one.table]
            values = _values(spec, one)
        except ValueError as error:
            findings.error(place, str(error))
            continue
        old = rows[spec.name].get(spec.key_of(values))
        row = Record(
            old.values | {one.column: values[one.column]} if old else values, Place(place.file)
        )
        rows[spec.name][spec.key_of(values)] = row
    findings.raise_errors()
    tables = {name: list(by_key.values()) for name, by_key in rows.items()}
    return from_stored(
        dataset.family, tables, dataset.simulated, dataset.settings, dataset.reading_warnings
    )


def changes(before: Dataset, after: Dataset) -> Iterator[Change]:
    for spec in after.family.tables:
        old, new = (
            {spec.key_of(row.values): row.values for row in dataset.tables.get(spec.name, [])}
            for dataset in (before, after)
        )
        for key, values in (old | new).items():
            for column in spec.columns:
                was, now = (rows.get(key, {}).get(column.name) for rows in (old, new))
                if not column.key and was != now:
                    named = {name: values.get(name) for name in spec.keys}
                    yield Change(
                        table=spec.name, key=named, column=column.name, before=was, after=now
                    )


def _values(spec: TableSpec, correction: Correction) -> dict[str, Any]:
    editable = [column.name for column in spec.columns if not column.key]
    if correction.column not in editable:
        raise ValueError(f"this column cannot be changed; expected one of {listed(editable)}")
    if unknown := [name for name in correction.key if name not in spec.keys]:
        raise ValueError(
            f"{quoted(unknown[0])} is not a key; expected {listed(spec.keys) or 'none'}"
        )
    given = correction.key | {correction.column: correction.value}
    values = {}
    for column in spec.columns:
        if column.key or column.name == correction.column:
            try:
                values[column.name] = column.checked(_typed(column, given.get(column.name)))
            except (ValueError, OverflowError) as error:
                raise ValueError(f"{column.name} {error}" if column.key else str(error)) from error
    return values


def _typed(column: Column, cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return clean(cell) or None if column.kind == "label" else parse_number(clean(cell), None, ",")
