"""What a family puts on the advice sheet, and hands on to ICES and to other tools."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from homewater.charts.figure import Figure
from homewater.charts.glance import Glance
from homewater.charts.table import Table


class Advice(BaseModel):
    tables: list[Table]  # the first holds the options
    assumptions: list[str]
    cautions: list[str]
    figures: list[Figure] = []  # the sheet adds them


class StandardGraphs(NamedTuple):
    """For ICES's XML: elements of the root, and the quantity or values behind each column."""

    assessment_year: int
    about: Mapping[str, str | float | None]
    estimates: Mapping[str, str]
    catches: Mapping[str, Mapping[int, float]]


class SheetParts(NamedTuple):
    advice: Callable[[Any], Advice]  # from the advisor, as are the figures and the graphs
    scenario: Callable[[Mapping[str, Any], Mapping[str, Any]], str]  # a saved request and answer
    figures: Callable[[Any], list[Figure]] = lambda _: []
    standard_graphs: Callable[[Any], StandardGraphs] | None = None
    exports: Mapping[str, Callable[[Any], bytes]] = {}  # its own formats, by file name
    glance: Callable[[Any], Glance] | None = None  # without it, the overview gives the headline
