"""Past forecasts beside what followed, as the whole run now sees it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from homewater.arrays import Array
from homewater.inference.summaries import forecast_scores as scores
from homewater.inference.summaries.evidence import Forecast
from homewater.inference.summaries.forecast_scores import POINTS, Estimate
from homewater.library.checks.forecast.making import foresight_of
from homewater.library.results import Fit


class Outcome(NamedTuple):
    group: str
    is_goal: bool
    points: Array


Outcomes = dict[tuple[str, str, int], Outcome]  # by source, series and year

_OUTCOMES: WeakKeyDictionary[Fit, Outcomes] = WeakKeyDictionary()  # they take the run's draws


@dataclass(frozen=True)
class Record:
    """By forecast. The last three are rows of points, on the log scale."""

    source: Array
    series: Array
    origin: Array
    year: Array
    group: Array
    is_goal: Array
    points: Array
    yardstick: Array
    outcome: Array

    def __len__(self) -> int:
        return len(self.year)

    def where(self, kept: Array) -> "Record":
        return Record(*(getattr(self, one.name)[kept] for one in fields(self)))

    @property
    def amounts(self) -> "Record":
        return self.where(~self.is_goal)

    @property
    def goals(self) -> "Record":
        return self.where(self.is_goal)

    @property
    def of_yardstick(self) -> "Record":
        return replace(self, points=self.yardstick)

    def at(self, lead: int | None) -> "Record":
        return self if lead is None else self.where(self.year - self.origin == lead)

    @property
    def chance(self) -> Array:
        return np.asarray((self.points >= 0).mean(axis=1))

    @property
    def happened(self) -> Array:
        return np.asarray((self.outcome >= 0).mean(axis=1))

    def covered(self, level: float) -> Array:
        return scores.covered(self.points, self.outcome, level)

    def fell_short(self) -> Array:
        """Of the forecast's median."""
        return np.asarray((self.outcome < scores.quantile(self.points, 0.5)[:, None]).mean(axis=1))

    def crps(self) -> Array:
        return scores.crps(self.points, self.outcome)

    def brier(self) -> Array:
        return scores.brier(self.chance, self.happened)

    def mean(self, values: Array) -> Estimate:
        return scores.mean_of(values, self.group, self.year)


def outcomes_of(run: Fit) -> Outcomes:
    if run not in _OUTCOMES:
        _OUTCOMES[run] = {
            (one.source, one.series, year): Outcome(one.group, one.is_goal, points)
            for one in foresight_of(run).known(run.fitted)
            for year, points in zip(one.years, scores.points_of(np.log(one.draws)), strict=True)
        }
    return _OUTCOMES[run]


def record_of(forecasts: Iterable[Forecast], outcomes: Outcomes) -> Record:
    """A year that was not observed is left out, since the run too only guesses at it."""
    kept = [one for one in forecasts if (one.source, one.series, one.year) in outcomes]
    later = [outcomes[one.source, one.series, one.year] for one in kept]

    def column(rows: Sequence[object], name: str, kind: type) -> Array:
        return np.array([getattr(one, name) for one in rows], kind)

    def points(rows: Sequence[object], name: str) -> Array:
        return column(rows, name, float).reshape(len(rows), len(POINTS))

    return Record(
        source=column(kept, "source", str),
        series=column(kept, "series", str),
        origin=column(kept, "origin", int),
        year=column(kept, "year", int),
        group=column(later, "group", str),
        is_goal=column(later, "is_goal", bool),
        points=points(kept, "points"),
        yardstick=points(kept, "yardstick"),
        outcome=points(later, "points"),
    )
