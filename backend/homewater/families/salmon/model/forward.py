"""The life cycle run forwards, for the simulator and the projection.

Arrays may carry leading axes, such as one for posterior draws.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.tables import SMOLT_AGES
from homewater.families.salmon.model.freshwater import Freshwater, eggs_laid
from homewater.families.salmon.model.homewaters import spawners_of
from homewater.families.salmon.model.mortality import natural_survival

# Years from spawning: age 1 leaves after two, and is the PFA of the year after that.
SOONEST_PFA = 3

Fishery = TypeVar("Fishery")


@dataclass(frozen=True, eq=False)
class Population:
    """The fish alive after one year's spawning."""

    smolts: Array  # (year from this one, ..., unit): to come from the eggs laid so far
    non_maturing: Array  # (..., unit): last January's fish, less the catch taken of them so far
    delayed: Array  # (..., sea age, unit)

    @cached_property
    def has_delayed(self) -> Array:
        """By (sea age, unit)."""
        return np.asarray(self.delayed.any(axis=tuple(range(self.delayed.ndim - 2))))


@dataclass(frozen=True, eq=False)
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

    @cached_property
    def luck_in_rivers(self) -> Array:
        return np.asarray(self.freshwater.luck(np, self.egg_to_smolt_noise))


@dataclass(frozen=True)
class Recruits:
    """One year's PFA. Its two parts are worked out when they are first needed."""

    smolts: Array  # that left the year before
    now: Conditions

    @cached_property
    def _pfa(self) -> Array:
        return np.asarray(self.smolts * self.now.post_smolt_survival)

    @cached_property
    def maturing(self) -> Array:
        return np.asarray(self._pfa * self.now.proportion_maturing)

    @cached_property
    def non_maturing(self) -> Array:
        return np.asarray(self._pfa - self.maturing)


@dataclass(frozen=True)
class Outcome(Recruits):
    returns: Array
    spawners: Array

    @cached_property
    def eggs(self) -> Array:
        return np.asarray(eggs_laid(self.spawners, self.now.eggs_per_spawner))


# Years count from 0. The sea is given each year's recruits in turn, and gives that year's returns.
AtSea = Callable[[int, Recruits], Array]
# From a fishery, a year and the fish present, to those that escape.
Fishing = Callable[[Fishery, int, Array], Array]


def run_forward(
    population: Population,
    years: Sequence[Conditions],
    at_sea: AtSea,
    at_home: Fishing[str],
    mixed: Array | slice = slice(None),
) -> Iterator[Outcome]:
    """Only the `mixed` units may have delayed or stocked spawners. Few do, which saves work."""
    smolts, delayed = list(population.smolts[: len(years)]), population.delayed[..., mixed]
    smolts += [np.zeros_like(smolts[0]) for _ in years[len(smolts) :]]
    for year, now in enumerate(years):
        returns = at_sea(year, Recruits(smolts[year], now))
        survivors = at_home("homewater_catch", year, returns)
        if (now.post_return_survival != 1).any():
            survivors = survivors * now.post_return_survival
        escapement = at_home("supplementary_catch", year, survivors)
        late = at_home("delayed_catch", year, delayed)
        own, delaying = escapement[..., mixed], now.delayed_proportion[..., mixed]
        delayed = own * delaying
        spawners = escapement.copy("K") if escapement is returns else escapement
        spawners[..., mixed] = spawners_of(own, delaying, late, now.stocked[..., mixed])
        outcome = Outcome(smolts[year], now, returns, spawners)

        if pfa_years := range(year + SOONEST_PFA, len(years))[:SMOLT_AGES]:
            cohort = now.freshwater.expected(outcome.eggs) * now.luck_in_rivers
            for age, later in enumerate(pfa_years):
                leaving = cohort * now.smolt_ages[..., age, :]
                smolts[later] = np.add(leaving, smolts[later], out=leaving)
        yield outcome


def leg_by_leg(
    data: SalmonData, population: Population, years: int, fishing: Fishing[int]
) -> AtSea:
    """A sea whose fisheries, known by their positions, may take any part of the fish present."""

    def swim(fish: Array, sea_age: int, pfa_year: int) -> Array:
        months = np.zeros(len(data.units))
        for leg in data.legs:
            months = months + leg.months[sea_age]
            for index in leg.fisheries:
                year = pfa_year + data.fisheries[index].lag
                if data.fisheries[index].sea_age == sea_age and 0 <= year < years:
                    survival = natural_survival(months, data.monthly_mortality)
                    fish, months = fishing(index, year, fish * survival), 0 * months
        return np.asarray(fish * natural_survival(months, data.monthly_mortality))

    returning_2sw = [swim(population.non_maturing, 1, -1)]

    def returns(year: int, recruits: Recruits) -> Array:
        both = np.stack([swim(recruits.maturing, 0, year), returning_2sw.pop()], axis=-2)
        returning_2sw.append(swim(recruits.non_maturing, 1, year))
        return np.asfortranarray(both)

    return returns
