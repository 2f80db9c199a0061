"""Change single values of a dataset, and list what differs between two."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from homewater.formats.numbers import parse_number
from homewater.formats.problems import Findings, Place, listed, quoted
from homewater.formats.sheets import clean
from homewater.formats.tables import Column, Record, Tables, TableSpec, folded
from homewater.library.datasets import Dataset, from_stored

Cell = str | int | float | None


class Correction(BaseModel):
    model_config = ConfigDict(extra="forbid")

    table: str
    key: dict[str, Cell] = Field(description="The row's key columns. A new key adds a row.")
    column: str
    value: Cell = Field(description="null or empty text makes the value missing.")


class CellAddress(BaseModel):
    table: str
    key: dict[str, Cell]
    column: str

    @property
    def address(self) -> Hashable:
        """The same for every spelling of the key."""
        parts = ((name, folded(part)) for name, part in self.key.items() if part is not None)
        return self.table, frozenset(parts), self.column

    @property
    def row_name(self) -> str:
        parts = [part for part in self.key.values() if part is not None]
        return f"{self.table} ({listed(parts)})" if parts else self.table


class Change(CellAddress):
    before: Cell
    after: Cell


class Cells:
    """A family's tables, with each value found by its table, key and column."""

    def __init__(self, specs: Sequence[TableSpec], tables: Tables) -> None:
        self.specs = {spec.name: spec for spec in specs}
        self.rows = {
            spec.name: {spec.key_of(row.values): row for row in tables.get(spec.name, [])}
            for spec in specs
        }

    @classmethod
    def of(cls, dataset: Dataset, changes: Iterable[Change] = ()) -> "Cells":
        cells = cls(dataset.family.tables, dataset.tables)
        for one in changes:
            cells[one] = one.after
        return cells

    def row(self, table: str, key: Mapping[str, Any]) -> Record | None:
        return self.rows[table].get(self.specs[table].key_of(key))

    def __getitem__(self, cell: CellAddress) -> Cell:
        row = self.row(cell.table, cell.key)
        return row[cell.column] if row else None

    def __setitem__(self, cell: CellAddress, value: Cell) -> None:
        old = self.row(cell.table, cell.key)
        values = (old.values if old else cell.key) | {cell.column: value}
        key = self.specs[cell.table].key_of(cell.key)
        self.rows[cell.table][key] = Record(values, Place(cell.row_name))

    @property
    def tables(self) -> Tables:
        return {name: list(rows.values()) for name, rows in self.rows.items()}

    def in_place_of(self, dataset: Dataset) -> Dataset:
        """Checked as a whole, with all that guided the reading of that dataset."""
        return from_stored(
            dataset.family,
            self.tables,
            dataset.simulated,
            dataset.settings,
            dataset.reading_warnings,
        )


def corrected(dataset: Dataset, corrections: Sequence[Correction]) -> Dataset:
    findings, cells = Findings(), Cells.of(dataset)
    for one in corrections:
        cell = CellAddress(table=one.table, key=one.key, column=one.column)
        try:
            if one.table not in cells.specs:
                expected = listed(cells.specs, 20)
                raise ValueError(f"there is no such table; expected one of {expected}")
            values = _values(cells.specs[one.table], one)
        except ValueError as error:
            findings.error(Place(cell.row_name, column=one.column), str(error))
            continue
        value = values.pop(one.column)
        cells[cell.model_copy(update={"key": values})] = value
    findings.raise_errors()
    return cells.in_place_of(dataset)


def changes(before: Dataset, after: Dataset) -> Iterator[Change]:
    old, new = Cells.of(before), Cells.of(after)
    for name, spec in new.specs.items():
        for key, row in (old.rows[name] | new.rows[name]).items():
            rows = old.rows[name].get(key), new.rows[name].get(key)
            for column in spec.value_columns:
                was, now = (one[column] if one else None for one in rows)
                if was != now:
                    named = {part: row[part] for part in spec.keys}
                    yield Change(table=name, key=named, column=column, before=was, after=now)


def _values(spec: TableSpec, correction: Correction) -> dict[str, Any]:
    editable = spec.value_columns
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
