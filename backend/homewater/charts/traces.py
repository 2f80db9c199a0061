"""Lines, bands, points and heat maps in one colour-blind-safe style."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from homewater.arrays import Array
from homewater.charts.figure import INK, Trace, plain

# Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#8b979e"
SEQUENTIAL = [[0, "#f7fbff"], [0.5, "#9ecae1"], [1, "#08519c"]]
DIVERGING = [[0, VERMILION], [0.5, "#ffffff"], [1, BLUE]]
QUANTILE_COLUMNS = ["q05", "q25", "q50", "q75", "q95"]
PERCENT = {"tickformat": "~%", "hoverformat": ".3~%"}
# With more ticks, Plotly labels every digit, and 7, 8 and 9 run together.
LOGARITHMIC = {"type": "log", "rangemode": "normal", "minorloglabels": "complete", "nticks": 3}
PROBABILITY = {"tickformat": ".0%", "hoverformat": ".1%", "range": [-0.02, 1.02]}


def colour(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def dash(position: int) -> str:
    """Tells apart the lines that `colour` gives the same colour."""
    return ("solid", "dot", "dashdot")[position // len(PALETTE) % 3]


def shade(position: int, count: int) -> str:
    """For ordered series, from light to dark."""
    light, dark = np.array([158, 202, 225]), np.array([8, 36, 84])
    red, green, blue = np.rint(dark + (light - dark) * (count - 1 - position) / count).astype(int)
    return f"rgb({red},{green},{blue})"


def numbers(values: ArrayLike) -> list[float | None]:
    return [float(f"{x:.5g}") if isfinite(x) else None for x in np.asarray(values, float).tolist()]


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, legend: bool = False, **style: Any
) -> Trace:
    return _scatter(x, y, name, legend) | {
        "mode": "lines",
        "line": {"color": colour, "width": 2} | style,
    }


def points(x: ArrayLike, y: ArrayLike, name: str, colour: str = INK, legend: bool = False) -> Trace:
    return _scatter(x, y, name, legend) | {
        "mode": "markers",
        "marker": {"color": colour, "size": 4},
    }


def whiskers(trace: Trace, low: Array, high: Array, axis: str = "y") -> Trace:
    middle = np.array(trace[axis], float)
    bars = {
        "array": numbers(high - middle),
        "arrayminus": numbers(middle - low),
        "width": 0,
        "thickness": 1,
    }
    return trace | {f"error_{axis}": bars | {"color": trace["marker"]["color"]}}


def fan(
    x: ArrayLike, quantiles: Array, name: str, colour: str, legend: bool = False
) -> list[Trace]:
    """The median over its 50% and 90% intervals, from the five quantiles by (x, quantile)."""
    outline = numbers(x) + numbers(x)[::-1]
    bands = [
        {
            "type": "scatter",
            "x": outline,
            "y": numbers(quantiles[:, low]) + numbers(quantiles[::-1, -1 - low]),
            "mode": "none",
            "fill": "toself",
            "fillcolor": translucent(colour, opacity),
            "hoverinfo": "skip",
            "showlegend": False,
            "legendgroup": plain(name),
        }
        for low, opacity in [(0, 0.14), (1, 0.22)]
    ]
    return [*bands, line(x, quantiles[:, 2], name, colour, legend) | {"legendgroup": plain(name)}]


def intervals(names: Sequence[str], quantiles: Array, colour: str) -> Trace:
    """A median with its 90% interval for each name, from quantiles by (name, quantile)."""
    medians = points(np.arange(len(names)), quantiles[:, 2], "Median", colour)
    medians |= {"x": list(map(plain, names)), "marker": {"color": colour, "size": 8}}
    return whiskers(medians, quantiles[:, 0], quantiles[:, 4])


def heat_map(x: Sequence[str], y: Sequence[str], z: Array, **style: Any) -> Trace:
    return {
        "type": "heatmap",
        "x": list(map(plain, x)),
        "y": list(map(plain, y)),
        "z": [numbers(row) for row in z],
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        **style,
    }


def _scatter(x: ArrayLike, y: ArrayLike, name: str, legend: bool) -> Trace:
    return {
        "type": "scatter",
        "x": numbers(x),
        "y": numbers(y),
        "name": plain(name),
        "showlegend": legend,
        "hovertemplate": "%{fullData.name}<br>%{x}: %{y}<extra></extra>",
    }


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
