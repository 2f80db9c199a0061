"""The catch options, for the advice sheet."""

from collections.abc import Mapping
from typing import Any

from homewater.charts.table import Table, percent
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.requests import QUOTA_NAMES, GridRequest, GridView, Scenario
from homewater.families.salmon.figures.options import forecast_figures, grid_figures
from homewater.families.salmon.prepare import RECENT_YEARS
from homewater.families.scrutiny import Advice

AHEAD = 1  # the advice is for the second forecast year


def advice(advisor: Advisor) -> Advice:
    asked, quotas = GridRequest(), list(advisor.recent.quotas)
    grid, tables = advisor.grid(asked), []
    year = grid.years[AHEAD]
    for quota in (quotas or ["greenland"]) if grid.attainment else []:
        options = getattr(grid, f"{quota}_t")
        rows = [
            [
                f"All of {goal.unit}" if goal.simultaneous else goal.unit,
                *(
                    percent(cell[AHEAD])
                    for cell in (
                        goal.probability[0]
                        if quota == "faroes"
                        else [p[0] for p in goal.probability]
                    )
                ),
            ]
            for goal in grid.attainment
        ]
        by = f", by catch at {QUOTA_NAMES[quota]}" if quotas else ""
        removed = getattr(grid, f"{quota}_removed_t")[-1]
        scale = f"An option of {options[-1]:g} t removes {removed:g} t. " * (removed != options[-1])
        tables.append(
            Table(
                title=f"Chance of reaching each conservation limit in {year}{by}",
                header=["Limit", *(f"{option:g} t" for option in options)],
                rows=rows,
                note=(
                    f"{scale}There is no other catch at sea. The Monte Carlo error is at most "
                    f"{grid.max_mc_error:.1%}."
                ),
            )
        )
    assumptions = [
        f"{QUOTA_NAMES[quota]}: an option is {getattr(asked, f'{quota}_share'):.0%} of what is "
        f"removed, at {getattr(asked, f'{quota}_weight_kg'):g} kg a fish. Its rule asks for a "
        f"{getattr(asked, f'{quota}_rule').probability:.0%} chance of all limits in a "
        "complex at once."
        for quota in quotas
    ]
    assumptions += [
        f"Homewater catches and stocking stay at their mean of the last {RECENT_YEARS} years.",
        "Survival and maturation at sea go on as random walks.",
    ]
    figures = forecast_figures(advisor, Scenario()).figures
    if grid.attainment:
        curves = grid_figures(advisor, GridView()).figures
        figures = [one for one in curves if one.name.endswith("-risk")] + figures
    cautions = ["The mean weight at the Faroes is an assumption."] * ("faroes" in quotas)
    return Advice(tables=tables, assumptions=assumptions, cautions=cautions, figures=figures)


def scenario(request: Mapping[str, Any], answer: Mapping[str, Any]) -> str:
    ahead = min(AHEAD, len(answer["years"]) - 1)
    goals = [one for one in answer["attainment"] if one["simultaneous"]] or answer["attainment"]
    chances = ", ".join(f"{one['unit']} {percent(one['probability'][ahead])}" for one in goals)
    return (
        f"{request['greenland_t']:g} t at West Greenland and {request['faroes_t']:g} t at the "
        f"Faroes. The chance of all limits in {answer['years'][ahead]}: {chances or 'none is set'}."
    )
