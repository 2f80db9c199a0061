"""How the shared diagnostics and studies apply to the two-stage biomass model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from homewater.families.cuttlefish.inputs.stock import stock_of
from homewater.families.cuttlefish.inputs.tables import GROUPS, PREFIXES
from homewater.families.cuttlefish.model import coordinates as at
from homewater.families.cuttlefish.results import peels
from homewater.families.cuttlefish.results.report import CuttlefishFit, catch_source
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
    sd_prior,
    switched_off,
)
from homewater.formats.tables import Record, Tables
from homewater.inference.posterior import TOTAL

PLACES = {
    "mean_biomass": at.MEAN_BIOMASS,
    "recruitment_sd": at.BIOMASS_SD,
    "mean_growth": at.MEAN_GROWTH,
    "growth_sd": at.GROWTH_SD,
    "exploitation_sd": at.RATE_SD,
    "catch_cv": at.CATCH_CV,
}


def _priors(fitted: CuttlefishFit) -> list[Prior]:
    stock = stock_of(fitted.data, fitted.config)
    last = stock.groups * at.PER_GROUP
    names = [
        *(
            (PREFIXES[group] + name, TOTAL, group * at.PER_GROUP + place)
            for group in range(stock.groups)
            for name, place in PLACES.items()
        ),
        ("process_cv", TOTAL, last),
        *(("index_sd", one.name, last + n) for n, one in enumerate(stock.indices, 1)),
    ]
    rows = at.layout_of(stock).priors
    return [_prior(quantity, unit, at.Prior(*rows[row])) for quantity, unit, row in names]


def _prior(quantity: str, unit: str, prior: at.Prior) -> Prior:
    if prior.precision:
        return Prior(quantity, unit, lognormal_prior(prior.centre, prior.precision**-0.5))
    if prior.power > 0:
        return Prior(quantity, unit, lambda p: -np.log1p(-p) / prior.rate)
    return Prior(quantity, unit, sd_prior(-prior.slope, 2 * prior.rate), informative=False)


def _other_priors(fitted: CuttlefishFit) -> dict[str, Changes]:
    """As in the paper's Table 3."""
    priors, prefix = fitted.config.priors, PREFIXES[fitted.config.variant == "M3"]
    factors = [(name, one) for name in ("biomass", "growth") for one in (0.8, 1.2)]
    return {
        f"{prefix}{name} × {factor:g}": {
            "priors": {prefix + name: factor * getattr(priors, prefix + name)}
        }
        for name, factor in [*factors, ("catch_cv_rate", 0.5)]
    }


def _without_each(fitted: CuttlefishFit, _: Tables) -> dict[str, Callable[[], Variant]]:
    stock = stock_of(fitted.data, fitted.config)
    seasons = {"first_year": stock.years[0], "last_year": stock.years[-1]}
    return {
        one.name: partial(
            Variant, seasons | {"indices": switched_off(one.name, fitted.config.indices)}
        )
        for one in stock.indices
        if len(stock.indices) > 1
    }


def _predicted(fitted: CuttlefishFit, source: str, _: str, year: int) -> float | None:
    return fitted.summary().median("replicated", source, year)


def _rescaled(fitted: CuttlefishFit, tables: Tables, factors: Factors) -> Tables:
    folded = {(source.casefold(), year): one for (source, _, year), one in factors.items()}

    def index(row: Record) -> dict[str, Any]:
        return scaled(row, "value", folded.get((row["index"].casefold(), row["year"])))

    def catch(row: Record) -> dict[str, Any]:
        source = catch_source(GROUPS.index(row["group"] or GROUPS[0])).casefold()
        return scaled(row, "catch", folded.get((source, row["year"])))

    return edited(edited(tables, ["indices"], index), ["catches"], catch)


SCRUTINY = Scrutiny(
    keys=[
        Key("ssb", "SSB", "Tonnes", to_last_year=True),
        Key("exploitation_rate", "Exploitation rate", "Share caught", to_last_year=True),
        Key("recruited_biomass", "Recruited biomass", "Tonnes", to_last_year=True),
        Key("january_biomass", "January biomass", "Tonnes", to_last_year=True),
        Key("growth", "Growth", "Per year", to_last_year=True),
    ],
    priors=_priors,
    other_priors=_other_priors,
    without_each=_without_each,
    timeline=Timeline(
        last_year=peels.last_year,
        until=peels.until,
        blind=partial(peels.until, unseen=1),
        predicted=_predicted,
        predicted_from=["replicated"],
        leads=peels.leads,
        rescaled=_rescaled,
        usual_rho=(-0.22, 0.30),
    ),
)
