"""What the reader has chosen to look at: every unit, the complexes, one complex, or one unit."""

from dataclasses import dataclass

from homewater.families.protocol import FEW_UNITS, Choosable, UnitGroups
from homewater.families.salmon.advice.answers import GoalTerms
from homewater.families.salmon.inputs.data import SalmonData, Unit
from homewater.formats.problems import listed, quoted, refusal
from homewater.inference.posterior import TOTAL


def unit_groups(data: SalmonData) -> UnitGroups:
    return {
        name: {u.code: Choosable(u.name, u.limit) for u in data.units if u.complex == name}
        for name in data.complexes
    }


@dataclass(frozen=True)
class Choice:
    """`name` is as in the summary's column `unit`. With none, every unit has its own panel."""

    data: SalmonData
    name: str | None = None

    def __post_init__(self) -> None:
        known = [TOTAL, *self.data.complexes, *self.data.codes]
        if self.name not in (None, *known):
            message = f"there is no {quoted(str(self.name))}; expected {listed(known, 40)}"
            raise refusal(message, column="unit")

    @property
    def is_whole(self) -> bool:
        return self.name in (None, TOTAL)

    @property
    def is_unit(self) -> bool:
        return self.name in self.data.codes

    @property
    def units(self) -> list[Unit]:
        return [u for u in self.data.units if self.is_whole or self.name in (u.code, u.complex)]

    @property
    def complexes(self) -> list[str]:
        return [name for name in self.data.complexes if any(u.complex == name for u in self.units)]

    @property
    def apart(self) -> list[Unit]:
        """The units that have panels of their own."""
        few = self.name != TOTAL and len(self.units) <= FEW_UNITS
        return self.units if self.name is None or few else []

    @property
    def pooled(self) -> list[str]:
        """The complexes that have panels of their own."""
        return [] if self.name is None or self.is_unit else self.complexes

    def titled(self, title: str) -> str:
        """From the title of a figure of the whole stock, which may end in `by unit`."""
        if self.is_whole:
            return title.replace(" by unit", " by complex") if self.name else title
        subject = title.removesuffix(" by complex")
        if self.is_unit:
            return f"{subject.removesuffix(' by unit')}: {self.units[0].name}"
        return f"{subject}: {self.name}"

    def covers(self, goal: GoalTerms) -> bool:
        """A unit is judged by its limit, which others may share."""
        if self.is_whole:
            return True
        if self.is_unit:
            own = {self.units[0].limit, self.name}
            return goal.kind != "complex" and not own.isdisjoint(goal.members)
        return goal.complex == self.name
