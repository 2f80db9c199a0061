"""Declared tables: what their columns may hold, and their rows as understood."""

import hashlib
import json
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

from homewater.formats.problems import Findings, Place, listed, quoted

MAX_LABEL_LENGTH = 120
FEW_FAULTS = 5  # more in one column have one cause, such as its unit
SETTING_ASIDE = 'To leave a file out, write [files] and "NAME" = "unused" in config.toml'


@dataclass(frozen=True)
class Column:
    name: str
    help: str
    kind: Literal["label", "integer", "number"] = "number"
    key: bool = False
    optional: bool = False  # the column may be left out
    blank: bool = False  # a cell may be empty though the column is required
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    choices: Mapping[str, Sequence[str]] | None = None  # each choice with its other spellings
    na_is_label: bool = False
    longest: int = MAX_LABEL_LENGTH  # characters of a label
    is_age: bool = False  # a key within a series, which has all its ages in each year

    def checked(self, value: Any) -> Any:
        """The value in its one spelling. Raises ValueError with the cause."""
        if value is None:
            if self.optional or self.blank:
                return None
            raise ValueError("is empty, and a value is required")
        return self._label(str(value)) if self.kind == "label" else self._number(value)

    def expectation(self) -> str:
        if self.choices:
            return "one of " + listed(self.choices)
        bounds = [
            ("at least", self.at_least),
            ("above", self.above),
            ("at most", self.at_most),
            ("below", self.below),
        ]
        limits = " and ".join(
            f"{word} {bound:,.15g}" if bound > 9999 else f"{word} {bound:g}"
            for word, bound in bounds
            if bound is not None
        )
        noun = {"label": "text", "integer": "a whole number", "number": "a number"}[self.kind]
        return f"{noun} {limits}".strip()

    def _label(self, text: str) -> str:
        if len(text) > self.longest or re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
            raise ValueError(f"expected up to {self.longest} printable characters")
        if not self.choices:
            return text
        for choice, spellings in self.choices.items():
            if slug(text) in map(slug, [choice, *spellings]):
                return choice
        raise ValueError(f"expected {self.expectation()}, found {quoted(text)}")

    def _number(self, value: float) -> float:
        if (
            not math.isfinite(value)
            or (self.kind == "integer" and value != int(value))
            or (self.at_least is not None and value < self.at_least)
            or (self.above is not None and value <= self.above)
            or (self.at_most is not None and value > self.at_most)
            or (self.below is not None and value >= self.below)
        ):
            raise ValueError(f"expected {self.expectation()}, found {value:.12g}")
        # Twelve digits drop a spreadsheet's binary noise; adding 0.0 drops the sign of zero.
        return int(value) if self.kind == "integer" else float(f"{value:.12g}") + 0.0


@dataclass(frozen=True)
class TableSpec:
    name: str
    help: str
    columns: Sequence[Column]
    required: bool = False
    other_names: Sequence[str] = ()  # of its file or sheet
    instead: Sequence[str] = ()  # tables that may stand in for a required one
    ignored: Sequence[str] = ()  # usual columns that are of no use, and need no warning
    by_name_only: bool = False  # its columns are also those of results, which are no input

    @property
    def keys(self) -> list[str]:
        return [column.name for column in self.columns if column.key]

    @property
    def value_columns(self) -> list[str]:
        return [column.name for column in self.columns if not column.key]

    def key_of(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        return tuple(folded(values.get(name)) for name in self.keys)


@dataclass(frozen=True, slots=True)
class Record:
    """One row. `origins` places the cells that were gathered from other rows of the input."""

    values: dict[str, Any]
    place: Place
    origins: Mapping[str, Place] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def at(self, column: str) -> Place:
        if self.origins:
            return self.origins.get(column, self.place)
        return replace(self.place, column=column)


Tables = dict[str, list[Record]]
Rows = dict[str, list[dict[str, Any]]]

YEAR = Column("year", "Calendar year.", "integer", key=True, at_least=1800, at_most=2200)
ANY_YEAR = replace(YEAR, help="Blank for every year without a row of its own.", optional=True)
YES_OR_NO = {"yes": ["true", "1"], "no": ["false", "0"]}
STOCK = TableSpec(
    "stock",
    "One row about the whole dataset.",
    [
        Column("title", "A name for the stock.", "label", optional=True),
        Column(
            "simulated",
            "Marks every page, figure and export.",
            "label",
            optional=True,
            choices=YES_OR_NO,
        ),
    ],
)


@lru_cache(maxsize=4096)
def slug(text: str) -> str:
    """A name without the case and punctuation that people vary."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def checked_rows(spec: TableSpec, records: Sequence[Record], findings: Findings) -> list[Record]:
    """The rows whose cells are all in range. A repeated key is an error."""
    rows: dict[tuple[Any, ...], Record] = {}
    faults: list[tuple[Place, str, tuple[Any, ...]]] = []  # each with what may have caused many
    for record in records:
        values, file = {}, record.place.file
        for column in spec.columns:
            try:
                values[column.name] = column.checked(record[column.name])
            except ValueError as error:
                faults.append((record.at(column.name), str(error), (file, column.name)))
        if len(values) < len(spec.columns):
            continue
        if first := rows.get(key := spec.key_of(values)):
            named = listed(values[name] for name in spec.keys if values[name] is not None)
            what = f"{named} is given twice" if named else "this table takes one row only"
            message = f"{what}; the first is at {first.place}"
            message += f". {SETTING_ASIDE}" * (file != first.place.file)
            faults.append((record.place, message, (file, first.place.file, spec.name)))
        else:
            rows[key] = replace(record, values=values)
    counts = Counter(cause for *_, cause in faults)
    for place, message, cause in faults:
        findings.error(place, message, cause if counts[cause] > FEW_FAULTS else None)
    return list(rows.values())


def tables_of(rows: Rows) -> Tables:
    """For simulators. Numbers keep six digits."""

    def rounded(row: dict[str, Any]) -> dict[str, Any]:
        return {k: float(f"{v:.6g}") if isinstance(v, float) else v for k, v in row.items()}

    return {
        name: [Record(rounded(row), Place(f"{name}.csv", n)) for n, row in enumerate(table, 2)]
        for name, table in rows.items()
    }


def content_hash(tables: Tables) -> str:
    """A hash of the values, whatever the order of rows and columns or the case of labels."""
    content = {
        name: sorted(
            json.dumps(
                {k: folded(v) for k, v in row.values.items() if v is not None}, sort_keys=True
            )
            for row in rows
        )
        for name, rows in tables.items()
        if rows
    }
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def folded(value: Any) -> Any:
    return value.casefold() if isinstance(value, str) else value
