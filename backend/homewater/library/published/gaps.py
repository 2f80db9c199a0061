"""How far a fit is from a published series."""

from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from homewater.arrays import Array
from homewater.charts.figure import INK, Drawing, Figure, Marks, Trace, panel
from homewater.charts.traces import BLUE, GREY, QUANTILE_COLUMNS, colour, fan, line
from homewater.families.scrutiny import Key
from homewater.library.checks.overlay import key_rows
from homewater.library.published.series import PublishedQuantity, PublishedSeries, comparable
from homewater.library.results import Fit

ZERO = 1e-12  # a ratio to less could overflow
UNIT_STEP = 1000.0
UNIT_SLACK = 4  # a fit may be this many times out, besides the unit


class Gap(BaseModel):
    quantity: str
    years: int = Field(description="How many both have, above 0.")
    last_year: int = Field(description="The last of those.")
    estimate: float = Field(description="The fit's median in that year.")
    published: float = Field(description="In that year, as the file has it.")
    unit_factor: float = Field(
        description="1, or the power of 1000 that the published values were multiplied by for the "
        "gaps and the figure, since the two seem to be in different units."
    )
    last_gap: float = Field(description="The estimate over the published value, less 1.")
    median_gap: float = Field(description="The median of the yearly gaps, without their signs.")
    sentence: str
    overlay: list[Trace] = Field(description="Plotly traces, to draw over a graph of the fit.")


class PublishedComparison(Marks):
    file: str
    gaps: list[Gap]
    notes: list[str]
    figure: Figure


class _Paired(NamedTuple):
    """In the years that both have."""

    key: Key
    years: Array
    quantiles: Array  # by (year, quantile)
    published: Array  # by (year; value, low and high)

    @property
    def unit_factor(self) -> float:
        ratio = float(np.median(self.quantiles[:, 2] / self.published[:, 0]))
        factor = float(UNIT_STEP ** round(np.log(ratio) / np.log(UNIT_STEP)))
        return factor if 1 / UNIT_SLACK < ratio / factor < UNIT_SLACK else 1.0

    @property
    def gaps(self) -> Array:
        return self.quantiles[:, 2] / (self.unit_factor * self.published[:, 0]) - 1


def beside_published(fit: Fit, series: PublishedSeries) -> PublishedComparison:
    keys, marks = {key.quantity: key for key in comparable(fit.family)}, fit.fitted.marks
    every = [_paired(fit, keys[one.quantity], one) for one in series.quantities]
    pairs = [one for one in every if len(one.years)]
    notes = [
        f"{one.key.title} is not compared: no year has both an estimate and a published value."
        for one in every
        if not len(one.years)
    ]
    return PublishedComparison(
        **dict(marks),
        file=series.file,
        gaps=list(map(_gap, pairs)),
        notes=notes + [_unit_note(one) for one in pairs if one.unit_factor != 1],
        figure=_drawing(pairs).finished("published", "The fit and the published series", marks),
    )


def _paired(fit: Fit, key: Key, theirs: PublishedQuantity) -> _Paired:
    ours = {row.year: row for row in key_rows(fit.family.scrutiny, fit.fitted, key) if row.q50 > 0}
    shared = [one for one in theirs.values if one.year in ours and one.value > ZERO]
    return _Paired(
        key,
        np.array([one.year for one in shared]),
        np.array([ours[one.year][5:] for one in shared]),
        np.array([[one.value, one.low, one.high] for one in shared], float),
    )


def _gap(pair: _Paired) -> Gap:
    last, median, count = pair.gaps[-1], np.median(np.abs(pair.gaps)), len(pair.years)
    side = f"{_share(abs(last))} {'above' if last > 0 else 'below'}"
    scaled = f" {_scaling(pair.unit_factor)}" * (pair.unit_factor != 1)
    return Gap(
        quantity=pair.key.quantity,
        years=count,
        last_year=pair.years[-1],
        estimate=pair.quantiles[-1, 2],
        published=pair.published[-1, 0],
        unit_factor=pair.unit_factor,
        last_gap=last,
        median_gap=median,
        sentence=f"{pair.key.title} in {pair.years[-1]} is "
        + (side if abs(last) >= 0.005 else "within 0.5% of")
        + f" the published value{scaled}"
        + f"; the median gap over {count} years is {_share(median)}" * (count > 1)
        + ".",
        overlay=_overlay(pair),
    )


def _share(gap: float) -> str:
    return f"{gap:,.0%}" if gap >= 0.005 else "under 0.5%"


def _scaling(factor: float) -> str:
    return f"× {factor:,.0f}" if factor > 1 else f"÷ {1 / factor:,.0f}"


def _unit_note(pair: _Paired) -> str:
    factor = pair.unit_factor
    return (
        f"{pair.key.title} is about {max(factor, 1 / factor):,.0f} times "
        f"{'larger' if factor > 1 else 'smaller'} in the fit than as published, which looks like a "
        f"unit. The fit's axis is “{pair.key.axis}”: check the units of the file, and of the data."
    )


def _overlay(pair: _Paired) -> list[Trace]:
    factor = pair.unit_factor
    name = "Published" + f" {_scaling(factor)}" * (factor != 1)
    value, low, high = factor * pair.published.T
    bounds = [
        line(pair.years, bound, f"{name}, {side}", GREY, width=0.8)
        for side, bound in [("low", low), ("high", high)]
        if np.isfinite(bound).any()
    ]
    middle = line(pair.years, value, name, INK, legend=True, width=1.25)
    middle |= {"mode": "lines+markers", "marker": {"symbol": "diamond-open", "size": 4}}
    return [trace | {"legendgroup": name} for trace in [*bounds, middle]]


def _drawing(pairs: list[_Paired]) -> Drawing:
    panels = [
        panel(
            one.key.title,
            [*fan(one.years, one.quantiles, "Estimate", BLUE, legend=True), *_overlay(one)],
            one.key.axis,
        )
        for one in pairs
    ]
    if pairs:
        gaps = [line(p.years, p.gaps, p.key.title, colour(n), True) for n, p in enumerate(pairs)]
        axis = {"tickformat": "+~%", "hoverformat": "+.1%", "zeroline": True, "zerolinecolor": GREY}
        panels.append(panel("Gap", gaps, "Above the published value", y=axis))
    header = ["quantity", "year", *QUANTILE_COLUMNS, "published", "low", "high", "gap"]
    rows = [
        [one.key.quantity, year, *cells, one.unit_factor]
        for one in pairs
        for year, cells in zip(
            one.years.tolist(),
            np.column_stack([one.quantiles, one.published, one.gaps]).tolist(),
            strict=True,
        )
    ]
    caption = (
        "The fit's medians, with 50% and 90% credible intervals. Grey lines are the published "
        "interval, which is usually one of 95%."
    )
    return Drawing(caption, panels, [*header, "unit_factor"], rows)
