"""Simulate a stock with areas, nurseries and tags, and observe it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.example.simulate import (
    BURN_IN_YEARS,
    Simulated,
    Survey,
    World,
    alive_at,
    biology_rows,
    surveyed,
)
from homewater.families.age.inputs.nurseries import AUTUMN
from homewater.families.age.model.life_cycle import Luck, Population, step, total
from homewater.families.age.model.mortality import fates
from homewater.families.age.model.movement import Movement
from homewater.families.age.model.nurseries import Nurseries, at_surveys, eggs
from homewater.families.age.model.survival import survival_luck
from homewater.families.example import TruthRow
from homewater.families.movement import move_names
from homewater.formats.tables import Rows, tables_of
from homewater.inference.posterior import TOTAL


class Nursery(NamedTuple):
    name: str
    surface: float
    surveyed: Sequence[int]  # the years with an index


class Tagging(NamedTuple):
    years: Sequence[int]
    released: Mapping[int, int]  # by age, in each area and year
    reporting: Array  # by area


@dataclass(frozen=True)
class Space:
    """The world's `fishing` is by (area, year, age), and its curve is not used."""

    areas: Sequence[str]
    moves: Movement
    grounds: Sequence[Nursery]
    nurseries: Nurseries  # its drift is by year
    drift_years: range
    autumn_sd: float
    juvenile_sd: float
    area_surveys: Sequence[Survey]
    share_precision: float
    tagging: Tagging
    age_1_timing: float = 0


class History(NamedTuple):
    numbers: Array  # by (area, year, age)
    juveniles: Array  # by (age, nursery, year)


def simulate_space(world: World, space: Space, rng: np.random.Generator) -> Simulated:
    numbers, juveniles = _history(world, space, rng)
    years = range(world.first_year, world.first_year + numbers.shape[1])
    year = fates(np, world.fishing, world.biology)
    caught = numbers * year.caught
    tonnes = total(caught, world.biology.catch_weight)
    observed = caught.sum(axis=0) * rng.lognormal(0, world.catch_sd, caught.shape[1:])
    feeds, m = space.nurseries.feeds, world.biology.natural_mortality
    young = at_surveys(np, juveniles, feeds, space.age_1_timing, world.fishing, m)
    rows = biology_rows(world.ages, world.biology) | _nursery_rows(space, years, young, rng)
    autumn_rate = float(-np.log(space.nurseries.autumn_survival[0]) / AUTUMN)
    rows["natural_mortality"].insert(0, {"age": 0, "value": autumn_rate})
    laid = eggs(numbers, year, space.nurseries).mean(axis=1)
    rows |= {
        "areas": [
            {"area": area, "egg_share": round(float(share), 3)}
            for area, share in zip(space.areas, laid / laid.sum(), strict=True)
        ],
        "catch_numbers": [
            {"year": years[y], "age": world.ages.all[a], "value": float(observed[y, a])}
            for y, a in np.argwhere(observed > 0).tolist()
        ],
        "catch_shares": [
            {"year": one, "area": area, "value": float(share)}
            for one, true in zip(years, (tonnes / tonnes.sum(axis=0)).T, strict=True)
            for area, share in zip(
                space.areas, rng.dirichlet(space.share_precision * true), strict=True
            )
        ],
        **_index_rows(world, space, numbers, rng),
        **_tag_rows(world, space, rng),
    }

    core = np.isin(world.ages.all, world.fbar_ages)
    fbar, fish = world.fishing[..., core].mean(axis=2), numbers[..., core].sum(axis=2)
    series = {
        "ssb": total(numbers, year.spawning_weight),
        "recruitment": numbers[..., 0],
        "catch": tonnes,
    }
    series = {name: np.vstack([values, values.sum(axis=0)]) for name, values in series.items()}
    series["fbar"] = np.vstack([fbar, np.average(fbar, axis=0, weights=fish)])
    units = dict.fromkeys(series, (*space.areas, TOTAL))
    units["age_0"], series["age_0"] = tuple(one.name for one in space.grounds), juveniles[0]
    truth: list[TruthRow] = [
        (name, unit, one, float(value))
        for name, by_unit in series.items()
        for unit, values in zip(units[name], by_unit, strict=True)
        for one, value in zip(years, values, strict=True)
    ]
    moves = zip(move_names(space.areas), space.moves.matrix.ravel().tolist(), strict=True)
    return Simulated(tables_of(rows), truth + [("movement", name, None, p) for name, p in moves])


