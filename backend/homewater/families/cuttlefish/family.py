"""The cuttlefish family, put together."""

from typing import Any, get_args

from homewater.charts.figure import Figures
from homewater.families.cuttlefish.advice import requests, sheet
from homewater.families.cuttlefish.advice.advisor import Advisor
from homewater.families.cuttlefish.config import CuttlefishConfig, Variant
from homewater.families.cuttlefish.example.build import example
from homewater.families.cuttlefish.figures import inputs, priors, results
from homewater.families.cuttlefish.figures.glance import glance
from homewater.families.cuttlefish.figures.outlook import outlook_figures
from homewater.families.cuttlefish.figures.sheet import sheet_figures
from homewater.families.cuttlefish.glossary import GLOSSARY
from homewater.families.cuttlefish.inputs.data import StockData, understand
from homewater.families.cuttlefish.inputs.read import read
from homewater.families.cuttlefish.inputs.stock import span, stock_of
from homewater.families.cuttlefish.inputs.tables import INDICES, TABLES, TIMING_TABLE
from homewater.families.cuttlefish.results.checks import SCRUTINY
from homewater.families.cuttlefish.results.report import CuttlefishFit
from homewater.families.cuttlefish.target import build
from homewater.families.data_call import DataCall
from homewater.families.protocol import Family, FigureSpec, IndexTables, Question, Study, advised
from homewater.families.sheet import SheetParts
from homewater.formats.problems import InputError
from homewater.inference.posterior import Target
from homewater.inference.settings import Nothing


def _describe(data: StockData, config: CuttlefishConfig) -> dict[str, Any]:
    first, last = span(data, config)
    return {"first_year": first, "last_year": last, "indices": [one.name for one in data.indices]}


def _build(data: StockData, config: CuttlefishConfig) -> Target:
    return build(stock_of(data, config))


def _variants(fitted: CuttlefishFit) -> dict[str, dict[str, Any]]:
    """Those that the data allow."""
    allowed = {}
    for variant in get_args(Variant):
        try:
            stock_of(fitted.data, fitted.config.model_copy(update={"variant": variant}))
        except InputError:
            continue
        allowed[variant] = {"variant": variant}
    return allowed


CUTTLEFISH = Family(
    name="cuttlefish",
    title="Cuttlefish and other short-lived stocks",
    config_type=CuttlefishConfig,
    tables=TABLES,
    other_formats="Catches and indices may also be wide, with a column for each series.",
    read=read,
    data_call=DataCall(owners=["index", "series"]),
    understand=understand,
    describe=_describe,
    check=stock_of,
    build=_build,
    advisor=Advisor,
    questions={
        "projection": Question(
            "Predict January biomass, and the SSB that one catch leaves",
            requests.Scenario,
            requests.Projection,
            Advisor.projection,
        ),
        "catch-options": Question(
            "Give the table of catch options",
            requests.TableRequest,
            requests.OptionTable,
            Advisor.table,
        ),
        "outlook-figures": Question(
            "Draw the season under one catch", requests.Scenario, Figures, outlook_figures
        ),
        "reliance": Question(
            "Say how much rests on the priors", Nothing, requests.Reliance, Advisor.reliance
        ),
    },
    headline=Advisor.headline,
    advise=Advisor.advise,
    data_figures=[
        FigureSpec("indices", "Indices", "Data", inputs.indices),
        FigureSpec("catches", "Catches", "Data", inputs.catches),
    ],
    result_figures=[
        advised("course", "Biomass, growth and exploitation", "Stock", results.course),
        advised("fit", "Fit to the catches and indices", "Fit", results.fit),
        advised("means", "Prior against posterior", "Priors", priors.means),
        advised("seasons", "Each season against its prior", "Priors", priors.seasons),
    ],
    glossary=GLOSSARY,
    scrutiny=SCRUTINY,
    sheet=SheetParts(
        sheet.advice, sheet.scenario, sheet_figures, sheet.standard_graphs, glance=glance
    ),
    examples={"cuttlefish": example},
    about_examples={
        "cuttlefish": "A short-lived stock, whose summer and autumn surveys set the catch of the "
        "same season."
    },
    studies={"variants": Study("Variants", _variants, results.variants)},
    tools=["Variants"],
    index_tables=IndexTables(INDICES.name, TIMING_TABLE.name),
    invitation="See this season's advice",
)
