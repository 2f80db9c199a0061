"""Residuals by year and series: the area of a bubble is the size, and its fill the sign."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from homewater.charts.figure import MUTED, Panel, Trace, panel, plain
from homewater.charts.traces import BLUE, VERMILION, numbers, translucent

ONE_SD_PX = 8  # so that 4 SDs are 16 px, the most that Plotly draws in a legend
KEY_SDS = (1, 2, 4)
MOST_SDS = 9  # a larger bubble would hide its neighbours
BUBBLES = (
    "The area of a bubble is the residual's size. Filled blue is more than the model has, and "
    "open red is less."
)


def bubble_panel(
    title: str, series: Sequence[str], years: ArrayLike, residuals: ArrayLike
) -> Panel:
    """All three are by observation, with residuals in SDs. One that is NaN is left out."""
    names = sorted(set(series), key=_naturally)
    rows = np.array(list(map(names.index, series)))
    x, z = np.asarray(years), np.asarray(residuals, float)
    traces: list[Trace] = []
    for name, shown, style in [
        ("More", z >= 0, _style(translucent(BLUE, 0.7), BLUE, 0.5)),
        ("Less", z < 0, _style(translucent(VERMILION, 0), VERMILION, 1.2)),
    ]:
        sizes = ONE_SD_PX * np.sqrt(np.minimum(np.abs(z[shown]), MOST_SDS))
        bubbles = {
            "x": x[shown].tolist(),
            "y": rows[shown].tolist(),
            "text": [plain(names[row]) for row in rows[shown]],
            "customdata": numbers(z[shown].round(2)),
            "marker": style | {"size": numbers(sizes.round(1))},
            "hovertemplate": "%{text}, %{x}: %{customdata:+.2f} SDs<extra></extra>",
            "showlegend": False,
        }
        key = _key(name, style, 1.5) | {"legendgroup": name}
        traces += [key | bubbles, key]
    traces += [_key(f"{sds} SD", _style("#e6ebee", MUTED, 1), sds) for sds in KEY_SDS]
    row_px = 22 if len(names) <= 12 else 16
    drawn = panel(
        title,
        traces,
        "",
        "",
        x={"range": [int(x.min()) - 1.5, int(x.max()) + 1.5], "tickformat": "d"},
        y={
            "tickvals": list(range(len(names))),
            "ticktext": list(map(plain, names)),
            "tickfont": {"size": 10},
            "range": [-0.7, len(names) - 0.3],
            "rangemode": "normal",
        },
        height=max(250, 120 + row_px * len(names)),
        meta={"bubble_columns": int(np.ptp(x)) + 3},  # a narrow page shrinks them to suit
    )
    drawn.layout["margin"]["b"] = 26
    drawn.layout["legend"] |= {"itemwidth": 30, "entrywidth": 24}
    return drawn


def _style(fill: str, edge: str, width: float) -> dict[str, Any]:
    return {"color": fill, "opacity": 1, "line": {"color": edge, "width": width}}


def _key(name: str, style: dict[str, Any], sds: float) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [None],
        "y": [None],
        "name": name,
        "marker": style | {"size": [round(ONE_SD_PX * sds**0.5, 1)]},
        "showlegend": True,
    }


def _naturally(name: str) -> list[str]:
    """Age 2 comes before age 10, and that before ages 11+."""
    parts = re.split(r"(\d+)", name.replace("ages", "age"))
    return [part.zfill(6) if part.isdigit() else part for part in parts]
