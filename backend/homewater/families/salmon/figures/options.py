"""Attainment of the limits over a grid of quotas."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.charts.figure import INK, Drawing, Figures, Trace, panel, plain
from homewater.charts.table import percent
from homewater.charts.traces import GREY, PROBABILITY, SEQUENTIAL, colour, dash, heat_map, line
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.answers import Grid, GridRow
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.requests import GridView
from homewater.families.salmon.config.goals import QUOTA_NAMES, Stage


@dataclass(frozen=True)
class _Slice:
    """One year and stage of a grid."""

    grid: Grid
    ahead: int
    stage: Stage

    def of(self, goal: GridRow) -> Array:
        """By Greenland option and Faroes option."""
        chances = goal.probability if self.stage == "spawners" else goal.probability_on_returns
        return np.array(chances)[..., self.ahead]

    def drawing(self, caption: str, panels: list[Any], goals: list[GridRow]) -> Drawing:
        grid, year = self.grid, self.grid.years[self.ahead]
        greenland = list(zip(grid.greenland_t, grid.greenland_removed_t, strict=True))
        faroes = list(zip(grid.faroes_t, grid.faroes_removed_t, strict=True))
        header = [f"{quota}_{what}" for quota in QUOTA_NAMES for what in ("t", "removed_t")]
        rows = [
            (*greenland[row], *faroes[column], year, goal.unit, value, self.stage)
            for goal in goals
            for (row, column), value in np.ndenumerate(self.of(goal))
        ]
        header += ["year", "unit", "probability", "stage"]
        return Drawing(" ".join([caption, *grid.notes]), panels, header, rows)


def grid_figures(advisor: Advisor, view: GridView) -> Figures:
    plan, grid = advisor.plan(view), advisor.grid(view)
    part = _Slice(grid, plan.year_index(view.year), view.stage)
    when = f"{view.stage} in {grid.years[part.ahead]}"
    drawings = {
        (f"{quota}-risk", f"Each limit by {QUOTA_NAMES[quota]} option, on {when}"): _curves(
            part, plan, quota
        )
        for quota in plan.quotas
    }
    if len(plan.quotas) == 2:
        both = set.intersection(*(set(plan.data.caught_complexes(q)) for q in plan.quotas))
        together = [row for row in grid.attainment if row.simultaneous]
        singly = [row for row in grid.attainment if not row.simultaneous and row.complex in both]
        drawings |= {
            ("complex-maps", f"All limits of a complex at once, on {when}"): _maps(part, together),
            ("limit-maps", f"Limits that both fisheries affect, on {when}"): _maps(part, singly),
        }
    return Figures.of(advisor.fit.marks, drawings)


def _axis_title(grid: Grid, quota: str) -> str:
    option, removed = getattr(grid, f"{quota}_t")[-1], getattr(grid, f"{quota}_removed_t")[-1]
    factor = f"; ×{removed / option:.3g} removed" if removed != option else ""
    return f"{QUOTA_NAMES[quota].removeprefix('West ')} (t{factor})"


def _printed(chances: Array) -> list[str]:
    return [plain(percent(one)) for one in chances]


def _maps(part: _Slice, goals: list[GridRow]) -> Drawing:
    grid, axis = part.grid, {"type": "category", "showgrid": False}
    panels = [
        panel(
            goal.unit,
            [
                heat_map(
                    [f"{option:g}" for option in grid.greenland_t],
                    [f"{option:g}" for option in grid.faroes_t],
                    part.of(goal).T,
                    colorscale=SEQUENTIAL,
                    zmin=0,
                    zmax=1,
                    showscale=False,
                    text=list(map(_printed, part.of(goal).T)),
                    texttemplate="%{text}",
                    textfont={"size": 11},
                    hovertemplate="Greenland %{x} t, Faroes %{y} t: %{text}<extra></extra>",
                )
            ],
            _axis_title(grid, "faroes"),
            _axis_title(grid, "greenland"),
            x=axis,
            y=axis,
        )
        for goal in goals
    ]
    caption = (
        "The probability of attainment for each pair of options. The Monte Carlo error is at "
        f"most {100 * grid.max_mc_error:.1f} points."
    )
    return part.drawing(caption, panels, goals)


def _curves(part: _Slice, plan: Plan, quota: str) -> Drawing:
    grid, rule = part.grid, plan.criteria.rules[quota]
    options, panels, shown = getattr(grid, f"{quota}_t"), [], []

    def curve(goal: GridRow, name: str, shade: str, **style: Any) -> Trace:
        values = part.of(goal)[:, 0] if quota == "greenland" else part.of(goal)[0]
        hover = "%{fullData.name}<br>%{x} t: %{text}<extra></extra>"
        drawn = line(options, values, name, shade, True, **style)
        return drawn | {"text": _printed(values), "hovertemplate": hover}

    for name in plan.data.caught_complexes(quota):
        if not (goals := [goal for goal in grid.attainment if goal.complex == name]):
            continue
        traces = [
            curve(goal, "All at once", INK, width=3.5)
            if goal.simultaneous
            else curve(goal, goal.unit, colour(index), dash=dash(index))
            for index, goal in enumerate(goals)
        ]
        # Any other rule judges other goals than these curves show.
        if rule.source == "limits" and part.stage == rule.stage:
            ends, least = [options[0], options[-1]], [rule.probability] * 2
            traces.insert(0, line(ends, least, "Risk line", GREY, True, dash="dash"))
        title = _axis_title(grid, quota)
        panels.append(
            panel(name, traces, "Probability of attainment", title, y=PROBABILITY, height=440)
        )
        shown += goals
    caption = " ".join(
        f"With the {QUOTA_NAMES[other]} option at {getattr(grid, f'{other}_t')[0]:g} t."
        for other in plan.quotas
        if other != quota
    )
    return part.drawing(caption or "Each curve is one conservation limit.", panels, shown)
