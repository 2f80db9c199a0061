"""Which series have the new year.

One version cannot show that, since a survey may always run a year ahead of the catch. So a call
is measured from its opening: the last version before any of the new year came.
"""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pydantic import BaseModel, Field

from homewater.families.peeling import lead_of
from homewater.formats.problems import listed
from homewater.formats.tables import Tables
from homewater.library.call.series import Series, last_year_of, series_of
from homewater.library.datasets import Dataset

MOST_LEAD = 1  # years by which a series is expected to run ahead of the model's last
INCOMPLETE = "The new year is incomplete."

State = Literal["has", "held", "partial", "lacks", "excused", "optional", "ended"]
LACKING = ("partial", "lacks")


class Line(BaseModel):
    series: str
    part: str = Field(description="Its unit, fishery or fleet, or else its table.")
    table: str
    last_year: int
    due: int = Field(description="Its new year. One that ran ahead or behind stays so.")
    state: State = Field(
        description=(
            "`held` has it in an upload that waits. `partial` lacks some of its usual ages or "
            "columns. `excused`, `optional` and `ended` lack it, and are not awaited."
        )
    )
    missing: str = Field(description="What a partial year lacks.")


@dataclass(frozen=True)
class Call:
    opening: Dataset
    current: Dataset
    excused: Collection[tuple[int, str]] = ()  # the call's year, and a series in lower case

    @cached_property
    def year(self) -> int:
        return max(self._last + 1, last_year_of(self.current))

    @cached_property
    def series(self) -> dict[Hashable, Series]:
        return series_of(self.current.family, self.current.tables)

    @cached_property
    def lines(self) -> list[Line]:
        return [self._line(key, series) for key, series in self.series.items()]

    @cached_property
    def is_started(self) -> bool:
        return last_year_of(self.current) > self._last or any(
            series.end > max(self._before[key].end, self._last)
            for key, series in self.series.items()
            if key in self._before and self._before[key].end <= self._last + MOST_LEAD
        )

    @property
    def lacking(self) -> list[Line]:
        return [line for line in self.lines if line.state in LACKING]

    @property
    def is_half_filled(self) -> bool:
        return self.is_started and bool(self.lacking)

    def due(self, key: Hashable) -> int:
        return self.year + min(self._lead(key), MOST_LEAD)

    def years_asked(self, key: Hashable) -> range:
        """One that lags may catch up, and one that is far ahead may go on."""
        first = min(self.series[key].end + 1, self.due(key))
        return range(first, self.year + max(self._lead(key), 0) + 1)

    def following(self) -> "Call":
        """The call that is still to be answered: this one, or else the next."""
        if self.is_half_filled or self.opening is self.current:
            return self
        return replace(self, opening=self.current)

    def answered_by(self, tables: Tables) -> "Call":
        """A late value or a revision belongs to a finished call, and a further year to the next."""
        goes_further = any(
            series.end > max(self.series[key].end, self.due(key), self.year)
            for key, series in series_of(self.current.family, tables).items()
            if key in self.series
        )
        return self.following() if goes_further or not self.is_started else self

    def lines_with(self, held: Tables) -> list[Line]:
        """`held` are the tables with the uploads that wait."""
        lines = dict(zip(self.series, self.lines, strict=True))
        for key, series in series_of(self.current.family, held).items():
            line = self._line(key, series)
            if line.state == "has" and not (key in lines and lines[key].state == "has"):
                line.state = "held"
            lines[key] = line
        return list(lines.values())

    def marked(self) -> Dataset:
        """With a warning of what is lacking, excused or not, which reaches every run on it."""
        call, dataset = replace(self, excused=()), self.current
        new = [f"{INCOMPLETE} {lacking_in_words(call.lacking)}"] if call.is_half_filled else []
        old = [one for one in dataset.warnings if one.startswith(INCOMPLETE)]
        return replace(
            dataset,
            warnings=new + [one for one in dataset.warnings if one not in old],
            reading_warnings=new + [one for one in dataset.reading_warnings if one not in old],
        )

    @cached_property
    def _last(self) -> int:
        return last_year_of(self.opening)

    @cached_property
    def _before(self) -> dict[Hashable, Series]:
        return series_of(self.opening.family, self.opening.tables)

    def _lead(self, key: Hashable) -> int:
        return lead_of(self._before[key].end, self._last) if key in self._before else 0

    def _line(self, key: Hashable, series: Series) -> Line:
        before, due = self._before.get(key), self.due(key)
        filled = series.filled(max(due, min(series.end, self.year)))  # one that lagged may skip
        missing = before.usual() - filled if before and before.end < due <= series.end else set()
        state: State = "partial" if missing else "lacks"
        if series.end >= due and not missing:
            state = "has"
        elif not missing and not (before and before.is_running(self._last)):
            state = "ended"
        elif series.spec.name in self.current.family.data_call.not_awaited:
            state = "optional"
        elif (self.year, series.name.casefold()) in self.excused:
            state = "excused"
        ages = sorted({age for age, _ in missing if age is not None})
        return Line(
            series=series.name,
            part=series.part,
            table=series.spec.name,
            last_year=series.end,
            due=due,
            state=state,
            missing=f"age {listed(ages)}" if ages else listed(sorted({n for _, n in missing})),
        )


def lacking_in_words(lines: Collection[Line]) -> str:
    names = (f"{one.series} {one.due}" + f", {one.missing}" * bool(one.missing) for one in lines)
    count = "1 series lacks" if len(lines) == 1 else f"{len(lines)} series lack"
    return f"{count} values: {listed(names, 6, '; ')}."
