"""The reported quantities, and how the shared diagnostics and studies apply to them."""

import numpy as np

from homewater.arrays import Array
from homewater.families.protocol import Fitted
from homewater.families.scrutiny import (
    Changes,
    Factors,
    Key,
    Prior,
    Scrutiny,
    Timeline,
    Variant,
    edited,
    lognormal_prior,
    scaled,
)
from homewater.formats.tables import Tables
from homewater.inference.posterior import TOTAL, Point, Quantity, Report
from homewater.inference.sources import Cells, Source, lognormal
from tests.support.depletion.config import DepletionConfig
from tests.support.depletion.inputs import SERIES, Series, describe
from tests.support.depletion.model import REMAINING_SD, biomass


def report(series: Series, points: Point, _: np.random.Generator) -> Report:
    remaining, q, sd = np.split(np.exp(points["logs"]), 3, axis=-1)  # by (chain, draw, 1)
    start = biomass(remaining, series.catch)
    expected = q * biomass(remaining, series.catch, 0.5)
    years, seen = series.years.tolist(), series.seen

    def sources(draws: Array, rng: np.random.Generator) -> list[Source]:
        cells = Cells(["biomass"] * seen.sum(), series.years[seen], series.survey[seen])
        log_mean = np.log(np.concatenate(expected)[draws][:, seen])
        return [lognormal("Survey", "index", cells, log_mean, np.concatenate(sd)[draws], rng)]

    quantities = [
        Quantity("biomass", start[..., None], [TOTAL], years),
        Quantity("expected_index", expected[..., None], [TOTAL], years),
        Quantity("remaining", remaining, [TOTAL], hyperparameter=True),
        Quantity("index_sd", sd, [TOTAL], hyperparameter=True),
    ]
    state = {"remaining": remaining.ravel(), "unfished": start[..., 0].ravel()}
    return Report(quantities, state, sources=sources)


DepletionFit = Fitted[Series, DepletionConfig]


def _priors(fitted: DepletionFit) -> list[Prior]:
    quantiles = lognormal_prior(np.log(fitted.config.remaining), REMAINING_SD)
    return [Prior("remaining", TOTAL, quantiles)]


def _other_priors(fitted: DepletionFit) -> dict[str, Changes]:
    return {f"remaining × {n:g}": {"remaining": n * fitted.config.remaining} for n in (0.5, 2)}


def _blind(_: DepletionFit, tables: Tables, year: int) -> Variant:
    unseen = edited(tables, [SERIES.name], lambda r: {"value": None} if r["year"] >= year else {})
    return Variant({"last_year": year}, unseen)


def _rescaled(_: DepletionFit, tables: Tables, factors: Factors) -> Tables:
    by_year = {year: factor for (_, _, year), factor in factors.items()}
    return edited(tables, [SERIES.name], lambda row: scaled(row, "value", by_year.get(row["year"])))


SCRUTINY = Scrutiny(
    keys=[Key("biomass", "Biomass", "Tonnes")],
    priors=_priors,
    other_priors=_other_priors,
    without_each=lambda *_: {},  # it has one source
    timeline=Timeline(
        last_year=lambda fitted: describe(fitted.data, fitted.config)["last_year"],
        until=lambda _, __, year: Variant({"last_year": year}),
        blind=_blind,
        predicted=lambda fitted, _, __, year: fitted.summary().median(
            "expected_index", TOTAL, year
        ),
        predicted_from=["expected_index"],
        rescaled=_rescaled,
    ),
)
