"""Selectivity, and F and numbers at age."""

import numpy as np

from homewater.charts.figure import Drawing, panel
from homewater.charts.traces import (
    BLUE,
    QUANTILE_COLUMNS,
    SEQUENTIAL,
    fan,
    heat_map,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.figures.common import BANDS, rows_of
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
