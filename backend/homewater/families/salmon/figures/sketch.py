"""Gathers a figure's panels from the summary, with the rows that they show."""

from collections.abc import Sequence
from typing import Any

from homewater.arrays import Array
from homewater.charts.figure import Drawing, Panel, Trace, panel, plain
from homewater.charts.traces import colour, dash, fan, line
from homewater.families.salmon.figures.choice import Choice
from homewater.families.salmon.results.report import SalmonFit
from homewater.inference.summaries.summary import SummaryRow

BANDS = "Lines are posterior medians; bands are 50% and 90% credible intervals."
LEGEND_ROW_PX = 19


class Sketch:
    def __init__(self, fit: SalmonFit, unit: str | None = None) -> None:
        self.fit, self.data, self.summary = fit, fit.data, fit.summary()
        self.choice = Choice(fit.data, unit)
        self.panels: list[Panel] = []
        self.rows: dict[tuple[str, str], list[SummaryRow]] = {}

    def series(self, quantity: str, unit: str) -> tuple[Array, Array]:
        self.rows[quantity, unit] = self.summary.of(quantity, unit)
        return self.summary.series(quantity, unit)

    def shade(self, complex_name: str) -> int:
        return self.data.complexes.index(complex_name)

    def fan(
        self,
        quantity: str,
        unit: str,
        name: str,
        shade: int,
        legend: bool = False,
        relative: bool = False,
    ) -> list[Trace]:
        years, quantiles = self.series(quantity, unit)
        if not len(years):
            return []
        return fan(
            years, quantiles / (quantiles[0, 2] if relative else 1), name, colour(shade), legend
        )

    def complexes(self, quantity: str, relative: bool = False) -> list[Trace]:
        """None where one unit is chosen."""
        names = [] if self.choice.is_unit else self.choice.complexes
        return [
            trace
            for name in names
            for trace in self.fan(
                quantity, name, name, self.shade(name), self.choice.is_whole, relative
            )
        ]

    def add(
        self, title: str, traces: Sequence[Trace], y_title: str, y: dict[str, Any] | None = None
    ) -> None:
        if traces:
            self.panels.append(panel(title, traces, y_title, y=y))

    def add_units(
        self, title: str, quantity: str, complex_name: str, y_title: str, y: dict[str, Any]
    ) -> None:
        """The medians of a complex's units in one panel. A unit's line is the same in each."""
        traces = []
        for n, unit in enumerate(one for one in self.data.units if one.complex == complex_name):
            years, quantiles = self.series(quantity, unit.code)
            if len(years):
                style: dict[str, Any] = {"dash": dash(n), "width": 1.5}
                drawn = line(years, quantiles[:, 2], unit.code, colour(n), True, **style)
                hover = plain(unit.name) + "<br>%{x}: %{y}<extra></extra>"
                traces.append(drawn | {"hovertemplate": hover})
        if traces:
            height = 300 + LEGEND_ROW_PX * ((len(traces) + 2) // 3)
            y_title += ", log scale" * (y.get("type") == "log")
            self.panels.append(panel(title, traces, y_title, y=y, height=height))

    def done(self, caption: str = BANDS) -> Drawing:
        rows = [row for own in self.rows.values() for row in own]
        return Drawing(caption, self.panels, SummaryRow._fields, rows)
