"""Every input series, as it was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from homewater.charts.figure import Drawing, panel
from homewater.charts.traces import LOGARITHMIC, line, shade
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.config.units import Units
from homewater.families.age.figures.spatial_inputs import spatial_inputs
from homewater.families.age.inputs.data import AgeData, Grid
from homewater.families.age.inputs.read.names import in_words
from homewater.families.age.inputs.tables import NUMBERS, WEIGHTS
from homewater.families.protocol import FigureSpec

CAPTION = (
    "One line for each age, from light for the youngest to dark for the oldest. A break in a "
    "line is a gap"
)


def _by_age(grids: Mapping[str, Grid], data: AgeData, units: Sequence[str], log: bool) -> Drawing:
    panels, rows = [], []
    for (title, grid), unit in zip(grids.items(), units, strict=True):
        years = grid.years or data.years
        ages: Sequence[int | None] = grid.ages or [None]
        values = grid.on(years, ages)
        traces = []
        for n, (age, column) in enumerate(zip(ages, values.T, strict=True)):
            name = "All ages" if age is None else f"Age {age}"
            shown = np.where(column > 0, column, np.nan) if log else column
            trace = line(years, shown, name, shade(n, len(ages)), width=1.5)
            traces.append(trace | {"mode": "lines+markers", "marker": {"size": 3}})
            rows += [
                (title, year, age, value)
                for year, value in zip(years, column.tolist(), strict=True)
            ]
        axis = LOGARITHMIC if log else {}
        panels.append(panel(title, traces, unit, y=axis, height=340))
    return Drawing(
        CAPTION + (", or a zero." if log else "."), panels, ["series", "year", "age", "value"], rows
    )


def _tables(
    names: Sequence[str], unit: str, log: bool, data: AgeData, config: AgeConfig | None = None
) -> Drawing:
    """The values are as they were entered, so their unit is the one that the settings give."""
    entered = _entered_in(config.units if config else Units())
    titles = {n: in_words(n)[0].upper() + in_words(n)[1:] for n in names if n in data.grids}
    drawing = _by_age(
        {title: data.grids[name] for name, title in titles.items()},
        data,
        [entered.get(name, unit) for name in titles],
        log,
    )
    note = " Values are as entered, in the unit that the units settings give them."
    return replace(drawing, caption=drawing.caption + note * (names[0] in entered))


def _entered_in(units: Units) -> dict[str, str]:
    return {
        **dict.fromkeys(NUMBERS, (units.numbers or "thousands").capitalize()),
        **dict.fromkeys(WEIGHTS, units.weights or "kg"),
        "stock_weights": units.stock_weights or units.weights or "kg",
        "landings_tonnes": units.totals if units.totals == "kg" else units.totals.capitalize(),
    }


def _indices(data: AgeData) -> Drawing:
    grids = {
        fleet.name
        + ("" if fleet.area is None else f" in {data.space.areas[fleet.area]}"): fleet.index
        for fleet in data.fleets
    }
    if nurseries := data.space.nurseries:
        for n in sorted({n for _, n, _ in nurseries.indices}):
            cells: dict[tuple[int | None, int | None], float] = {
                (year, age): v for (age, at, year), v in nurseries.indices.items() if at == n
            }
            grids[f"The {nurseries.names[n]} nursery"] = Grid("", cells)
    return _by_age(grids, data, ["Index"] * len(grids), log=True)


PARTS = ("catch", "landings", "discards")
SHARES = ["maturity", "landed_fraction", "f_before_spawning", "m_before_spawning"]


def _figure(
    name: str, title: str, tables: Sequence[str], unit: str = "", log: bool = False
) -> FigureSpec:
    draw = partial(_tables, tables, unit, log)
    return FigureSpec(name, title, "Data", draw, draw_configured=draw)


DATA_FIGURES = [
    _figure("catches", "Catch at age", [f"{part}_numbers" for part in PARTS], log=True),
    FigureSpec("indices", "Indices", "Data", _indices),
    _figure("weights", "Weights", [f"{part}_weights" for part in ("stock", *PARTS)], log=True),
    _figure("mortality", "Natural mortality", ["natural_mortality"], "M, per year"),
    _figure("proportions", "Maturity and other proportions", SHARES, "Proportion"),
    _figure("tonnes", "Landed tonnes", ["landings_tonnes"]),
    FigureSpec("space", "Catch shares, drift and tags", "Data", spatial_inputs),
]
