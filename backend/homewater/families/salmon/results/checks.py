"""How the shared diagnostics and studies apply to salmon."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtri

from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.model.drivers import EFFECT_SD, WALKS
from homewater.families.salmon.model.freshwater import FACTOR_LOG_SD
from homewater.families.salmon.results import peels
from homewater.families.salmon.results.report import SalmonFit
from homewater.families.salmon.results.sources import SEA_CATCHES, SMOLTS, source_name
from homewater.families.scrutiny import (
    Changes,
    Factors,
    Key,
    Prior,
    Scrutiny,
    Timeline,
    Variant,
    beta_prior,
    edited,
    lognormal_prior,
    scaled,
    sd_prior,
)
from homewater.formats.tables import Record, Tables
from homewater.inference.posterior import TOTAL

# Each table's column, and the series of the data that it becomes.
BY_UNIT = {
    "returns": ("returns", "returns"),
    "homewater_catches": ("catch", "homewater_catch"),
    "supplementary_catches": ("supplementary_catch", "supplementary_catch"),
    "delayed_catches": ("delayed_catch", "delayed_catch"),
}
INDICES = {source_name("returns", age): f"returns_{age.lower()}" for age in SEA_AGES}
INDICES[SMOLTS] = "smolts"


def _priors(fitted: SalmonFit) -> list[Prior]:
    """All are meant to be vague. The Wishart has as few degrees of freedom as it can."""
    data, step = fitted.data, sd_prior(1, fitted.config.wishart_scale)
    stated = zip(data.codes, np.log(data.biology.egg_to_smolt.mean(axis=0)), strict=True)
    effects = [row.unit for row in fitted.summary().rows if row.quantity == "survival_effect"]
    priors = [
        *((f"{walk}_step_sd", unit, step) for walk in WALKS for unit in data.codes),
        *((f"{walk}_reversion", TOTAL, beta_prior(1, 1)) for walk in WALKS),
        *(
            ("egg_to_smolt_survival", unit, lognormal_prior(log, FACTOR_LOG_SD))
            for unit, log in stated
        ),
        *(("survival_effect", name, lambda p: EFFECT_SD * ndtri(p)) for name in effects),
    ]
    return [Prior(*one, informative=False) for one in priors]


def _other_priors(fitted: SalmonFit) -> dict[str, Changes]:
    config = fitted.config
    other = "scale-free" if config.harvest_prior == "published" else "published"
    given = config.monthly_mortality
    mortality = fitted.data.monthly_mortality if given is None else given
    return {
        f"harvest_prior = {other}": {"harvest_prior": other},
        "wishart_scale × 0.1": {"wishart_scale": config.wishart_scale / 10},
        **{
            f"monthly_mortality × {factor:g}": {"monthly_mortality": factor * mortality}
            for factor in (0.8, 1.2)
        },
    }


def _without_each(fitted: SalmonFit, tables: Tables) -> dict[str, Callable[[], Variant]]:
    """Returns and catches make the life cycle, which cannot do without them."""

    def without_shares(fishery: str) -> Variant:
        def own(row: Record) -> bool:
            return bool(row["fishery"].casefold() == fishery.casefold())

        # With nothing to tell its units apart, they share one rate.
        shared = edited(
            tables, ["fisheries"], lambda r: {"harvest_rate": "shared"} if own(r) else {}
        )
        return Variant(tables=edited(shared, ["origin_shares"], lambda r: None if own(r) else {}))

    variants: dict[str, Callable[[], Variant]] = {
        f"Origins at {one.name}": partial(without_shares, one.name)
        for one in fitted.data.fisheries
        if one.shares
    }
    if fitted.config.fit_smolt_counts and np.isfinite(fitted.data.smolt_counts.value).any():
        variants[SMOLTS] = partial(Variant, {"fit_smolt_counts": False})
    return variants


def _predicted(fitted: SalmonFit, source: str, unit: str, year: int) -> float | None:
    return fitted.summary().median(INDICES[source], unit, year)


def _rescaled(_: SalmonFit, tables: Tables, factors: Factors) -> Tables:
    folded = {
        (source, series.casefold(), year): one for (source, series, year), one in factors.items()
    }

    def edit(column: str, source: str, row: Record) -> dict[str, float]:
        name = source_name(source, row["sea_age"]) if row["sea_age"] else source
        return scaled(
            row, column, folded.get((name, (row["unit"] or row["fishery"]).casefold(), row["year"]))
        )

    others = {"smolt_counts": ("smolts", SMOLTS), "sea_catches": ("catch", SEA_CATCHES)}
    for table, names in (BY_UNIT | others).items():
        tables = edited(tables, [table], partial(edit, *names))
    return tables


SCRUTINY = Scrutiny(
    keys=[
        Key("eggs", "Eggs", "Eggs"),
        Key("pfa", "PFA", "Fish"),
        Key("post_smolt_survival", "Post-smolt survival", "Share"),
        Key("proportion_maturing", "Proportion maturing", "Share"),
    ],
    priors=_priors,
    other_priors=_other_priors,
    without_each=_without_each,
    timeline=Timeline(
        last_year=peels.last_year,
        until=peels.until,
        blind=peels.blind,
        predicted=_predicted,
        predicted_from=list(INDICES.values()),
        leads=peels.leads,
        rescaled=_rescaled,
    ),
)
