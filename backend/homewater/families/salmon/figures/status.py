"""Stock status in every fitted year."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from homewater.charts.figure import INK, Drawing, panel
from homewater.charts.traces import BLUE, ORANGE, SKY, fan, heat_map, line, points
from homewater.families.protocol import FigureSpec
from homewater.families.salmon.advice import status
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.answers import Status
from homewater.families.salmon.advice.requests import Assumptions
from homewater.families.salmon.config.goals import STAGES
from homewater.families.salmon.figures.choice import Choice
from homewater.inference.posterior import TOTAL

# They differ in lightness too, for print and for colour-blind readers.
SHADES = {"full": SKY, "at risk": "#f0e442", "suffering": "#a33b00"}
ROW_HEIGHT = 16


def status_map(answer: Status) -> Drawing:
    panels, order = [], list(SHADES)
    scale = [[(n + end) / len(order), SHADES[one]] for n, one in enumerate(order) for end in (0, 1)]
    for stage in STAGES:
        if not (goals := [one for one in answer.goals if one.stage == stage and one.status]):
            continue
        classes = [one.status or [] for one in goals]
        cells = heat_map(
            list(map(str, answer.years)),
            [one.goal.name for one in goals],
            np.array([[order.index(name) for name in row] for row in classes]),
            colorscale=scale,
            zmin=-0.5,
            zmax=len(order) - 0.5,
            showscale=False,
            text=[[status.CLASSES[name] for name in row] for row in classes],
            hovertemplate="%{y}, %{x}: %{text}<extra></extra>",
        )
        keys = [
            _key(title, {"color": SHADES[name], "symbol": "square", "size": 12})
            for name, title in status.CLASSES.items()
        ]
        gaps = [
            (year, label)
            for one, label in zip(goals, cells["y"], strict=True)
            for year, seen in zip(answer.years, one.observed, strict=True)
            if not seen
        ]
        if gaps:
            years, labels = zip(*gaps, strict=True)
            marker = {"color": "#fff", "size": 4, "line": {"color": INK, "width": 1}}
            keys.append(_key("Not counted", marker) | {"x": list(years), "y": list(labels)})
        span = [answer.years[0] - 0.5, answer.years[-1] + 0.5]
        rows = {
            "type": "category",
            "range": [len(goals) - 0.5, -0.5],
            "dtick": 1,
            "showgrid": False,
        }
        panels.append(
            panel(
                stage.capitalize(),
                [cells, *keys],
                "Goal",
                x={"type": "linear", "range": span},
                y=rows,
                height=190 + ROW_HEIGHT * len(goals),
            )
        )
    caption = f"Returns are before homewater catches. {status.legend(answer.interval)}"
    return Drawing(caption, panels, status.COLUMNS, status.rows(answer))


def _key(name: str, marker: dict[str, Any]) -> dict[str, Any]:
    return points([np.nan], [np.nan], name, legend=True) | {"marker": marker, "hoverinfo": "skip"}


def _against_limits(answer: Status) -> Drawing:
    panels = []
    for both in zip(answer.goals[::2], answer.goals[1::2], strict=True):
        goal, traces = both[0].goal, []
        for one, shade in zip(both, (ORANGE, BLUE), strict=True):
            outer = np.array([one.q05, one.q50, one.q50, one.q50, one.q95]).T
            traces += fan(answer.years, outer, one.stage.capitalize(), shade, legend=True)
        if goal.threshold:
            ends = [answer.years[0], answer.years[-1]]
            traces.append(line(ends, [goal.threshold] * 2, "Limit", INK, True, dash="dash"))
        panels.append(panel(goal.name, traces, "Eggs" if goal.measure == "eggs" else "Fish"))
    caption = (
        "Medians with 90% credible intervals. The eggs of the returns are those that they would "
        "lay if all spawned."
    )
    return Drawing(caption, panels, status.COLUMNS, status.rows(answer))


def _figure(name: str, title: str, draw: Callable[[Status], Drawing], compact: bool) -> FigureSpec:
    """One that is `compact` has room for every limit beside the complexes."""

    def chosen(advisor: Advisor, unit: str | None = None) -> Drawing:
        choice, answer = Choice(advisor.data, unit), advisor.status(Assumptions())
        goals = [one for one in answer.goals if choice.covers(one.goal)]
        if unit == TOTAL and not compact:
            goals = [one for one in goals if one.goal.kind != "limit"] or goals
        return replace(draw(answer.model_copy(update={"goals": goals})), title=choice.titled(title))

    return FigureSpec(name, title, "Status", chosen, from_advisor=True, draw_unit=chosen)


STATUS_FIGURES = [
    _figure("status", "Stock status in every year", status_map, compact=True),
    _figure("status-series", "Returns and spawners against the limit", _against_limits, False),
]
