"""How the shared diagnostics and studies apply to an age-structured stock."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from homewater.families.age.config.fit import ESTIMATED, MOST_SURVIVAL_SD, AgeConfig
from homewater.families.age.inputs.fitted_series import CATCH, wholes
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.inputs.tables import NUMBERS
from homewater.families.age.model.fishing import STEP_SD_GUESS
from homewater.families.age.model.observations import CATCH_SD_GUESS, INDEX_SD_GUESS, nursery_source
from homewater.families.age.model.recruiting import RECRUITMENT_SD_GUESS
from homewater.families.age.model.recruitment import COMPENSATION_SD, STEEPNESS
from homewater.families.age.model.sds import LEAST, WIDE
from homewater.families.age.model.survival import SURVIVAL_SD_GUESS
from homewater.families.age.results import peels
from homewater.families.age.results.report import AgeFit
from homewater.families.distributions import PRIOR_FREEDOM
from homewater.families.scrutiny import (
    Changes,
    Factors,
    Key,
    Prior,
    Quantiles,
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

INDICES = ["indices", "area_indices"]


def _priors(fitted: AgeFit) -> list[Prior]:
    def spread(guess: float, least: float = LEAST) -> Quantiles:
        if fitted.config.priors == "wide":
            return lambda p: least + lognormal_prior(np.log(guess), WIDE)(p)
        return narrow(guess)

    def narrow(guess: float) -> Quantiles:
        return sd_prior(PRIOR_FREEDOM, PRIOR_FREEDOM * guess**2)

    walk = bool(fitted.summary().of("recruitment_step_sd", TOTAL))
    steepness = fitted.config.steepness or STEEPNESS
    odds = lognormal_prior(np.log(steepness / (1 - steepness)), COMPENSATION_SD)
    known = {
        "steepness": lambda p: odds(p) / (1 + odds(p)),
        "recruitment_step_sd" if walk else "recruitment_sd": spread(RECRUITMENT_SD_GUESS),
        "survival_sd": spread(SURVIVAL_SD_GUESS),
        "f_step_sd": spread(STEP_SD_GUESS, 0),
        "area_step_sd": narrow(STEP_SD_GUESS),
        "mortality_scale": lognormal_prior(0, fitted.config.mortality_scale_sd or 1),
    }
    priors = []
    for row in fitted.summary().rows:
        if row.quantity == "observation_sd":
            guess = CATCH_SD_GUESS if row.unit.startswith(f"{CATCH}@") else INDEX_SD_GUESS
            # One guess serves every fleet, and is only meant to keep an SD from 0.
            priors.append(Prior(row.quantity, row.unit, spread(guess), informative=False))
        elif row.quantity in known:
            priors.append(Prior(row.quantity, row.unit, known[row.quantity]))
    uniform = Prior("recruitment_correlation", TOTAL, lambda p: 2 * p - 1, False)
    return priors if walk else [*priors, uniform]


def _other_priors(fitted: AgeFit) -> dict[str, Changes]:
    config, changes = fitted.config, dict[str, Changes]()
    if any(row.quantity == "steepness" for row in fitted.summary().rows):
        for factor in (0.8, 1.2):
            steepness = _within_bounds("steepness", factor * (config.steepness or STEEPNESS))
            changes[f"steepness = {steepness:.3g}"] = {"steepness": steepness}
    if config.survival_sd == ESTIMATED:
        other = "narrow" if config.priors == "wide" else "wide"
        changes[f"priors = {other}"] = {"priors": other}
    elif config.survival_sd:
        for value in (config.survival_sd / 2, min(2 * config.survival_sd, MOST_SURVIVAL_SD)):
            changes[f"survival_sd = {value:.3g}"] = {"survival_sd": value}
    for factor in (0.5, 2) if config.mortality_scale_sd else ():
        value = _within_bounds("mortality_scale_sd", factor * (config.mortality_scale_sd or 0))
        changes[f"mortality_scale_sd = {value:.3g}"] = {"mortality_scale_sd": value}
    return changes


def _within_bounds(setting: str, value: float) -> float:
    least, most = AgeConfig.model_fields[setting].metadata
    return float(np.clip(value, least.ge, most.le))


def _without_each(fitted: AgeFit, _: Tables) -> dict[str, Callable[[], Variant]]:
    stock = stock_of(fitted.data, fitted.config)
    fleets = list(dict.fromkeys(one.fleet for one in stock.series if one.fleet))
    changes: dict[str, Changes] = {
        name: {"fleets": _off_with_parts(name, fitted)} for name in fleets if len(fleets) > 1
    }
    if stock.tags:
        changes["Tags"] = {"tags": {"use": False}}
    return {name: partial(Variant, one) for name, one in changes.items()}


def _off_with_parts(name: str, fitted: AgeFit) -> Changes:
    """Otherwise its parts would be fitted in its place."""
    given = fitted.data.fleets
    names = [name, *(one.name for one in given if name in wholes(one, given))]
    return dict(item for one in names for item in switched_off(one, fitted.config.fleets).items())


def _predicted(fitted: AgeFit, source: str, series: str, year: int) -> float | None:
    return fitted.summary().median("fitted", f"{source}@{series}", year)


def _rescaled(_: AgeFit, tables: Tables, factors: Factors) -> Tables:
    """A series may gather several rows: landings and discards, or the ages of a plus group."""
    by_age: dict[tuple[str, int], dict[int, float]] = {}
    for (source, series, year), factor in factors.items():
        first = re.match(r"ages? (\d+)", series)
        by_age.setdefault((source.casefold(), year), {})[int(first[1]) if first else -1] = factor
    oldest = {
        source: max(max(ages) for (s, _), ages in by_age.items() if s == source)
        for source, _ in by_age
    }

    def of(source: str, row: Record) -> dict[str, float]:
        age = -1 if row["age"] is None else min(row["age"], oldest.get(source.casefold(), 0))
        return scaled(row, "value", by_age.get((source.casefold(), row["year"]), {}).get(age))

    def nursery(row: Record) -> dict[str, float]:
        return scaled(
            row, "value", factors.get((nursery_source(row["age"]), row["nursery"], row["year"]))
        )

    tables = edited(tables, NUMBERS, partial(of, CATCH))
    tables = edited(
        tables, INDICES, lambda r: of("@".join(filter(None, [r["fleet"], r["area"]])), r)
    )
    return edited(tables, ["nursery_indices"], nursery)


SCRUTINY = Scrutiny(
    keys=[
        Key("ssb", "SSB", "Tonnes"),
        Key("fbar", "F", "F, per year"),
        Key("recruitment", "Recruitment", "Thousands"),
    ],
    priors=_priors,
    other_priors=_other_priors,
    without_each=_without_each,
    timeline=Timeline(
        last_year=lambda fitted: fitted.summary().of("fbar", TOTAL)[-1].year,
        until=peels.until,
        blind=partial(peels.until, unseen=1),
        predicted=_predicted,
        predicted_from=["fitted"],
        leads=peels.leads,
        rescaled=_rescaled,
    ),
)
