"""A stock's tables as arrays, before any configuration is applied."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.given_sds import log_sds
from homewater.families.age.inputs.read.names import in_words, usual_names
from homewater.families.age.inputs.spatial_data import SpatialData, area_of, understand_space
from homewater.families.age.inputs.tables import NUMBERS, TABLES
from homewater.formats.problems import Findings, Place, listed
from homewater.formats.tables import Record, Tables

MAX_YEARS, MAX_FLEETS = 300, 50


@dataclass(frozen=True)
class Grid:
    """Values that are found by year and age, never by position. A key of None stands for all."""

    file: str
    cells: Mapping[tuple[int | None, int | None], float]

    @classmethod
    def of(cls, rows: Sequence[Record]) -> "Grid":
        cells = {
            (row["year"], row["age"]): row["value"] for row in rows if row["value"] is not None
        }
        return cls(rows[0].place.file or "", cells)

    def on(self, years: Sequence[int], ages: Sequence[int | None]) -> Array:
        """By (year, age), with NaN for what is not given."""

        def value(year: int, age: int | None) -> float:
            keys = [(year, age), (None, age), (year, None), (None, None)]
            return next((self.cells[key] for key in keys if key in self.cells), np.nan)

        values = [[value(year, age) for age in ages] for year in years]
        return np.array(values, float).reshape(len(years), len(ages))

    def only(self, years: Collection[int]) -> "Grid":
        """The others are unknown, but the ages stay."""
        if not any(year in years for year, _ in self.cells):
            return Grid(self.file, {})
        kept = {cell: value for cell, value in self.cells.items() if cell[0] in years}
        year = next(iter(kept))[0]
        return Grid(self.file, {(year, age): np.nan for age in self.ages} | kept)

    def times(self, factor: float) -> "Grid":
        return Grid(self.file, {cell: value * factor for cell, value in self.cells.items()})

    @property
    def years(self) -> range:
        return _span([year for year, _ in self.cells])

    @property
    def ages(self) -> range:
        return _span([age for _, age in self.cells])


@dataclass(frozen=True)
class Fleet:
    name: str
    index: Grid
    timing: float | None
    measures: str | None
    first_age: int | None
    last_age: int | None
    plus_group: bool
    part_of: str | None = None  # the index that holds all of this one
    area: int | None = None  # a fleet that covers several apart is one of these for each

    @property
    def pooled(self) -> bool:
        return not self.index.ages


@dataclass(frozen=True)
class AgeData:
    years: range  # those of the catch
    ages: range  # to the oldest that was ever caught
    grids: Mapping[str, Grid]
    fleets: Sequence[Fleet]
    space: SpatialData
    defaults: Mapping[str, Any] = field(default_factory=dict)  # of settings, from the stock table
    # The SD of each log value that has one, by an index's casefolded name, or None for the catch.
    given_sds: Mapping[str | None, Grid] = field(default_factory=dict)

    def with_uncaught_ages(self, first: int) -> "AgeData":
        """With a catch of 0 from this age to the youngest that has one."""
        grids = dict(self.grids)
        for name, grid in ((name, grids[name]) for name in NUMBERS if name in grids):
            zeros: dict[Any, float] = dict.fromkeys(
                product(grid.years, range(first, self.ages[0])), 0.0
            )
            grids[name] = Grid(grid.file, {**zeros, **grid.cells})
        return replace(self, ages=range(min(first, self.ages[0]), self.ages.stop), grids=grids)


def understand(tables: Tables, findings: Findings) -> AgeData:
    others = ("stock", "indices", "fleets", "observation_errors")
    by_age = [spec.name for spec in TABLES if spec.name not in others]
    grids = {name: Grid.of(tables[name]) for name in by_age if tables.get(name)}
    grids = {name: grid for name, grid in grids.items() if grid.cells}
    for name in ("stock_weights", "natural_mortality", "maturity"):
        if tables.get(name) and name not in grids:
            findings.error(Place(tables[name][0].place.file), "holds no values")
    _require_catch(grids, findings)
    space = understand_space(tables, findings)
    fleets = _fleets(tables, space.areas, findings)
    given_sds = {name: Grid.of(rows) for name, rows in log_sds(tables, findings).items()}
    defaults = _defaults(tables["stock"][0], findings) if tables.get("stock") else {}
    findings.raise_errors()

    main = grids.get("catch_numbers") or grids["landings_numbers"]
    numbers = [grids[name] for name in NUMBERS if name in grids]
    caught = [
        age for grid in numbers for (_, age), n in grid.cells.items() if n > 0 and age is not None
    ]
    if not any(main.cells.values()):
        findings.error(Place(main.file), "holds no catch above 0")
    for grid in numbers:
        if grid.ages[-1] != main.ages[-1] and max(caught, default=0) > min(
            grid.ages[-1], main.ages[-1]
        ):
            findings.error(
                Place(grid.file),
                f"its oldest age is {grid.ages[-1]}, and that of {main.file} is {main.ages[-1]}; "
                "give both the same plus group",
            )
    if len(main.years) > MAX_YEARS:
        findings.error(Place(main.file), f"spans {len(main.years)} years; the limit is {MAX_YEARS}")
    findings.raise_errors()
    youngest = min(grid.ages[0] for grid in numbers)
    ages = range(youngest, max(caught) + 1)
    return AgeData(main.years, ages, grids, fleets, space, defaults, given_sds)


def _defaults(about: Record, findings: Findings) -> dict[str, Any]:
    low, high = about["first_fbar_age"], about["last_fbar_age"]
    if (low is None) != (high is None) or (low or 0) > (high or 0):
        findings.error(about.place, "give both first_fbar_age and last_fbar_age, the younger first")
    return {"plus_group": about["plus_group"], "fbar": None if low is None else (low, high)}


def _require_catch(grids: Mapping[str, Grid], findings: Findings) -> None:
    def missing(table: str, reason: str) -> None:
        message = f"is missing; {reason}. It may also be named {usual_names(table)}"
        findings.error(Place(f"{table}.csv"), message)

    if "catch_numbers" not in grids and "landings_numbers" not in grids:
        missing("catch_numbers", "the model needs the catch or the landings at age")
    elif "catch_weights" not in grids:
        for part in ("landings", "discards"):
            numbers = grids.get(f"{part}_numbers")
            if numbers and any(numbers.cells.values()) and f"{part}_weights" not in grids:
                missing(f"{part}_weights", f"the {in_words(part)} in {numbers.file} need weights")
        if "landings_numbers" not in grids and "landings_weights" not in grids:
            missing("catch_weights", f"the catch in {grids['catch_numbers'].file} needs weights")


def _fleets(tables: Tables, areas: Sequence[str], findings: Findings) -> list[Fleet]:
    groups, all_rows = defaultdict(list), tables.get("indices", []) + tables.get("area_indices", [])
    for row in all_rows:
        groups[row["fleet"].casefold()].append(row)
    if len(groups) > MAX_FLEETS:
        place = Place(all_rows[0].place.file)
        findings.error(place, f"there are {len(groups)} fleets; the limit is {MAX_FLEETS}")
    described = {row["fleet"].casefold(): row for row in tables.get("fleets", [])}
    for row in described.values():
        for column in ("fleet", "part_of"):
            if row[column] and row[column].casefold() not in groups:
                names = listed(rows[0]["fleet"] for rows in groups.values())
                message = f"{row[column]} has no index; expected one of {names}"
                findings.error(row.at(column), message)
    fleets = []
    for key, rows in groups.items():
        about = described.get(key) or Record({}, rows[0].place)
        fleet = Fleet(
            name=rows[0]["fleet"],
            index=Grid.of(rows),
            timing=_timing(about, findings),
            measures=about["measures"],
            first_age=about["first_age"],
            last_age=about["last_age"],
            plus_group=about["plus_group"] == "yes",
            part_of=about["part_of"],
        )
        if not fleet.pooled and (pooled := [row for row in rows if row["age"] is None]):
            findings.error(
                pooled[0].at("age"), f"{fleet.name} is an index at age in its other rows"
            )
        if not fleet.pooled and (
            fleet.measures not in (None, "numbers") or fleet.last_age or fleet.first_age
        ):
            findings.error(about.place, f"{fleet.name} is an index at age, so it pools no ages")
        fleets += _by_area(fleet, rows, areas, findings) if rows[-1]["area"] else [fleet]
    return [fleet for fleet in fleets if fleet.index.cells]


def _by_area(
    fleet: Fleet, rows: Sequence[Record], areas: Sequence[str], findings: Findings
) -> list[Fleet]:
    if not rows[0]["area"]:
        message = f"{fleet.name} is in {rows[0].place.file} too, and would count twice"
        findings.error(next(row for row in rows if row["area"]).at("fleet"), message)
        return []
    groups = defaultdict(list)
    for row in rows:
        groups[area_of(row, areas)].append(row)
    return [replace(fleet, index=Grid.of(groups[area]), area=area) for area in sorted(groups)]


def _timing(about: Record, findings: Findings) -> float | None:
    times: list[float] = [about[name] for name in ("start", "end") if about[name] is not None]
    if times != sorted(times):
        findings.error(about.place, f"{about['fleet']} ends before it starts")
    return sum(times) / len(times) if times else None


def _span(values: Sequence[Any]) -> range:
    given = [value for value in values if value is not None]
    return range(min(given), max(given) + 1) if given else range(0)
