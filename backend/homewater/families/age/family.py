"""The age-structured family, put together."""

from dataclasses import replace
from functools import partial
from typing import Any

from homewater.charts.figure import Figures
from homewater.families.age.advice import (
    answers,
    exports,
    requests,
    rule_answers,
    rule_requests,
    rules,
    sheet,
)
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.areas import area_options
from homewater.families.age.advice.command import advise
from homewater.families.age.advice.foresight import FORESIGHT
from homewater.families.age.advice.habitat import habitat_effect
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.example.flatfish import example
from homewater.families.age.example.sole import example as sole_example
from homewater.families.age.figures import (
    areas,
    connectivity_sweep,
    fits,
    kobe,
    nurseries,
    productivity,
    reference,
    stock,
)
from homewater.families.age.figures.connectivity_sweep import has_areas
from homewater.families.age.figures.glance import glance
from homewater.families.age.figures.inputs import DATA_FIGURES
from homewater.families.age.figures.rules import rule_figures, rule_map
from homewater.families.age.figures.sheet import sheet_figures
from homewater.families.age.glossary import GLOSSARY
from homewater.families.age.inputs import ages_and_years
from homewater.families.age.inputs.data import AgeData, understand
from homewater.families.age.inputs.form import FORM
from homewater.families.age.inputs.nurseries import uses_nurseries
from homewater.families.age.inputs.read.assemble import gather, read
from homewater.families.age.inputs.read.flr import is_flr
from homewater.families.age.inputs.read.lowestoft import is_lowestoft
from homewater.families.age.inputs.read.part import read_part
from homewater.families.age.inputs.spatial_tables import SPATIAL_TABLES
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.inputs.tables import TABLES
from homewater.families.age.model.feasibility import check
from homewater.families.age.results.checks import SCRUTINY
from homewater.families.age.results.report import AgeFit
from homewater.families.data_call import DataCall
from homewater.families.protocol import Family, Question, Study, advised
from homewater.families.sheet import SheetParts
from homewater.inference.posterior import Target


def _describe(data: AgeData, config: AgeConfig) -> dict[str, Any]:
    years = ages_and_years.catch_years(data, config)
    space = {
        "areas": list(data.space.areas),
        "nurseries": list(data.space.nurseries.names) if data.space.nurseries else [],
        "tags": sum(release["released"] for release, _ in data.space.cohorts),
    }
    return {
        "first_year": years[0],
        "last_year": years[-1],
        "first_age": 1 if uses_nurseries(data, config) else ages_and_years.first_age(data, config),
        "last_age": ages_and_years.configured_last_age(data, config),
        "fleets": list(dict.fromkeys(fleet.name for fleet in data.fleets)),
        **{name: value for name, value in space.items() if value},
    }


def _build(data: AgeData, config: AgeConfig) -> Target:
    from homewater.families.age.target import build  # numba stays out of the web process

    return build(stock_of(data, config))


def _nursed(fitted: AgeFit) -> bool:
    return uses_nurseries(fitted.data, fitted.config)


def _has_curve(fitted: AgeFit) -> bool:
    return not _nursed(fitted)


def _tagged(fitted: AgeFit) -> bool:
    return bool(fitted.data.space.cohorts and fitted.config.tags.use)


