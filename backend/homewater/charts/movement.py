"""Movement matrices, as a grid of numbers and as flows."""

from collections.abc import Mapping, Sequence

import numpy as np

from homewater.arrays import Array
from homewater.charts.figure import INK, Drawing, Panel, panel, plain
from homewater.charts.traces import (
    QUANTILE_COLUMNS,
    colour,
    heat_map,
    numbers,
    translucent,
)

LEAST_FLOW = 0.002
PALE = [[0, "#f7fbff"], [0.2, "#d3e6f4"], [1, "#85bbdd"]]  # so that dark text reads on all of it


def matrices(areas: Sequence[str], quantiles: Mapping[str, Array], about: str) -> Drawing:
    """Each of `quantiles` is by (from, to, quantile), under its title."""
    panels, rows = [], []
    for title, values in quantiles.items():
        text = [[_cell(cell, len(areas) <= 6) for cell in row] for row in values]
        style = {"colorscale": PALE, "zmin": 0, "zmax": 1, "showscale": False}
        labels = {"text": text, "texttemplate": "%{text}", "textfont": {"size": 12, "color": INK}}
        hover = {"hovertemplate": "%{y} to %{x}: %{z:.1%}<extra></extra>"}
        grid = heat_map(areas, areas, values[..., 2], **style, **labels, **hover)
        y = {"type": "category", "autorange": "reversed", "showgrid": False}
        panels.append(panel(title, [grid], "From", "To", x={"type": "category"}, y=y, height=340))
        rows += [
            [title, areas[i], areas[j], *values[i, j].tolist()]
            for i, j in np.ndindex(values.shape[:2])
        ]
    return Drawing(about, panels, ["matrix", "from", "to", *QUANTILE_COLUMNS], rows)


def flows(areas: Sequence[str], amounts: Mapping[str, Array], about: str, unit: str) -> Drawing:
    """Each of `amounts` is by (from, to), under its title."""
    panels = [_flow_panel(title, areas, values) for title, values in amounts.items()]
    rows = [
        [title, areas[i], areas[j], float(values[i, j])]
        for title, values in amounts.items()
        for i, j in np.ndindex(values.shape)
    ]
    return Drawing(about, panels, ["matrix", "from", "to", unit], rows)


def _cell(quantiles: Array, with_interval: bool) -> str:
    low, _, median, _, high = 100 * quantiles
    digits = int(0 < median < 3)
    ends = "–".join(f"{end:.1f}" if 0.05 <= end < 1 else f"{end:.0f}" for end in (low, high))
    interval = f"<br>{ends}" * bool(with_interval and high - low > 1e-4)
    return f"<b>{median:.{digits}f}%</b>{interval}"


def _flow_panel(title: str, areas: Sequence[str], values: Array) -> Panel:
    count = len(areas)
    origin, destination = np.nonzero(values > LEAST_FLOW * values.sum(axis=1, keepdims=True))
    sizes = np.array([values.sum(axis=1), values.sum(axis=0)]) / values.sum() + 0.03
    middles = (sizes.cumsum(axis=1) - sizes / 2) / sizes.sum(axis=1, keepdims=True)
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.3~r",
        "node": {
            "label": [plain(area) for area in areas] * 2,
            "color": [colour(n) for n in range(count)] * 2,
            "x": [0.001] * count + [0.999] * count,
            "y": numbers(middles.ravel()),
            "pad": 8,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": origin.tolist(),
            "target": (destination + count).tolist(),
            "value": numbers(values[origin, destination]),
            "color": [
                translucent(colour(i), 0.2 if i == j else 0.6)
                for i, j in zip(origin.tolist(), destination.tolist(), strict=True)
            ],
        },
    }
    return panel(title, [trace], "", "", height=380, margin={"l": 10, "r": 10, "t": 44, "b": 20})