def _history(world: World, space: Space, rng: np.random.Generator) -> History:
    """After a burn-in at the first year's F."""
    nurseries, count = space.nurseries, world.fishing.shape[1]
    age_1 = nurseries.capacity * nurseries.autumn_survival
    now = Population(np.zeros((len(space.areas), 1, len(world.ages.all))), ())
    now.numbers[..., 0] = nurseries.feeds @ age_1
    numbers, juveniles = [], []
    for y in [*[0] * BURN_IN_YEARS, *range(count)]:
        year = fates(np, world.fishing[:, [y]], world.biology)
        larvae = nurseries._replace(drift=nurseries.drift[..., [y]]).larvae(
            eggs(now.numbers, year, nurseries)
        )
        age_0 = nurseries.age_0(larvae) * rng.lognormal(0, world.recruitment_sd, larvae.shape)
        numbers.append(now.numbers[:, 0])
        juveniles.append([age_0[:, 0], age_1[:, 0]])
        luck = Luck(
            survival_luck(world.survival_sd, now.numbers.shape, rng),
            rng.lognormal(0, space.autumn_sd, age_0.shape),
        )
        age_1 = age_0 * nurseries.autumn_survival * luck.recruitment
        now = step(now._replace(age_0=age_0), year, nurseries, world.ages, luck, space.moves)
    return History(np.stack(numbers[-count:], axis=1), np.stack(juveniles[-count:], axis=2))


def _nursery_rows(space: Space, years: range, juveniles: Array, rng: np.random.Generator) -> Rows:
    nurseries = space.nurseries
    indices = 0.01 * juveniles * rng.lognormal(0, space.juvenile_sd, juveniles.shape)
    rows: Rows = {"nurseries": [], "drift": [], "nursery_indices": []}
    for n, (name, surface, with_index) in enumerate(space.grounds):
        rows["nurseries"].append(
            {
                "nursery": name,
                "area": space.areas[int(nurseries.feeds[:, n].argmax())],
                "surface": surface,
                "outside_larvae": float(nurseries.outside_larvae[n, 0]),
            }
        )
        rows["drift"] += [
            {"year": year, "area": area, "nursery": name, "probability": float(p[year - years[0]])}
            for year in space.drift_years
            for area, p in zip(space.areas, nurseries.drift[:, n], strict=True)
        ]
        rows["nursery_indices"] += [
            {
                "nursery": name,
                "year": year,
                "age": age,
                "value": float(indices[age, n, year - years[0]]),
            }
            for year in with_index
            for age in (0, 1)
        ]
    return rows


def _index_rows(world: World, space: Space, numbers: Array, rng: np.random.Generator) -> Rows:
    surveys = [*world.surveys, *space.area_surveys]
    alive = {one.name: alive_at(one, world, numbers, world.fishing) for one in surveys}
    return {
        "fleets": [{"fleet": one.name, "start": one.timing, "end": one.timing} for one in surveys],
        "indices": [
            row
            for one in world.surveys
            for row in surveyed(world, one, alive[one.name].sum(axis=0), rng)
        ],
        "area_indices": [
            row | {"area": area}
            for one in space.area_surveys
            for area, fish in zip(space.areas, alive[one.name], strict=True)
            for row in surveyed(world, one, fish, rng)
        ],
    }


def _tag_rows(world: World, space: Space, rng: np.random.Generator) -> Rows:
    """Whole fish die, are caught and move by chance: the likelihood plays no part."""
    year, rows = fates(np, world.fishing, world.biology), Rows(releases=[], recoveries=[])
    for release_year in space.tagging.years:
        for home, area in enumerate(space.areas):
            for age, released in space.tagging.released.items():
                cohort: dict[str, Any] = {
                    "release_year": release_year,
                    "release_area": area,
                    "release_age": age,
                }
                rows["releases"].append(cohort | {"released": released})
                alive = released * (np.arange(len(space.areas)) == home)
                for y in range(release_year - world.first_year, world.fishing.shape[1]):
                    a = age + y + world.first_year - release_year - world.ages.first
                    a = min(a, len(world.ages.all) - 1) if world.ages.plus_group else a
                    if a >= len(world.ages.all):
                        break
                    seen, left = (
                        year.caught[:, y, a] * space.tagging.reporting,
                        year.survival[:, y, a],
                    )
                    found, left, _ = rng.multinomial(
                        alive, np.array([seen, left, 1 - seen - left]).T
                    ).T
                    alive = rng.multinomial(left, space.moves.matrix).sum(axis=0)
                    rows["recoveries"] += [
                        cohort
                        | {
                            "recovery_year": world.first_year + y,
                            "recovery_area": where,
                            "recovered": n,
                        }
                        for where, n in zip(space.areas, found.tolist(), strict=True)
                    ]
    return rows
