"""Which index, or the catch, a matrix of errors belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from homewater.families.age.inputs.read.errors.files import SideFile
from homewater.formats.lowestoft.matrix import Matrix
from homewater.formats.problems import listed, refusal
from homewater.formats.tables import Record, slug

SHORTEST_NAME = 3  # a shorter one would be found within other words


@dataclass(frozen=True)
class Owner:
    name: str | None  # None for the catch
    years: Sequence[int]
    ages: Sequence[int | None]
    fitted: bool = True
    fixed_variance: bool = False  # SAM then calls a variance a weight

    @classmethod
    def of(cls, name: str | None, rows: Sequence[Record], fitted: bool, fixed: bool) -> Self:
        years, ages = ({row[key] for row in rows} - {None} for key in ("year", "age"))
        spans = [list(range(min(one), max(one) + 1)) if one else [] for one in (years, ages)]
        return cls(name, spans[0], spans[1] or [None], fitted, fixed)

    def __str__(self) -> str:
        return self.name or "the catch"


def owner_of(matrix: Matrix, side: SideFile, owners: Sequence[Owner]) -> Owner:
    """By its name; or else by its years, and then by its ages."""
    possible = [
        one for one in owners if (side.said.may_be_index if one.name else side.said.may_be_catch)
    ]
    possible = [one for one in possible if _could_hold(one, matrix)]
    if named := _named(matrix.name or side.stem, owners):
        found = [one for one in possible if one in named]
    elif not side.said.may_be_index:
        found = possible
    else:
        found = [one for one in possible if list(matrix.years or one.years) == one.years]
    found = [one for one in found if one.fitted] or found
    found = [one for one in found if list(matrix.ages or ()) == one.ages] or found
    if len(found) == 1:
        return found[0]
    what = f"the years and ages of {matrix.name}" if matrix.name else "its years and ages"
    if found:
        raise refusal(f"{what} suit {listed(found)} alike")
    raise refusal(f"{what} are not those of {listed(named) or 'any index'}")


def _could_hold(owner: Owner, matrix: Matrix) -> bool:
    years = set(matrix.years) & set(owner.years) if matrix.years else None
    by_position = matrix.ages is None or owner.ages == [None]
    return bool(years if matrix.years else len(matrix.rows) == len(owner.years)) and bool(
        matrix.width == len(owner.ages) if by_position else set(matrix.ages or ()) & set(owner.ages)
    )


def _named(text: str, owners: Sequence[Owner]) -> list[Owner]:
    """The longest name within the text, so that SNS1 is not taken for SNS."""
    names = {at: slug(one.name or "") for at, one in enumerate(owners)}
    found = {
        at: len(name)
        for at, name in names.items()
        if name and (name == slug(text) or (len(name) >= SHORTEST_NAME and name in slug(text)))
    }
    return [owners[at] for at, length in found.items() if length == max(found.values())]
