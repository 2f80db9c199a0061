"""What the reference points rest on: selectivity, stock and recruitment, and long-run yield."""

from typing import Any

import numpy as np

from homewater.charts.figure import Drawing, Panel, panel
from homewater.charts.traces import (
    BLUE,
    GREEN,
    GREY,
    QUANTILE_COLUMNS,
    SEQUENTIAL,
    fan,
    heat_map,
    line,
    points,
    whiskers,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.figures.common import BANDS, rows_of
from homewater.families.age.results.posterior_state import by_area, curve_of
from homewater.formats.problems import year_spans
from homewater.inference.summaries.summary import QUANTILES


def selectivity(advisor: Advisor) -> Drawing:
    stock, summary = advisor.stock, advisor.fitted.summary()
    ages, count = list(stock.ages.all), stock.config.msy_years
    recent = np.quantile(advisor.state["selectivity"][:, -count:].mean(axis=1), QUANTILES, axis=0).T
    by_year = np.array([summary.series("selectivity", stock.ages.label(age))[1] for age in ages])
    years = year_spans(stock.catch_years[-count:])
    heat = heat_map(
        [str(year) for year in stock.catch_years],
        [str(age) for age in ages],
        by_year[..., 2],
        colorscale=SEQUENTIAL,
        zmin=0,
        colorbar={"thickness": 12},
    )
    panels = [
        panel(
            f"Mean of {years}",
            fan(ages, recent, "Selectivity", BLUE),
            "F at age / mean F",
            "Age",
            x={"dtick": 1},
            height=320,
        ),
        panel(
            "Median by year", [heat], "Age", y={"showgrid": False, "type": "category"}, height=320
        ),
    ]
    rows = rows_of(years, ages, recent)
    rows += [
        row
        for n, year in enumerate(stock.catch_years)
        for row in rows_of(str(year), ages, by_year[:, n])
    ]
    return Drawing(
        f"{BANDS} The reference points use the mean of {years}.",
        panels,
        ["years", "age", *QUANTILE_COLUMNS],
        rows,
    )


def at_age(quantity: str, unit: str, advisor: Advisor) -> Drawing:
    panels, rows = [], []
    for label in map(advisor.stock.ages.label, advisor.stock.ages.all):
        years, quantiles = advisor.fitted.summary().series(quantity, label)
        panels.append(panel(label.capitalize(), fan(years, quantiles, label, BLUE), unit))
        rows += rows_of(label, years.tolist(), quantiles)
    return Drawing(BANDS, panels, ["age", "year", *QUANTILE_COLUMNS], rows)


def stock_recruit(advisor: Advisor) -> Drawing:
    areas = advisor.stock.areas.names
    panels, rows = zip(*(_stock_recruit(advisor, n) for n in range(len(areas))), strict=True)
    caption = (
        "The median recruitment at each SSB, with 50% and 90% credible intervals. Points are "
        "year classes, coloured by year, with 90% intervals."
    )
    header = ["year_class", "ssb", *QUANTILE_COLUMNS]
    if len(areas) == 1:
        return Drawing(caption, panels, header, rows[0])
    named = [[*row, area] for area, own in zip(areas, rows, strict=True) for row in own]
    return Drawing(caption, panels, [*header, "area"], named)


def _stock_recruit(advisor: Advisor, area: int) -> tuple[Panel, list[list[Any]]]:
    stock, summary, lag = advisor.stock, advisor.fitted.summary(), advisor.stock.ages.first
    name = stock.areas.names[area]
    years, ssb = summary.series("ssb", name)
    recruits = summary.series("recruitment", name)[1][lag:]
    years, ssb = years[: len(recruits)], ssb[: len(recruits)]
    along = np.linspace(0, 1.1 * by_area(stock, advisor.state, "ssb")[area].mean(axis=0).max(), 80)
    by_draw = curve_of(stock, advisor.state).recruits(np, along[:, None, None])[:, area]
    curve = np.quantile(by_draw, QUANTILES, axis=1).T
    pairs = whiskers(
        points(ssb[:, 2], recruits[:, 2], "Year classes", GREY, legend=True),
        recruits[:, 0],
        recruits[:, 4],
    )
    pairs |= {
        "marker": {
            "size": 6,
            "color": years.tolist(),
            "colorscale": "Cividis",
            "reversescale": True,
            "colorbar": {"thickness": 12},
        }
    }
    pairs |= {"text": years.tolist(), "hovertemplate": "%{text}: %{x}, %{y}<extra></extra>"}
    traces = [*fan(along, curve, stock.config.recruitment.title(), BLUE, legend=True), pairs]
    drawn = panel(
        name * (len(stock.areas) > 1),
        traces,
        f"Recruits at age {lag}, thousands",
        "SSB, tonnes",
        height=420,
    )
    rows = [[None, *row[1:]] for row in rows_of("", along.tolist(), curve)]
    rows += [
        [year, at, *row]
        for year, at, row in zip(years.tolist(), ssb[:, 2].tolist(), recruits.tolist(), strict=True)
    ]
    return drawn, rows


def yield_curves(advisor: Advisor) -> Drawing:
    state, references = advisor.state, advisor.basis(Assumptions())[1]
    f_msy, current = references.points["f_msy"], float(np.median(state["fbar"][:, -1]))
    yields, ssb = state["yield_curve"], state["ssb_curve"]
    worth_showing = F_GRID[yields[:, 4] > 0.01 * yields[:, 2].max()]
    axis = {"range": [0, max(worth_showing.max(initial=0.1), 1.1 * current, 1.1 * f_msy.value)]}
    panels = []
    for title, quantiles in [
        (f"Long-run {advisor.stock.config.msy_yield}", yields),
        ("Long-run SSB", ssb),
    ]:
        top = min(quantiles.max(), 3 * quantiles[:, 2].max()) * 1.05
        traces = [
            *fan(F_GRID, quantiles, title, BLUE),
            line(
                [f_msy.value] * 2, [0, top], f"F_MSY ({f_msy.basis})", GREEN, legend=True, width=1.5
            ),
            line(
                [current] * 2,
                [0, top],
                f"F in {advisor.stock.catch_years[-1]}",
                GREY,
                legend=True,
                dash="dash",
                width=1.5,
            ),
        ]
        panels.append(
            panel(
                title,
                traces,
                "Tonnes",
                "Mean F, per year",
                x=axis,
                y={"range": [0, float(top)]},
                height=380,
            )
        )
    rows = rows_of("yield", F_GRID.tolist(), yields) + rows_of("ssb", F_GRID.tolist(), ssb)
    return Drawing(
        " ".join([BANDS, *references.curve_cautions()]),
        panels,
        ["quantity", "fbar", *QUANTILE_COLUMNS],
        rows,
    )
