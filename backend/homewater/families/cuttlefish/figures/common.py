"""What the figures share."""

from collections.abc import Iterable
from typing import Any

from homewater.charts.figure import Panel, Trace, panel
from homewater.charts.traces import PERCENT, VERMILION, line

SEASON_AXIS = "Season, by the year in which it starts"
BANDS = "Lines are medians, and bands are 50% and 90% credible intervals."
SERIES = {
    "recruited_biomass": ("Recruited biomass, July", "Tonnes"),
    "january_biomass": ("January biomass, before fishing", "Tonnes"),
    "ssb": ("SSB, June", "Tonnes"),
    "growth": ("Growth", "Per year"),
    "exploitation_rate": ("Exploitation rate", "Share caught"),
    "group0_biomass": ("Group 0 biomass, July", "Tonnes"),
    "group0_growth": ("Group 0 growth", "Per year"),
    "group0_exploitation_rate": ("Group 0 exploitation rate", "Share caught"),
}
TIMING_WORDS = {"july": "July", "october": "October", "season": "season mean", None: "no timing"}


def by_season(title: str, traces: Iterable[Trace], unit: str, **layout: Any) -> Panel:
    y = PERCENT if unit.startswith("Share") else None
    return panel(title, traces, unit, SEASON_AXIS, y=y, **layout)


def level(value: float, first: float, last: float, name: str) -> Trace:
    return line([first, last], [value, value], name, VERMILION, legend=True, dash="dash")
