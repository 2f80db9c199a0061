"""What one file gave, and how it stands to what another gave."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from homewater.formats.tables import Record

MISSING_CODES = {-1, -9, -99, -999, -9999}
ROUNDING = 2e-3
# Why a file is taken for its table, from the strongest reason to the weakest.
CHOSEN, LISTED, USUAL_NAME, OTHER = -2, -1, 0, 1

Cell = tuple[Any, Any]  # year and age


@dataclass(frozen=True)
class Source:
    """One table, or one fleet, from one file. The lowest rank is preferred."""

    table: str
    file: str
    records: list[Record]
    rank: int = USUAL_NAME
    fleet: dict[str, Any] = field(default_factory=dict)  # its row of `fleets`
    part: str = ""  # what its name adds to the table's, such as the A of cn_A
    says_fleet: bool = False  # its name, title or column calls that part a fleet

    @cached_property
    def cells(self) -> Mapping[Cell, Record]:
        return {(row["year"], row["age"]): row for row in self.records if row["value"] is not None}

    @cached_property
    def years(self) -> set[int]:
        return {year for year, _ in self.cells if year is not None}

    @cached_property
    def ages(self) -> range:
        """With those at which it has no value. Empty if it is pooled."""
        given = [row["age"] for row in self.records if row["age"] is not None]
        return range(min(given), max(given) + 1) if given else range(0)

    @property
    def name(self) -> str:
        """Of its fleet."""
        return str(self.fleet["fleet"])

    def oldest(self) -> float:
        return max((age for _, age in self.cells if age is not None), default=math.inf)

    def shared(self, other: "Source") -> list[Cell]:
        return [cell for cell in other.cells if cell in self.cells]


def alike(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=ROUNDING, abs_tol=1e-9)


def how_to_choose(file: str, taken_for: str = "unused") -> str:
    return f'write `"{file}" = "{taken_for}"` under `[files]` in config.toml'


def known(value: float | None) -> float | None:
    return None if value in MISSING_CODES else value


def per_effort(value: float | None, effort: float | None) -> float | None:
    """A year with no effort has no index."""
    value, effort = known(value), known(effort)
    return value / effort if value is not None and effort else None
