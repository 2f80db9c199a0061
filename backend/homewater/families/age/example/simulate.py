"""Simulate a stock forwards, and observe it as a fishery and its surveys would."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import fates, per_recruit
from homewater.families.age.model.recruitment import Curve, recruitment_deviations
from homewater.families.age.model.survival import survival_luck
from homewater.families.example import TruthRow, yearly_truth
from homewater.formats.tables import Rows, Tables, tables_of

BURN_IN_YEARS = 40


class Survey(NamedTuple):
    name: str
    years: Sequence[int]  # may run one past the catch
    timing: float
    log_sd: Array | float  # by age of its catchability
    catchability: dict[int, float] | float  # by age, or one for an index of biomass
    correlation: float = 0  # of the errors at neighbouring ages
    least_seen: float = 0  # a smaller value is recorded as 0
    sd_factors: Array | None = None  # by year of the survey; with these it reports its CVs


@dataclass(frozen=True)
class World:
    first_year: int
    ages: Ages
    biology: Biology  # by age
    fishing: Array  # F by (year, age)
    fbar_ages: range
    curve: Curve
    recruitment_sd: float
    recruitment_correlation: float
    survival_sd: Array | float  # by the age that the fish reach
    catch_sd: Array  # by age
    surveys: Sequence[Survey]
    catch_correlation: float = 0  # of the errors at neighbouring ages
    recruits_walk: bool = False  # each year's deviation from the curve adds to the last


class Simulated(NamedTuple):
    tables: Tables
    truth: Sequence[TruthRow]


def simulate(world: World, rng: np.random.Generator) -> Simulated:
    years = range(world.first_year, world.first_year + len(world.fishing))
    numbers = _numbers(world, rng)
    fishing = np.vstack([world.fishing, world.fishing[-1]])
    each = fates(np, fishing, world.biology)
    caught = (numbers * each.caught)[:-1]
    observed = caught * np.exp(world.catch_sd * _errors(caught.shape, world.catch_correlation, rng))
    rows: Rows = {
        "catch_numbers": [
            {"year": year, "age": age, "value": float(observed[y, a])}
            for y, year in enumerate(years)
            for a, age in enumerate(world.ages.all)
        ],
        "indices": [
            row
            for one in world.surveys
            for row in surveyed(world, one, alive_at(one, world, numbers, fishing), rng)
        ],
        "fleets": [
            {"fleet": one.name, "start": one.timing, "end": one.timing} for one in world.surveys
        ],
    }
    for row, survey in zip(rows["fleets"], world.surveys, strict=True):
        row["measures"] = None if isinstance(survey.catchability, dict) else "biomass"
    if cvs := [row for one in world.surveys for row in _cv_rows(one)]:
        rows["observation_errors"] = cvs
    series = {
        "ssb": total(numbers, each.spawning_weight),
        "recruitment": numbers[:, 0],
        "fbar": world.fishing[:, np.isin(world.ages.all, world.fbar_ages)].mean(axis=1),
        "catch": total(caught, world.biology.catch_weight),
    }
    return Simulated(
        tables_of(rows | biology_rows(world.ages, world.biology)),
        yearly_truth(series, world.first_year),
    )


def _numbers(world: World, rng: np.random.Generator) -> Array:
    """By (year, age), to the year after the last catch. The stock starts settled at its first F."""
    first = fates(np, world.fishing[0], world.biology)
    settled = per_recruit(first.survival, world.ages)
    numbers = settled * world.curve.equilibrium(total(settled, first.spawning_weight))
    now = Population(
        numbers, (total(numbers, first.spawning_weight),) * max(world.ages.first - 1, 0)
    )
    noise = map(np.array, (0.0, world.recruitment_sd, world.recruitment_correlation))
    deviations = recruitment_deviations(next(noise), next(noise), next(noise), rng)
    if world.recruits_walk:
        deviations = accumulate(deviations)
    history = []
    for fishing in [*[world.fishing[0]] * BURN_IN_YEARS, *world.fishing]:
        luck = Luck(survival_luck(world.survival_sd, numbers.shape, rng), np.exp(next(deviations)))
        now = step(now, fates(np, fishing, world.biology), world.curve, world.ages, luck)
        history.append(now.numbers)
    return np.array(history[BURN_IN_YEARS - 1 :])


def alive_at(survey: Survey, world: World, numbers: Array, fishing: Array) -> Array:
    return np.asarray(
        numbers * np.exp(-survey.timing * (fishing + world.biology.natural_mortality))
    )


def surveyed(
    world: World, survey: Survey, alive: Array, rng: np.random.Generator
) -> list[dict[str, Any]]:
    expected: dict[int | None, Array]
    if isinstance(survey.catchability, dict):
        expected = {
            age: q * alive[:, age - world.ages.first] for age, q in survey.catchability.items()
        }
    else:
        expected = {None: survey.catchability * total(alive, world.biology.stock_weight)}
    sds = _sds(survey)
    errors = sds * _errors(sds.shape, survey.correlation, rng)
    found = {
        (year, age): float(values[year - world.first_year] * math.exp(errors[y, a]))
        for y, year in enumerate(survey.years)
        for a, (age, values) in enumerate(expected.items())
    }
    return [
        {
            "fleet": survey.name,
            "year": year,
            "age": age,
            "value": value if value >= survey.least_seen else 0.0,
        }
        for (year, age), value in found.items()
    ]


def _errors(shape: tuple[int, ...], correlation: float, rng: np.random.Generator) -> Array:
    """Standard normal by (year, age), and AR(1) over the ages."""
    errors = rng.normal(size=shape)
    for age in range(1, shape[1]):
        new = math.sqrt(1 - correlation**2) * errors[:, age]
        errors[:, age] = correlation * errors[:, age - 1] + new
    return errors


def _ages(survey: Survey) -> Sequence[int | None]:
    return list(survey.catchability) if isinstance(survey.catchability, dict) else [None]


def _sds(survey: Survey) -> Array:
    """By (year, age) of the survey."""
    by_year = np.ones(len(survey.years)) if survey.sd_factors is None else survey.sd_factors
    return np.outer(by_year, np.broadcast_to(survey.log_sd, len(_ages(survey))))


def _cv_rows(survey: Survey) -> Iterator[dict[str, Any]]:
    if survey.sd_factors is not None:
        for year, sds in zip(survey.years, _sds(survey), strict=True):
            for age, cv in zip(_ages(survey), np.sqrt(np.expm1(sds**2)).tolist(), strict=True):
                yield {"fleet": survey.name, "year": year, "age": age, "cv": cv}


def biology_rows(ages: Ages, biology: Biology) -> Rows:
    by_age = {
        "catch_weights": biology.catch_weight,
        "landed_fraction": biology.landed_weight / biology.catch_weight,
        "stock_weights": biology.stock_weight,
        "natural_mortality": biology.natural_mortality,
        "maturity": biology.maturity,
        "f_before_spawning": biology.f_before_spawning,
        "m_before_spawning": biology.m_before_spawning,
    }
    return {
        name: [{"age": age, "value": float(v)} for age, v in zip(ages.all, values, strict=True)]
        for name, values in by_age.items()
    }
