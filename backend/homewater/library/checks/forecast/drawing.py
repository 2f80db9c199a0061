"""The reliability plot, and the other pictures of a record of forecasts."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from homewater.charts.figure import Drawing, Panel, Trace, panel
from homewater.charts.traces import (
    BLUE,
    GREY,
    PERCENT,
    PROBABILITY,
    QUANTILE_COLUMNS,
    VERMILION,
    line,
    points,
    whiskers,
)
from homewater.inference.summaries.forecast_scores import Estimate, quantile
from homewater.inference.summaries.summary import QUANTILES
from homewater.library.checks.forecast.making import LEADS
from homewater.library.checks.forecast.record import Record

BINS = (0, 0.1, 0.3, 0.5, 0.75, 0.9, 1.01)  # of the chance
LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)  # of an interval
HEADER = ["source", "series", "origin", "year", *QUANTILE_COLUMNS, "outcome", "chance", "happened"]

Curve = Callable[[Record], Iterator[tuple[float, Estimate]]]


def drawing_of(record: Record) -> Drawing:
    right = [line([0, 1], [0, 1], "Right", GREY, width=1)]
    square: dict[str, Any] = {"x": PROBABILITY, "y": PROBABILITY}
    amounts, panels = record.amounts, list[Panel]()
    if len(record.goals):
        traces = right + _both(record.goals, _reliability)
        panels.append(panel("Did the chances come true?", traces, "Came true", "Chance", **square))
    traces = right + _both(amounts, _coverage)
    panels += [
        panel("Did the intervals hold?", traces, "Outcomes held", "Interval", **square),
        panel(
            "The size of the errors", _both(amounts, _crps), "CRPS", "Years ahead", x={"dtick": 1}
        ),
        panel("Year by year", _both(amounts, _short), "Below the median", y=PROBABILITY | PERCENT),
    ]
    caption = (
        "Forecasts that can be trusted lie along the diagonal, have a low CRPS, and are too high "
        "as often as too low. Bars are one standard error."
    )
    return Drawing(caption, panels, HEADER, _rows(record))


def _both(record: Record, curve: Curve) -> list[Trace]:
    return [
        *_traces(list(curve(record.of_yardstick)), "As the last five years", VERMILION),
        *_traces(list(curve(record)), "The model", BLUE),
    ]


def _traces(curve: Sequence[tuple[float, Estimate]], name: str, colour: str) -> list[Trace]:
    x, y, error = np.array([(at, one.value, one.error or 0) for at, one in curve]).T
    dots = points(x, y, name, colour) | {"marker": {"color": colour, "size": 7}}
    return [line(x, y, name, colour, legend=True, width=1.5), whiskers(dots, y - error, y + error)]


def _reliability(goals: Record) -> Iterator[tuple[float, Estimate]]:
    for low, high in pairwise(BINS):
        if len(own := goals.where((low <= goals.chance) & (goals.chance < high))):
            yield own.chance.mean(), own.mean(own.happened)


def _coverage(amounts: Record) -> Iterator[tuple[float, Estimate]]:
    return ((level, amounts.mean(amounts.covered(level))) for level in LEVELS)


def _crps(amounts: Record) -> Iterator[tuple[float, Estimate]]:
    return ((lead, own.mean(own.crps())) for lead in LEADS if len(own := amounts.at(lead)))


def _short(amounts: Record) -> Iterator[tuple[float, Estimate]]:
    for year in np.unique(amounts.year):
        own = amounts.where(amounts.year == year)
        yield year, own.mean(own.fell_short())


def _rows(record: Record) -> Iterator[tuple[Any, ...]]:
    labels = [record.source, record.series, record.origin, record.year]
    sizes = [*(quantile(record.points, one) for one in QUANTILES), quantile(record.outcome, 0.5)]
    chances = [np.where(record.is_goal, one, np.nan) for one in (record.chance, record.happened)]
    return zip(*(one.tolist() for one in [*labels, *np.exp(sizes), *chances]), strict=True)
