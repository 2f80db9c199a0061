"""The life cycle, written once for the fit, the simulator, the forecast and the reference points.

Age is the last axis of every array; any axes before it, such as draws, years or areas, broadcast.
`xp` is NumPy or `pytensor.tensor`. Numbers are thousands and weights kg, so biomass is in tonnes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.recruitment import Curve

TINY = 1e-12


class Biology(NamedTuple):
    """Each by age, or by (year, age)."""

    natural_mortality: Array
    maturity: Array
    stock_weight: Array
    catch_weight: Array
    landed_weight: Array  # kg landed for each fish caught
    f_before_spawning: Array
    m_before_spawning: Array

    def map(self, change: Callable[[Array], Array]) -> "Biology":
        return Biology(*map(change, self))


class Fates(NamedTuple):
    """What becomes of one fish that starts the year, by age."""

    survival: Tensor
    caught: Tensor
    spawning_weight: Tensor


def fates(xp: ModuleType, fishing: Tensor, biology: Biology) -> Fates:
    """The catch is Baranov's."""
    total = fishing + (biology.natural_mortality + TINY)
    survival = xp.exp(-total)
    mature = biology.maturity * biology.stock_weight
    spawning = mature * np.exp(-biology.m_before_spawning * biology.natural_mortality)
    if biology.f_before_spawning.any():
        spawning = spawning * xp.exp(-biology.f_before_spawning * fishing)
    return Fates(survival, fishing / total * (1 - survival), spawning)


@dataclass(frozen=True)
class Ages:
    first: int
    last: int
    plus_group: bool  # otherwise fish die after the last age

    @property
    def all(self) -> range:
        return range(self.first, self.last + 1)

    def label(self, age: int) -> str:
        return f"age {age}" + "+" * (self.plus_group and age == self.last)

    @cached_property
    def ageing(self) -> Array:
        """Where this year's survivors stand next year, by (age now, age then)."""
        matrix = np.eye(len(self.all), k=1)
        matrix[-1, -1] = self.plus_group
        return matrix


def survivors(numbers: Tensor, survival: Tensor, ages: Ages) -> Tensor:
    """Fish at the start of the next year, with no recruits yet."""
    return (numbers * survival) @ ages.ageing


def per_recruit(survival: Array, ages: Ages) -> Array:
    """Fish at each age for one recruit a year, once the stock is in equilibrium."""
    numbers = np.ones_like(survival)
    numbers[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
    if ages.plus_group:
        numbers[..., -1] /= 1 - survival[..., -1]
    return numbers


def total(numbers: Array, weight: Array) -> Array:
    return np.asarray(np.einsum("...a,...a->...", numbers, weight))


class Population(NamedTuple):
    """A stock on 1 January."""

    numbers: Array
    earlier_ssb: tuple[Array, ...]  # of the years whose offspring are yet to recruit, oldest first


class Luck(NamedTuple):
    """One year's process noise, as factors."""

    survival: Array  # by age
    recruitment: Array


def step(now: Population, year: Fates, curve: Curve, ages: Ages, luck: Luck) -> Population:
    numbers = survivors(now.numbers, year.survival, ages) * luck.survival
    # Recruits of age 0 are spawned in their own year, by the fish that have just survived.
    spawners = now.numbers if ages.first else numbers
    parents, *waiting = (*now.earlier_ssb, total(spawners, year.spawning_weight))
    numbers[..., 0] = curve.recruits(np, parents) * luck.recruitment
    return Population(numbers, tuple(waiting))


def recruitment_deviations(
    last: Array, sd: Array, correlation: Array, rng: np.random.Generator
) -> Iterator[Array]:
    """On the log scale, for the years after `last`: AR(1), with `sd` as its long-run SD."""
    while True:
        last = correlation * last + sd * np.sqrt(1 - correlation**2) * rng.normal(size=last.shape)
        yield last


def survival_luck(sd: float, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Lognormal, with a mean of 1."""
    return np.exp(sd * rng.normal(size=shape) - sd**2 / 2)