AGE = Family(
    name="age",
    title="Age-structured stock",
    config_type=AgeConfig,
    tables=[*TABLES, *SPATIAL_TABLES],
    other_formats=(
        "Lowestoft VPA files are read as they are, and so are an FLStock with its FLIndices in R "
        "files, and wide tables with a column for each age. The catch or the landings at age are "
        "needed, with their weights. Further tables add areas, nurseries and tags."
    ),
    gather=gather,
    owns=lambda file: is_flr(file) or is_lowestoft(file),
    read=read,
    data_call=DataCall(
        owners=["fleet", "nursery", "recovery_area", "release_area", "area"],
        events={"releases": "release_year", "recoveries": "recovery_year"},
        not_awaited=["landings_tonnes", "releases"],
        read=read_part,
    ),
    understand=understand,
    describe=_describe,
    check=check,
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
        "area-options": Question(
            "Give each area's status and catch options",
            requests.AreaRequest,
            answers.AreaOptions,
            area_options,
        ),
        "habitat": Question(
            "Find the long-run effect of restoring or losing nursery habitat",
            requests.HabitatRequest,
            answers.HabitatEffect,
            habitat_effect,
            slow=True,
        ),
        "harvest-rule": Question(
            "Try a harvest rule",
            rule_requests.RuleRequest,
            rule_answers.RuleOutcome,
            rules.one_rule,
            completed=rules.completed,
            on_sheet=rules.on_sheet,
        ),
        "harvest-rule-figures": Question(
            "Draw a harvest rule and its futures", rule_requests.RuleRequest, Figures, rule_figures
        ),
        "harvest-rule-map": Question(
            "Try every pair of target F and trigger",
            rule_requests.RuleMapRequest,
            rule_answers.RuleMap,
            rule_map,
            slow=True,
        ),
        "reference-figures": Question(
            "Draw the stock-recruit curves, and long-run yield and risk against F",
            requests.Assumptions,
            Figures,
            reference.reference_figures,
            slow=True,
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
    advise=advise,
    data_figures=DATA_FIGURES,
    result_figures=[
        advised("standard-graphs", "Catch, recruitment, F and SSB", "Stock", stock.standard_graphs),
        advised("status", "Against MSY", "Stock", stock.status_ratios),
        advised("kobe", "Kobe plot", "Stock", kobe.kobe),
        advised("area-status", "Each area against MSY", "Areas", areas.status, has_areas),
        advised("area-graphs", "Each area's stock", "Areas", areas.graphs, has_areas),
        advised(
            "area-yield", "Yield against each area's F", "Areas", areas.yield_curves, has_areas
        ),
        advised("movement", "Movement", "Movement", areas.matrix, has_areas),
        advised("flows", "Movement as flows", "Movement", areas.flows, has_areas),
        advised("capacity", "What each nursery holds", "Nurseries", nurseries.capacity, _nursed),
        advised(
            "contribution", "What each nursery gives", "Nurseries", nurseries.contribution, _nursed
        ),
        advised("crowding", "Larvae and juveniles", "Nurseries", nurseries.crowding, _nursed),
        advised(
            "survival", "Survival through the life cycle", "Nurseries", nurseries.survival, _nursed
        ),
        advised("selectivity", "Selectivity", "Ages", productivity.selectivity),
        advised(
            "f-at-age", "F at age", "Ages", partial(productivity.at_age, "f_at_age", "F, per year")
        ),
        advised(
            "numbers-at-age",
            "Numbers at age",
            "Ages",
            partial(productivity.at_age, "numbers_at_age", "Thousands"),
        ),
        advised(
            "stock-recruit",
            "Stock and recruitment",
            "Productivity",
            reference.stock_recruit,
            _has_curve,
        ),
        advised("yield", "Yield, SSB and risk in the long run", "Productivity", reference.long_run),
        advised("residuals", "Residuals", "Fit", fits.residuals),
        advised("catch-fits", "Catch at age", "Fit", partial(fits.fits, False)),
        advised("index-fits", "Indices", "Fit", partial(fits.fits, True)),
        advised("nursery-fits", "Nursery indices", "Fit", nurseries.index_fits, _nursed),
        advised("share-fits", "Catch shares", "Fit", areas.catch_shares, has_areas),
        advised("tag-fits", "Tags", "Fit", areas.tag_fits, _tagged),
    ],
    glossary=GLOSSARY,
    scrutiny=replace(SCRUTINY, foresight=FORESIGHT),
    sheet=SheetParts(
        sheet.advice,
        sheet.scenario,
        sheet_figures,
        sheet.standard_graphs,
        {"lowestoft.zip": exports.lowestoft_files, "flr.csv": exports.flr_table},
        glance,
    ),
    studies={
        "connectivity": Study(
            "Connectivity sweep", connectivity_sweep.variants, connectivity_sweep.side_by_side
        )
    },
    examples={"flatfish": example, "sole": sole_example},
    about_examples={
        "flatfish": "One age-structured stock, with catches and survey indices at age. The place "
        "to start with reference points, catch scenarios and harvest rules.",
        "sole": "An age-structured stock in three areas, with nurseries, larval drift and "
        "movement. It gives advice by area, and on habitat.",
    },
    form=FORM,
    tools=["Rules"],
    optional_groups=["Areas", "Nurseries", "Tags"],
    presets_suit=lambda described: "areas" in described or "nurseries" in described,
)
