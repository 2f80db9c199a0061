"""The series that a family's tables hold, and whose they are."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from homewater.families.peeling import MOST_LAG
from homewater.families.registry import AnyFamily
from homewater.formats.problems import Place
from homewater.formats.tables import Record, Tables, TableSpec, folded
from homewater.library.datasets import Dataset

RECENT_YEARS = 3  # that show which ages and columns a series has


@dataclass(frozen=True)
class Dating:
    """How the rows of a table fall into series and years."""

    spec: TableSpec
    column: str  # that holds a year or a date
    labels: list[str]  # the columns that tell its series apart
    owners: list[str]
    lists_events: bool

    def year_of(self, values: Mapping[str, Any]) -> int | None:
        return int(str(values[self.column])[:4]) if values.get(self.column) else None

    def series_key(self, values: Mapping[str, Any]) -> Hashable:
        return self.spec.name, *(folded(values.get(name)) for name in self.labels)

    def name_of(self, values: Mapping[str, Any]) -> str:
        labels = [str(values[name]) for name in self.labels if values.get(name) is not None]
        return f"{self.spec.name} ({', '.join(labels)})" if labels else self.spec.name

    def parts_of(self, values: Mapping[str, Any]) -> list[str]:
        """The units, fisheries or fleets that a row belongs to, or else its table."""
        return [values[name] for name in self.owners if values.get(name)] or [self.spec.name]


@dataclass
class Series:
    dating: Dating
    by_year: dict[int, list[Record]] = field(default_factory=lambda: defaultdict(list))

    @property
    def spec(self) -> TableSpec:
        return self.dating.spec

    @property
    def lists_events(self) -> bool:
        return self.dating.lists_events

    @property
    def name(self) -> str:
        return self.dating.name_of(self._first)

    @property
    def part(self) -> str:
        return self.dating.parts_of({name: self._first[name] for name in self.dating.labels})[0]

    @cached_property
    def years(self) -> list[int]:
        """Those with a value. An SD alone is none."""
        required = [one.name for one in self.spec.columns if not (one.key or one.optional)]
        columns = required or self.spec.value_columns
        return sorted(
            year
            for year, rows in self.by_year.items()
            if any(row[name] is not None for row in rows for name in columns)
        )

    @property
    def end(self) -> int:
        return self.years[-1]

    def is_running(self, last_year: int) -> bool:
        return self.end >= last_year - MOST_LAG

    def filled(self, year: int) -> set[tuple[Any, str]]:
        """Each age, or None, with each column that has a value. Events have no set pattern."""
        if self.lists_events:
            return {(None, "")} if year in self.years else set()
        age = next((column.name for column in self.spec.columns if column.is_age), "")
        return {
            (row[age], name)
            for row in self.by_year.get(year, [])
            for name in self.spec.value_columns
            if row[name] is not None
        }

    def usual(self) -> set[tuple[Any, str]]:
        return set.intersection(*map(self.filled, self.years[-RECENT_YEARS:]))

    def empty_rows(self, year: int) -> list[Record]:
        """Like those of its last years, but for any that this year has."""
        if self.dating.column not in self.spec.keys:
            return []
        blank = dict.fromkeys(self.spec.value_columns) | {self.dating.column: year}
        recent = [one for one in self.years if one < year][-RECENT_YEARS:]
        rows = {
            self.spec.key_of(values := row.values | blank): Record(values, Place())
            for earlier in reversed(recent)
            for row in self.by_year[earlier]
        }
        present = {self.spec.key_of(row.values) for row in self.by_year.get(year, [])}
        return [row for key, row in rows.items() if key not in present]

    @property
    def _first(self) -> dict[str, Any]:
        return self.by_year[self.years[0]][0].values


def datings(family: AnyFamily) -> dict[str, Dating]:
    """Of the tables that run by year."""
    call, found = family.data_call, {}
    for spec in family.tables:
        owners = [name for name in call.owners if name in (one.name for one in spec.columns)]
        if spec.name in call.events:
            found[spec.name] = Dating(spec, call.events[spec.name], owners[:1], owners, True)
        elif "year" in spec.keys:
            keys = [c.name for c in spec.columns if c.key and not c.is_age and c.name != "year"]
            found[spec.name] = Dating(spec, "year", keys, owners, False)
    return found


def series_of(family: AnyFamily, tables: Tables) -> dict[Hashable, Series]:
    found: dict[Hashable, Series] = {}
    for name, dating in datings(family).items():
        for row in tables.get(name, []):
            if year := dating.year_of(row.values):
                if (key := dating.series_key(row.values)) not in found:
                    found[key] = Series(dating)
                found[key].by_year[year].append(row)
    return {key: series for key, series in found.items() if series.years}


def last_year_of(dataset: Dataset) -> int:
    """Under the default configuration, since the dataset's own may leave years out."""
    return int(dataset.family.describe(dataset.data, dataset.family.config_type())["last_year"])
