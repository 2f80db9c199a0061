"""What a family of models provides. Everything outside `families` works through this."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from homewater.arrays import Array
from homewater.charts.figure import Drawing, Marks
from homewater.families.data_call import DataCall
from homewater.families.example import Example
from homewater.families.form import Form
from homewater.families.scrutiny import Scrutiny
from homewater.families.sheet import SheetParts
from homewater.formats.files import File, files_at
from homewater.formats.problems import Findings
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Tables, TableSpec
from homewater.inference.estimated import Estimator
from homewater.inference.posterior import Target
from homewater.inference.settings import FitSettings
from homewater.inference.summaries.evidence import Forecast
from homewater.inference.summaries.summary import Summary

PROJECTION = "projection"
FEW_UNITS = 5  # so many are drawn side by side; with more, pages lead with their groups

Data = TypeVar("Data")
Config = TypeVar("Config", bound=FitSettings)


@dataclass(frozen=True)
class Fitted(Generic[Data, Config]):
    """A finished fit, as advice and figures see it. Its parts load when first needed."""

    data: Data
    config: Config
    seed: int
    marks: Marks
    state: Callable[[], Mapping[str, Array]]
    summary: Callable[[], Summary]
    # Of the named quantities, by (chain, draw) first. Slow and not kept: never for a slider.
    draws: Callable[[Collection[str]], Mapping[str, Array]] = lambda _: {}
    whole: bool = True  # else it is a study's, and has only the summary of a few quantities
    forecasts: Callable[[], Sequence[Forecast]] = list  # if it is the forecast study's


@dataclass(frozen=True)
class Question:
    """Something to ask of a fit. Each becomes a route of the REST API."""

    summary: str
    request: type[BaseModel]
    response: type[BaseModel]
    answer: Callable[[Any, Any], BaseModel]  # from the family's advisor and a request
    slow: bool = False  # a worker answers it, where there is one, to keep sliders quick
    follows: bool = False  # slow, but asked at each move of a slider, so a helper may answer it
    # A request with the defaults that come from its run written in, as a saved one keeps them.
    completed: Callable[[Any, Any], BaseModel] = lambda _, request: request
    # From a saved request and its answer to words on the advice sheet. With this it can be saved.
    on_sheet: Callable[[Mapping[str, Any], Mapping[str, Any]], str] | None = None


@dataclass(frozen=True)
class FigureSpec:
    name: str
    title: str
    section: str
    draw: Callable[[Any], Drawing]  # from the data, or from a `Fitted`; no panels if none applies
    applies: Callable[[Any], bool] = lambda _: True  # to a `Fitted`; else its page is not offered
    from_advisor: bool = False  # `draw` takes the fit's advisor
    # As `draw`, for one of the family's `unit_groups`, one of their units, or TOTAL for the groups.
    draw_unit: Callable[[Any, str], Drawing] | None = None
    # As `draw`, from the data and a configuration, where that changes a figure of the data.
    draw_configured: Callable[[Any, Any], Drawing] | None = None


def advised(
    name: str,
    title: str,
    section: str,
    draw: Callable[[Any], Drawing],
    applies: Callable[[Any], bool] = lambda _: True,
) -> FigureSpec:
    return FigureSpec(name, title, section, draw, applies, from_advisor=True)


@dataclass(frozen=True)
class Study:
    """Fits of one dataset under several configurations, side by side."""

    title: str
    variants: Callable[[Any], Mapping[str, Mapping[str, Any]]]  # changes to a `Fitted`, by label
    draw: Callable[[Mapping[str, Any]], Drawing]  # from each `Fitted` so far, by label


@dataclass(frozen=True)
class Choosable:
    """A unit that a reader may choose to look at."""

    name: str
    judged_as: str  # the name under which the advice gives it, perhaps with other units


UnitGroups = Mapping[str, Mapping[str, Choosable]]  # by group, and then by the unit's code


@dataclass(frozen=True)
class IndexTables:
    """The names of the tables into which a prepared index goes."""

    values: str  # with the columns index, year and value
    about: str  # with the columns index, timing and group


@dataclass(frozen=True)
class Family(Generic[Data, Config]):
    name: str
    title: str
    config_type: type[Config]
    tables: Sequence[TableSpec]
    other_formats: str  # a sentence on what is read besides the tables
    read: Callable[[list[Sheet], list[File], Findings], Tables]  # sheets, and its own files
    understand: Callable[[Tables, Findings], Data]
    describe: Callable[[Data, Config], dict[str, Any]]  # at least first_year and last_year
    check: Callable[[Data, Config, Findings], object]  # only its findings are used
    build: Callable[[Data, Config], Target | Estimator]
    advisor: Callable[[Fitted[Data, Config]], Any]
    questions: Mapping[str, Question]  # every family has a PROJECTION
    headline: Callable[[Any], str]
    advise: Callable[
        [Any, Mapping[str, Any]], tuple[str, list[str]]
    ]  # CSV, and notes to go with it
    data_figures: Sequence[FigureSpec]
    result_figures: Sequence[FigureSpec]
    glossary: Mapping[str, str]
    examples: Mapping[str, Callable[[], Example]]
    scrutiny: Scrutiny
    sheet: SheetParts
    about_examples: Mapping[str, str] = field(default_factory=dict)  # a sentence on each
    unit_groups: Callable[[Data], UnitGroups] = lambda _: {}
    gather: Callable[[Path], list[File]] = files_at
    owns: Callable[[File], bool] = lambda _: False  # a format of its own, and not a sheet
    studies: Mapping[str, Study] = field(default_factory=dict)
    tools: Sequence[str] = ()  # pages of a run that have no figure to begin with
    # Its own formats for a dataset, by file name: from the tables, and a note for every row.
    exports: Mapping[str, Callable[[Tables, str | None], bytes]] = field(default_factory=dict)
    index_tables: IndexTables | None = None  # without these, it takes no prepared index
    invitation: str = "Explore catch options"  # on the button that opens a run
    form: Form = field(default_factory=Form)
    data_call: DataCall = field(default_factory=DataCall)
    # Groups of settings that apply only if `describe` gives an entry of that name, in lower case.
    optional_groups: Sequence[str] = ()
    presets_suit: Callable[[Mapping[str, Any]], bool] = lambda _: True  # from what `describe` gave
    # The question that takes another stock's `areas`, and gives its `configuration` and `notes`.
    movement_prior: str | None = None

    @property
    def saved_questions(self) -> dict[str, Callable[[Mapping[str, Any], Mapping[str, Any]], str]]:
        """Those that can be saved, each with its words for the advice sheet."""
        others = {name: one.on_sheet for name, one in self.questions.items() if one.on_sheet}
        return {PROJECTION: self.sheet.scenario, **others}
