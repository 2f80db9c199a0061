"""The tagging family, put together."""

from functools import partial
from typing import Any

from homewater.families.data_call import DataCall
from homewater.families.protocol import Family, FigureSpec, Question, advised
from homewater.families.sheet import SheetParts
from homewater.families.tagging import figures
from homewater.families.tagging.advice import requests, sheet
from homewater.families.tagging.advice.advisor import Advisor
from homewater.families.tagging.advice.movement_prior import movement_prior
from homewater.families.tagging.advice.projection import projection
from homewater.families.tagging.config import TaggingConfig
from homewater.families.tagging.example import example
from homewater.families.tagging.glossary import GLOSSARY
from homewater.families.tagging.inputs.data import TagData, understand
from homewater.families.tagging.inputs.read import is_geojson, read, read_part
from homewater.families.tagging.inputs.stock import stock_of
from homewater.families.tagging.inputs.tables import TABLES
from homewater.families.tagging.model.feasibility import check
from homewater.families.tagging.results.at_the_maximum import estimate
from homewater.families.tagging.results.checks import SCRUTINY
from homewater.inference.estimated import Estimator
from homewater.inference.posterior import TOTAL, Target
from homewater.inference.settings import Nothing


def _describe(data: TagData, config: TaggingConfig) -> dict[str, Any]:
    return {
        "first_year": max(data.years[0], config.first_year or 0),
        "last_year": config.last_year or data.years[-1],
        "areas": list(data.areas),
        "experiments": [name for name in data.experiments if name != TOTAL],
        "released": sum(group.fish for group in data.groups) + data.incomplete,
        "recovered": sum(group.fish for group in data.groups if group.recovery) + data.incomplete,
    }


def _build(data: TagData, config: TaggingConfig) -> Target | Estimator:
    if config.method == "ml":
        return partial(estimate, stock_of(data, config))
    from homewater.families.tagging.target import build  # numba stays out of the web process

    return build(stock_of(data, config))


TAGGING = Family(
    name="tagging",
    title="Movement from tags",
    config_type=TaggingConfig,
    tables=TABLES,
    other_formats=(
        "Give one row for each fish, or counts of releases and recoveries. Fish may have "
        "positions in place of areas, with the areas as a GeoJSON file."
    ),
    owns=is_geojson,
    read=read,
    data_call=DataCall(
        owners=["recovery_area", "release_area", "area"],
        events={"releases": "release_year", "recoveries": "recovery_year", "fish": "recovery_date"},
        not_awaited=["releases"],
        read=read_part,
    ),
    understand=understand,
    describe=_describe,
    check=check,
    build=_build,
    advisor=Advisor,
    questions={
        "projection": Question(
            "Follow a release of tagged fish",
            requests.Release,
            requests.Projection,
            projection,
        ),
        "results": Question(
            "Give the movement, the test of fit and the models by QAIC",
            Nothing,
            requests.Results,
            Advisor.results,
        ),
        "movement-prior": Question(
            "Give the movement as a prior for an age-structured run",
            requests.PriorRequest,
            requests.MovementPrior,
            movement_prior,
        ),
        "design": Question(
            "Simulate and refit tagging programmes",
            requests.DesignRequest,
            requests.Design,
            Advisor.design,
            slow=True,
        ),
    },
    headline=Advisor.headline,
    advise=Advisor.design_table,
    data_figures=[
        FigureSpec("events", "Releases and recoveries", "Data", figures.events),
        FigureSpec("mortality", "Fishing mortality", "Data", figures.mortality),
    ],
    result_figures=[
        advised("matrix", "Movement", "Advice", figures.matrix),
        advised("flows", "Movement as flows", "Flows", figures.flows),
        advised("dispersal", "Where a release goes", "Flows", figures.dispersal),
        advised("recoveries", "Recoveries", "Fit", figures.recoveries),
        advised("reporting", "Reporting rates", "Fit", figures.reporting),
    ],
    glossary=GLOSSARY,
    scrutiny=SCRUTINY,
    sheet=SheetParts(sheet.advice, sheet.scenario, figures.sheet_figures, glance=figures.glance),
    examples={"tagging": example},
    about_examples={
        "tagging": "Releases and recoveries of tagged fish, which give the movement between areas "
        "and the reporting rates."
    },
    tools=["Design"],
    invitation="See the movement",
    movement_prior="movement-prior",
)
