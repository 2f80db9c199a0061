"""Parts that the figures of this family share."""

from collections.abc import Iterable, Sequence
from typing import Any

from homewater.arrays import Array
from homewater.charts.figure import INK, Trace
from homewater.charts.traces import GREEN, GREY, ORANGE, VERMILION, colour, fan, line
from homewater.families.age.advice.reference import References
from homewater.inference.summaries.summary import Summary

BANDS = "Lines are medians, with 50% and 90% credible intervals."
STYLES = {
    "f_msy": (GREEN, "solid"),
    "b_trigger": (ORANGE, "solid"),
    "b_pa": (INK, "dot"),
    "f_pa": (INK, "dot"),
    "b_lim": (VERMILION, "dash"),
    "f_lim": (VERMILION, "dash"),
}


def reference_lines(
    references: References, keys: Iterable[str], span: Sequence[float]
) -> list[Trace]:
    traces = []
    for point in (references.points[key] for key in keys if key in references.points):
        shade, dash = STYLES[point.key]
        name = f"{point.name} ({point.basis})"
        traces.append(
            line([span[0], span[-1]], [point.value] * 2, name, shade, True, dash=dash, width=1.5)
        )
    return traces


def level(span: Sequence[float], value: float, name: str) -> Trace:
    return line([span[0], span[-1]], [value] * 2, name, GREY, dash="dash", width=1.5)


def upright(at: float, top: float, name: str, shade: str, dash: str = "solid") -> Trace:
    return line([at] * 2, [0, top], name, shade, legend=True, dash=dash, width=1.5)


def rows_of(name: str, x: Iterable[Any], quantiles: Array) -> list[list[Any]]:
    return [[name, at, *row] for at, row in zip(x, quantiles.tolist(), strict=True)]


def by_unit(
    summary: Summary, quantity: str, units: Sequence[str]
) -> tuple[list[Trace], list[list[Any]]]:
    """A fan for each unit, and rows of the quantity, the unit, the year and the quantiles."""
    traces, rows = [], []
    for n, unit in enumerate(units):
        years, quantiles = summary.series(quantity, unit)
        traces += fan(years, quantiles, unit, colour(n), legend=True)
        rows += [[quantity, *row] for row in rows_of(unit, years.tolist(), quantiles)]
    return traces, rows
