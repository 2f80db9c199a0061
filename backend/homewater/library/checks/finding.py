"""A verdict with its reason, its numbers and its plot."""

from typing import NamedTuple

from pydantic import BaseModel, Field

from homewater.charts.figure import Drawing, Figure, Marks
from homewater.charts.table import Table


class Check(BaseModel):
    name: str
    title: str
    passed: bool | None = Field(description="null when there is nothing to test, or not yet.")
    reason: str
    table: Table | None = None
    values: dict[str, float] = Field({}, description="The table's main statistic, by row.")
    figure: Figure | None = None

    @property
    def verdict(self) -> str:
        return {True: "Passed", False: "Flagged", None: "Not tested"}[self.passed]


class Finding(NamedTuple):
    passed: bool | None
    reason: str
    drawing: Drawing | None = None
    table: Table | None = None
    values: dict[str, float] | None = None

    def named(self, name: str, title: str, marks: Marks) -> Check:
        drawn = self.drawing if self.drawing and self.drawing.panels else None
        return Check(
            name=name,
            title=title,
            passed=self.passed,
            reason=self.reason,
            table=self.table,
            values=self.values or {},
            figure=drawn.finished(name, title, marks) if drawn else None,
        )


NO_EVIDENCE = Finding(None, "This run was fitted before this check existed. Fit it again.")
