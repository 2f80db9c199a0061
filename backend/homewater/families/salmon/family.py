"""The salmon family, put together."""

from dataclasses import replace
from typing import Any

from homewater.charts.figure import Figures
from homewater.families.data_call import DataCall
from homewater.families.example import Example
from homewater.families.form import Form
from homewater.families.protocol import Family, Question
from homewater.families.salmon.advice import answers, requests, sheet
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.foresight import FORESIGHT
from homewater.families.salmon.advice.headline import headline
from homewater.families.salmon.advice.printed import advise
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.example.build import example_tables
from homewater.families.salmon.figures.choice import unit_groups
from homewater.families.salmon.figures.drivers import DRIVER_FIGURES
from homewater.families.salmon.figures.forecast import forecast_figures
from homewater.families.salmon.figures.glance import glance
from homewater.families.salmon.figures.inputs import DATA_FIGURES
from homewater.families.salmon.figures.options import grid_figures
from homewater.families.salmon.figures.results import RESULT_FIGURES
from homewater.families.salmon.figures.sheet import sheet_figures
from homewater.families.salmon.figures.status import STATUS_FIGURES
from homewater.families.salmon.glossary import GLOSSARY
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.salmoglob.long_table import salmoglob_tables
from homewater.families.salmon.inputs.salmoglob.rds import is_rds, rds_sheets
from homewater.families.salmon.inputs.salmoglob.variables import is_salmoglob
from homewater.families.salmon.inputs.salmoglob.writer import salmoglob_csv
from homewater.families.salmon.inputs.stock import stock_of
from homewater.families.salmon.inputs.tables import TABLES
from homewater.families.salmon.inputs.understand import understand
from homewater.families.salmon.model.feasibility import check
from homewater.families.salmon.results.checks import SCRUTINY
from homewater.families.salmon.target import build
from homewater.families.sheet import SheetParts
from homewater.formats.files import File
from homewater.formats.problems import Findings, Place
from homewater.formats.recognise import read_tables
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Tables
from homewater.inference.posterior import Target

EXAMPLE_SEED = 1
EXAMPLE_CONFIG = """\
# The data in this folder are simulated.
simulated = true

# "removals", or for comparison "published" or "scale-free"
harvest_prior = "removals"
"""
EXAMPLE_README = """\
These data are SIMULATED. They are not estimates of any real stock.

The biology, routes, Faroes origin shares and limits in eggs are those of Rivot et al. (2020),
Tables 2 to 7. Returns, catches, Greenland origin shares and the 2SW objectives are invented.
truth.csv holds the values from which the observations were drawn; it is not read as input.
"""


def _read(sheets: list[Sheet], rds: list[File], findings: Findings) -> Tables:
    long = [sheet for sheet in sheets if is_salmoglob(sheet)]
    long += rds_sheets(rds, findings) if rds else []
    tables = read_tables([sheet for sheet in sheets if not is_salmoglob(sheet)], TABLES, findings)
    if long:
        # Plain tables may add what SalmoGlob lacks, such as smolt counts, but not contradict it.
        for name, rows in salmoglob_tables(long, findings).items():
            if rows and tables.get(name):
                findings.error(
                    Place(tables[name][0].place.file),
                    f"{name} is also given by the SalmoGlob file {long[0].source}; keep one of "
                    "the two",
                )
            tables[name] = rows or tables.get(name, [])
    return tables


def _describe(data: SalmonData, _: SalmonConfig) -> dict[str, Any]:
    return {
        "first_year": int(data.years[0]),
        "last_year": int(data.years[-1]),
        "units": data.codes,
        "complexes": data.complexes,
        "limits": [limit.name for limit in data.limits if limit.eggs],
        "fisheries": [fishery.name for fishery in data.fisheries],
    } | ({"covariates": list(data.covariates)} if data.covariates else {})


def _build(data: SalmonData, config: SalmonConfig) -> Target:
    return build(stock_of(data, config))


def _example() -> Example:
    return Example(*example_tables(EXAMPLE_SEED), EXAMPLE_CONFIG, EXAMPLE_README)


SALMON = Family(
    name="salmon",
    title="Atlantic salmon",
    config_type=SalmonConfig,
    tables=TABLES,
    other_formats=(
        "SalmoGlob's long table, as CSV or a workbook, is recognised, and so are its .rds files."
    ),
    owns=is_rds,
    read=_read,
    data_call=DataCall(owners=["unit", "fishery"], not_awaited=["covariates"]),
    understand=understand,
    describe=_describe,
    check=check,
    build=_build,
    advisor=Advisor,
    questions={
        "projection": Question(
            "Project one pair of quotas",
            requests.ProjectionRequest,
            answers.Projection,
            lambda advisor, request: advisor.projection(request, request.forecasts),
            completed=Advisor.completed,
        ),
        "rules": Question(
            "Judge each quota's options by its rule, season by season",
            requests.RuleRequest,
            answers.Rules,
            Advisor.rules,
            slow=True,
        ),
        "status": Question(
            "Class the returns and spawners of every year",
            requests.Assumptions,
            answers.Status,
            Advisor.status,
            slow=True,
        ),
        "forecast": Question(
            "Forecast PFA, returns, spawners and eggs",
            requests.ForecastRequest,
            answers.Forecasts,
            Advisor.forecast,
            slow=True,
        ),
        "origins": Question(
            "Tell whose fish the quotas take",
            requests.OriginsRequest,
            answers.Origins,
            Advisor.origins,
            slow=True,
            follows=True,
        ),
        "homewater-options": Question(
            "Project a range of homewater harvest rates",
            requests.HomewaterRequest,
            answers.HomewaterOptions,
            Advisor.homewater_options,
            slow=True,
            follows=True,
        ),
        "grid": Question(
            "Project a grid of quotas",
            requests.GridRequest,
            answers.Grid,
            Advisor.grid,
            slow=True,
        ),
        "largest-quotas": Question(
            "Find the largest quotas that meet the risk rules",
            requests.QuotaSearch,
            answers.LargestQuotas,
            Advisor.largest_quotas,
            slow=True,
            follows=True,
        ),
        "assumptions": Question(
            "Write out the default assumptions",
            requests.Assumptions,
            answers.Resolved,
            Advisor.assumptions,
        ),
        "forecast-figures": Question(
            "Draw the forecast against the limits",
            requests.ForecastView,
            Figures,
            forecast_figures,
            slow=True,
            follows=True,
        ),
        "grid-figures": Question(
            "Draw attainment over a grid of quotas",
            requests.GridView,
            Figures,
            grid_figures,
            slow=True,
        ),
    },
    headline=headline,
    advise=advise,
    data_figures=DATA_FIGURES,
    result_figures=[*STATUS_FIGURES, *RESULT_FIGURES, *DRIVER_FIGURES],
    glossary=GLOSSARY,
    sheet=SheetParts(sheet.advice, sheet.scenario, sheet_figures, glance=glance),
    scrutiny=replace(SCRUTINY, foresight=FORESIGHT),
    exports={"salmoglob.csv": salmoglob_csv},
    form=Form(choices={"survival_covariates": "covariates"}),
    examples={"salmon": _example},
    about_examples={
        "salmon": "The North Atlantic's 24 stock units in three complexes, with quotas at West "
        "Greenland and the Faroes."
    },
    unit_groups=unit_groups,
)
