"""The age-structured family, put together."""

from collections.abc import Callable
from functools import partial
from typing import Any

from homewater.charts.figure import Drawing, Figures
from homewater.families.age import choices
from homewater.families.age.advice import answers, requests
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.config import AgeConfig
from homewater.families.age.data import AgeData, understand
from homewater.families.age.example import example
from homewater.families.age.figures import fits, kobe, productivity, stock
from homewater.families.age.figures.inputs import DATA_FIGURES
from homewater.families.age.glossary import GLOSSARY
from homewater.families.age.prepare import prepare
from homewater.families.age.read.assemble import gather, read
from homewater.families.age.read.lowestoft import is_lowestoft
from homewater.families.age.spatial.example import example as sole_example
from homewater.families.age.spatial.grounds import uses_nurseries
from homewater.families.age.spatial.tables import SPATIAL_TABLES
from homewater.families.age.tables import TABLES
from homewater.families.protocol import Family, FigureSpec, Question
from homewater.formats.problems import Findings
from homewater.inference.posterior import Target


def _describe(data: AgeData, config: AgeConfig) -> dict[str, Any]:
    years = choices.catch_years(data, config)
    return {
        "first_year": years[0],
        "last_year": years[-1],
        "first_age": 1 if uses_nurseries(data, config) else choices.first_age(data, config),
        "last_age": choices.configured_last_age(data, config),
        "fleets": list(dict.fromkeys(fleet.name for fleet in data.fleets)),
        "areas": list(data.space.areas),
        "nurseries": list(data.space.nurseries.names) if data.space.nurseries else [],
    }


def _check(data: AgeData, config: AgeConfig, findings: Findings) -> None:
    prepare(data, config, findings)


def _build(data: AgeData, config: AgeConfig) -> Target:
    from homewater.families.age.model import build  # PyMC stays out of the web process

    return build(prepare(data, config))


def _figure(name: str, title: str, section: str, draw: Callable[[Advisor], Drawing]) -> FigureSpec:
    return FigureSpec(name, title, section, lambda fitted: draw(Advisor(fitted)))


AGE = Family(
    name="age",
    title="Age-structured stock",
    config_type=AgeConfig,
    tables=[*TABLES, *SPATIAL_TABLES],
    other_formats=(
        "Lowestoft VPA files are read as they are, and so are wide tables with a column for each "
        "age. The catch or the landings at age are needed, with their weights."
    ),
    gather=gather,
    owns=is_lowestoft,
    read=read,
    understand=understand,
    describe=_describe,
    check=_check,
    build=_build,
    advisor=Advisor,
    questions={
        "projection": Question(
            "Project one catch or F", requests.Scenario, answers.CatchProjection, Advisor.projection
        ),
        "scenario-table": Question(
            "Make the catch scenario table",
            requests.TableRequest,
            answers.ScenarioTable,
            Advisor.table,
        ),
        "status": Question(
            "Give the reference points, and the stock against them",
            requests.Assumptions,
            answers.Status,
            Advisor.status,
        ),
        "forecast-figures": Question(
            "Draw the standard graphs with a forecast",
            requests.Scenario,
            Figures,
            stock.forecast_figures,
            slow=True,
        ),
        "status-figures": Question(
            "Draw the ratios to MSY, the Kobe plot and the risk of a catch",
            requests.Assumptions,
            Figures,
            stock.status_figures,
            slow=True,
        ),
    },
    headline=Advisor.headline,
    advise=Advisor.catch_options,
    data_figures=DATA_FIGURES,
    result_figures=[
        _figure("standard-graphs", "Catch, recruitment, F and SSB", "Stock", stock.standard_graphs),
        _figure("status", "Against MSY", "Stock", stock.status_ratios),
        _figure("kobe", "Kobe plot", "Stock", kobe.kobe),
        _figure("selectivity", "Selectivity", "Ages", productivity.selectivity),
        _figure(
            "f-at-age", "F at age", "Ages", partial(productivity.at_age, "f_at_age", "F, per year")
        ),
        _figure(
            "numbers-at-age",
            "Numbers at age",
            "Ages",
            partial(productivity.at_age, "numbers_at_age", "Thousands"),
        ),
        _figure(
            "stock-recruit", "Stock and recruitment", "Productivity", productivity.stock_recruit
        ),
        _figure(
            "yield", "Yield and SSB in the long run", "Productivity", productivity.yield_curves
        ),
        _figure("residuals", "Residuals", "Fit", fits.residuals),
        _figure("catch-fits", "Catch at age", "Fit", partial(fits.fits, False)),
        _figure("index-fits", "Indices", "Fit", partial(fits.fits, True)),
    ],
    glossary=GLOSSARY,
    examples={"flatfish": example, "sole": sole_example},
)
