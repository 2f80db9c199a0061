"""The life cycle run forwards, for the simulator and the projection.

Arrays may carry leading axes, such as one for posterior draws.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon import dynamics
from homewater.families.salmon.data import SalmonData
from homewater.families.salmon.prepare import Freshwater
from homewater.families.salmon.tables import SMOLT_AGES


@dataclass(frozen=True)
class Population:
    """The fish alive after one year's spawning."""

    smolts: Array  # (year from this one, ..., unit): to come from the eggs laid so far
    non_maturing: Array  # (..., unit): last January's fish, less the catch taken of them so far
    delayed: Array  # (..., sea age, unit)


@dataclass(frozen=True)
class Conditions:
    """Everything about one year but the fishing."""

    post_smolt_survival: Array
    proportion_maturing: Array
    freshwater: Freshwater
    egg_to_smolt_noise: Array
    smolt_ages: Array  # (..., smolt age, unit)
    eggs_per_spawner: Array  # (sea age, unit), as are the rest
    delayed_proportion: Array
    post_return_survival: Array
    stocked: Array


class Fishing(Protocol):
    """Gives catches of no more than the fish present. Years count from 0."""

    def at_sea(self, fishery: int, year: int, present: Array) -> Array | float: ...

    def at_home(self, kind: str, year: int, present: Array) -> Array | float: ...


@dataclass(frozen=True)
class Outcome:
    smolts: Array  # that left the year before, and make this year's PFA
    pfa: Array
    returns: Array
    spawners: Array
    eggs: Array


def run_forward(
    data: SalmonData, population: Population, years: Iterable[Conditions], fishing: Fishing
) -> Iterator[Outcome]:
    smolts, delayed = list(population.smolts), population.delayed
    returning_2sw = _swim(data, population.non_maturing, 1, -1, fishing)
    for year, now in enumerate(years):
        pfa = smolts[year] * now.post_smolt_survival
        returning_1sw = _swim(data, pfa * now.proportion_maturing, 0, year, fishing)
        returns = np.stack([returning_1sw, returning_2sw], axis=-2)
        returning_2sw = _swim(data, pfa * (1 - now.proportion_maturing), 1, year, fishing)

        in_river = returns - fishing.at_home("homewater_catch", year, returns)
        survivors = in_river * now.post_return_survival
        escapement = survivors - fishing.at_home("supplementary_catch", year, survivors)
        late = delayed - fishing.at_home("delayed_catch", year, delayed)
        delayed = escapement * now.delayed_proportion
        spawners = dynamics.spawners(escapement, now.delayed_proportion, late, now.stocked)
        eggs = dynamics.eggs_laid(spawners, now.eggs_per_spawner)

        river = now.freshwater
        with np.errstate(divide="ignore"):  # no eggs give no smolts
            cohort = dynamics.cohort_smolts(
                np, eggs, river.survival, river.crowding, river.log_sd, now.egg_to_smolt_noise
            )
        smolts.append(np.zeros_like(cohort))
        for age in range(SMOLT_AGES):
            # Age 1 leaves two years after spawning, and is the PFA of the year after that.
            smolts[year + age + 3] = smolts[year + age + 3] + cohort * now.smolt_ages[..., age, :]
        yield Outcome(smolts[year], pfa, returns, spawners, eggs)


def _swim(data: SalmonData, fish: Array, sea_age: int, pfa_year: int, fishing: Fishing) -> Array:
    for leg in data.legs:
        fish = fish * dynamics.natural_survival(leg.months[sea_age], data.monthly_mortality)
        for index in leg.fisheries:
            fishery = data.fisheries[index]
            if fishery.sea_age == sea_age and pfa_year + fishery.lag >= 0:
                fish = fish - fishing.at_sea(index, pfa_year + fishery.lag, fish)
    return fish


def draw_smolt_ages(weights: Array, rng: np.random.Generator) -> Array:
    """Dirichlet splits for weights by (..., smolt age, unit), some of which are 0."""
    gammas = rng.gamma(weights)
    return np.asarray(gammas / gammas.sum(axis=-2, keepdims=True))
