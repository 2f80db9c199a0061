"""The model against the catches and indices that it was fitted to."""

from collections.abc import Iterator

import numpy as np

from homewater.arrays import Array
from homewater.charts.bubbles import BUBBLES, bubble_panel
from homewater.charts.figure import Drawing, panel
from homewater.charts.traces import (
    BLUE,
    LOGARITHMIC,
    QUANTILE_COLUMNS,
    fan,
    points,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.inputs.fitted_series import Series
from homewater.families.age.model.observations import Observations


def _fitted(advisor: Advisor) -> Iterator[tuple[Series, Array, Array, Array]]:
    """Each series with its years, its values (NaN where none was fitted) and the model's."""
    for one in advisor.stock.series:
        years, quantiles = advisor.fitted.summary().series("fitted", one.name)
        values = np.where(one.seen, one.values, np.nan)[years - advisor.stock.years[0]]
        yield one, years, values, quantiles


def _titled(one: Series) -> str:
    return f"{one.fleet} in {one.area}" if one.area else one.source


def fits(of_indices: bool, advisor: Advisor) -> Drawing:
    panels, rows = [], []
    for one, years, values, quantiles in _fitted(advisor):
        if bool(one.fleet) == of_indices:
            fished = quantiles[:, 0] > 0  # a closed year has no place on a log axis
            traces = [
                *fan(years[fished], quantiles[fished], "Model", BLUE),
                points(years, values, "Observed"),
            ]
            title = f"{_titled(one)}, {one.label}" if one.fleet else one.label.capitalize()
            panels.append(
                panel(
                    title,
                    traces,
                    "Index" if one.fleet else "Thousands",
                    y=LOGARITHMIC,
                )
            )
            cells = zip(years.tolist(), values.tolist(), quantiles.tolist(), strict=True)
            rows += [[one.source, one.label, year, value, *row] for year, value, row in cells]
    caption = (
        "Points are observed, on a log scale. Lines are the model's medians, with 50% and 90% "
        "credible intervals that leave out observation error."
    )
    return Drawing(
        caption, panels, ["fleet", "series", "year", "observed", *QUANTILE_COLUMNS], rows
    )


def residuals(advisor: Advisor) -> Drawing:
    """At the medians, and so a little unlike those of the diagnostics, which are means."""
    stock, summary = advisor.stock, advisor.fitted.summary()
    observations, fitted = Observations(stock), dict[tuple[str, int], float]()
    for one, years, _, quantiles in _fitted(advisor):
        rows = (years - stock.years[0]).tolist()
        fitted |= {(one.name, row): q50 for row, q50 in zip(rows, quantiles[:, 2], strict=True)}
    cells = observations.cells[: observations.count]
    medians = np.array([fitted.get((one.name, row), np.nan) for one, row in cells])
    sds, correlations = (
        np.array([summary.of(name, group)[0].q50 for group in groups])
        for name, groups in [
            ("observation_sd", observations.sd_groups.names),
            ("observation_correlation", observations.link_groups),
        ]
    )
    errors = (observations.logs[: len(cells)] - np.log(medians)) / observations.scale[: len(cells)]
    new = observations.chains.normals(np, errors, np.append(sds, 1), correlations).whitened()
    by_fleet: dict[str, list[tuple[str, str, int, float]]] = {}
    for (one, row), value in zip(cells, new.tolist(), strict=True):
        if np.isfinite(value):  # the nurseries have a figure of their own
            own = by_fleet.setdefault(_titled(one), [])
            own.append((one.source, one.label, stock.years[row], value))
    panels = [
        bubble_panel(fleet, *list(zip(*own, strict=True))[1:]) for fleet, own in by_fleet.items()
    ]
    caption = (
        f"Log of observed over fitted, in SDs. {BUBBLES} Blocks of one colour are a sign of a poor "
        "fit."
    ) + " Where ages are correlated, each shows what is new in it, given the younger ones." * bool(
        observations.link_groups
    )
    table = [row for own in by_fleet.values() for row in own]
    return Drawing(caption, panels, ["fleet", "series", "year", "residual"], table)
