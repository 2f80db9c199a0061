"""Parts that the figures of this family share."""

from collections.abc import Iterable, Sequence
from typing import Any

from homewater.arrays import Array
from homewater.charts.figure import INK, Trace
from homewater.charts.traces import GREEN, GREY, ORANGE, VERMILION, line
from homewater.families.age.advice.reference import References

QUANTILE_COLUMNS = ["q05", "q25", "q50", "q75", "q95"]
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
        colour, dash = STYLES[point.key]
        name = f"{point.name} ({point.basis})"
        traces.append(
            line([span[0], span[-1]], [point.value] * 2, name, colour, True, dash=dash, width=1.5)
        )
    return traces


def level(span: Sequence[float], value: float, name: str) -> Trace:
    return line([span[0], span[-1]], [value] * 2, name, GREY, dash="dash", width=1.5)


def rows_of(name: str, x: Iterable[Any], quantiles: Array) -> list[list[Any]]:
    return [[name, at, *row] for at, row in zip(x, quantiles.tolist(), strict=True)]
