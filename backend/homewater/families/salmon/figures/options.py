"""Forecasts against the limits, and attainment over a grid of quotas."""

from typing import Any

import numpy as np

from homewater.charts.figure import INK, Drawing, Figures, panel
from homewater.charts.traces import (
    BLUE,
    GREY,
    PROBABILITY,
    SEQUENTIAL,
    VERMILION,
    colour,
    fan,
    heat_map,
    line,
)
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.answers import Grid, GridRow
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.requests import QUOTA_NAMES, GridView, Scenario

DASHES = ["solid", "dot", "dashdot"]


def forecast_figures(advisor: Advisor, scenario: Scenario) -> Figures:
    projection, summary = advisor.projection(scenario), advisor.fit.summary()
    goals = {goal.unit: goal for goal in projection.attainment}
    panels, rows = [], []
    for forecast in projection.forecasts:
        goal = goals.get(forecast.unit)
        measure = "spawners_2sw" if goal and goal.objective == "2sw" else "eggs"
        limit = goal.threshold if goal else None
        past, fitted = summary.series(f"{measure}_by_limit", forecast.unit)
        years = [*past.tolist(), *projection.years]
        quantiles = np.vstack([fitted, getattr(forecast, measure)])
        joint = len(past) - 1
        traces = [
            *fan(past, fitted, "Fitted", GREY),
            *fan(years[joint:], quantiles[joint:], "Forecast", BLUE),
        ]
        if limit:
            traces.append(
                line([years[0], years[-1]], [limit, limit], "Limit", VERMILION, dash="dash")
            )
        panels.append(panel(forecast.unit, traces, "Eggs" if measure == "eggs" else "2SW spawners"))
        rows += [
            (
                forecast.unit,
                measure,
                year,
                "forecast" if year in projection.years else "fitted",
                *values,
                limit,
            )
            for year, values in zip(years, quantiles.tolist(), strict=True)
        ]
    drawing = Drawing(
        f"Fitted in grey, and forecast in blue for {scenario.greenland_t:g} t at West Greenland "
        f"and {scenario.faroes_t:g} t at the Faroes: "
        "medians with 50% and 90% credible intervals. The dashed line is the conservation limit.",
        panels,
        ["limit", "quantity", "year", "period", "q05", "q25", "q50", "q75", "q95", "threshold"],
        rows,
    )
    return Figures.of(advisor.fit.marks, {("forecast", "Spawning against the limit"): drawing})


def grid_figures(advisor: Advisor, view: GridView) -> Figures:
    plan = advisor.plan(view)
    ahead, grid = plan.year_index(view.year), advisor.grid(view)
    year = grid.years[ahead]
    drawings = {
        f"{quota}-risk": (
            f"Attainment in {year} by {QUOTA_NAMES[quota]} option",
            _curves(grid, plan, quota, ahead),
        )
        for quota in advisor.recent.quotas
    }
    if len(advisor.recent.quotas) == 2:
        both = set(plan.caught_complexes("greenland")) & set(plan.caught_complexes("faroes"))
        together = [row for row in grid.attainment if row.simultaneous]
        singly = [row for row in grid.attainment if not row.simultaneous and row.complex in both]
        drawings |= {
            "complex-maps": (
                f"All limits of a complex at once, in {year}",
                _maps(grid, together, ahead),
            ),
            "limit-maps": (
                f"Limits that both fisheries affect, in {year}",
                _maps(grid, singly, ahead),
            ),
        }
    return Figures.of(
        advisor.fit.marks, {(name, title): one for name, (title, one) in drawings.items()}
    )


def _table(grid: Grid, goals: list[GridRow], ahead: int) -> tuple[list[str], list[tuple[Any, ...]]]:
    header = [
        "greenland_t",
        "greenland_removed_t",
        "faroes_t",
        "faroes_removed_t",
        "year",
        "unit",
        "probability",
    ]
    return header, [
        (*greenland, *faroes, grid.years[ahead], goal.unit, goal.probability[row][column][ahead])
        for goal in goals
        for row, greenland in enumerate(
            zip(grid.greenland_t, grid.greenland_removed_t, strict=True)
        )
        for column, faroes in enumerate(zip(grid.faroes_t, grid.faroes_removed_t, strict=True))
    ]


def _axis_title(grid: Grid, quota: str) -> str:
    option, removed = getattr(grid, f"{quota}_t")[-1], getattr(grid, f"{quota}_removed_t")[-1]
    factor = f"; ×{removed / option:.3g} removed" if removed != option else ""
    return f"{QUOTA_NAMES[quota].removeprefix('West ')} (t{factor})"


def _maps(grid: Grid, goals: list[GridRow], ahead: int) -> Drawing:
    axis = {"type": "category", "showgrid": False}
    panels = [
        panel(
            goal.unit,
            [
                heat_map(
                    [f"{option:g}" for option in grid.greenland_t],
                    [f"{option:g}" for option in grid.faroes_t],
                    np.array(goal.probability)[..., ahead].T,
                    colorscale=SEQUENTIAL,
                    zmin=0,
                    zmax=1,
                    showscale=False,
                    texttemplate="%{z:.0%}",
                    textfont={"size": 11},
                    hovertemplate="Greenland %{x} t, Faroes %{y} t: %{z:.1%}<extra></extra>",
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
    return Drawing(caption, panels, *_table(grid, goals, ahead))


def _curves(grid: Grid, plan: Plan, quota: str, ahead: int) -> Drawing:
    other = "faroes" if quota == "greenland" else "greenland"
    options, least = getattr(grid, f"{quota}_t"), plan.rule(quota).probability
    panels, shown = [], []
    for name in plan.caught_complexes(quota):
        goals = [goal for goal in grid.attainment if goal.complex == name]
        traces = [
            line([options[0], options[-1]], [least, least], "Risk line", GREY, True, dash="dash")
        ]
        for index, goal in enumerate(goals):
            table = np.array(goal.probability)[..., ahead]
            values = table[:, 0] if quota == "greenland" else table[0]
            if goal.simultaneous:
                traces.append(line(options, values, "All at once", INK, True, width=3.5))
            else:
                traces.append(
                    line(
                        options, values, goal.unit, colour(index), True, dash=DASHES[index // 6 % 3]
                    )
                )
        if goals:
            panels.append(
                panel(
                    name,
                    traces,
                    "Probability of attainment",
                    _axis_title(grid, quota),
                    y=PROBABILITY,
                    height=440,
                )
            )
            shown += goals
    caption = f"With the {QUOTA_NAMES[other]} option at {getattr(grid, f'{other}_t')[0]:g} t."
    return Drawing(caption, panels, *_table(grid, shown, ahead))
