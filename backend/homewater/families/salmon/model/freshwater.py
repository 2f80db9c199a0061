"""From eggs to smolts: survival with noise and optional crowding, and a split among smolt ages.

The last axis is always the unit, and the one before it the sea age or smolt age where there is one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.distributions import lognormal_sd, normal
from homewater.families.salmon.inputs.stock import Stock, early_level
from homewater.families.salmon.inputs.tables import SMOLT_AGES
from homewater.families.salmon.model.coordinates import Block, Coordinates

# Cohorts that were laid before the first year and reach its PFA or a later one.
EARLY_COHORTS = SMOLT_AGES + 2


@dataclass(frozen=True)
class Freshwater:
    """Egg-to-smolt parameters, by (cohort, unit)."""

    survival: Array
    crowding: Array  # per egg
    log_sd: Array

    def mapped(self, function: Callable[[Array], Array]) -> "Freshwater":
        return Freshwater(function(self.survival), function(self.crowding), function(self.log_sd))

    def smolts(self, xp: Any, eggs: Tensor, noise: Tensor) -> Tensor:
        """Of all ages, from a year's eggs. The noise is standard normal."""
        return self.expected(eggs) * self.luck(xp, noise)

    def expected(self, eggs: Tensor) -> Tensor:
        return self.survival * eggs / (1 + self.crowding * eggs)

    def luck(self, xp: Any, noise: Tensor) -> Tensor:
        return xp.exp(self.log_sd * noise - self.log_sd**2 / 2)


def egg_to_smolt(stock: Stock) -> Freshwater:
    """By (year, unit)."""
    biology, config = stock.data.biology, stock.config
    survival, capacity = biology.egg_to_smolt, biology.smolt_capacity
    crowding = np.zeros_like(survival)
    if config.density_dependence:
        eggs, counted = _guessed_eggs(stock)
        given, mean_eggs = np.isfinite(capacity), np.average(eggs, axis=0, weights=counted)
        crowding = np.where(given, survival / capacity, (config.compensation - 1) / mean_eggs)
        survival = np.where(given, survival, survival * config.compensation)
    return Freshwater(survival, crowding, lognormal_sd(biology.egg_to_smolt_cv))


def early_eggs(stock: Stock) -> Array:
    """By unit: the median of the cohorts before the first year."""
    given = stock.data.early_eggs
    return np.where(np.isnan(given), early_level(*_guessed_eggs(stock)), given)


def _guessed_eggs(stock: Stock) -> tuple[Array, Array]:
    """With the years and units whose returns were counted."""
    counted = ~np.isnan(stock.data.returns.value).all(axis=1)
    return eggs_laid(stock.guessed_spawners, stock.data.biology.eggs_per_spawner), counted


def eggs_laid(spawners: Tensor, eggs_per_spawner: Tensor) -> Tensor:
    return (spawners * eggs_per_spawner).sum(axis=-2)


def smolt_run(by_age: Tensor, cohorts: int) -> Tensor:
    """Smolts leaving each year, from smolts by (cohort, smolt age, unit).

    The first row is the first year that is complete, seven years after the first cohort.
    """
    years = cohorts - SMOLT_AGES + 1
    starts = range(SMOLT_AGES - 1, -1, -1)
    first, *others = (by_age[start : start + years, age] for age, start in enumerate(starts))
    return sum(others, first)


def smolts_to_come(by_age: Array) -> Array:
    """By (year, unit), from the last cohort's year on: the smolts of the eggs laid so far."""
    none_yet = np.zeros((SMOLT_AGES - 1, *by_age.shape[1:]))
    recent = np.concatenate([by_age[-EARLY_COHORTS:], none_yet])
    return np.asarray(smolt_run(recent, len(recent)))


def draw_smolt_ages(weights: Array, rng: np.random.Generator) -> Array:
    """Dirichlet splits for weights by (..., smolt age, unit), some of which are 0."""
    gammas = rng.gamma(weights)
    return np.asarray(gammas / gammas.sum(axis=-2, keepdims=True))


class Rivers:
    """Their part of the density. The noise's coordinates are standard normal, and not logs."""

    def __init__(self, stock: Stock) -> None:
        data = stock.data
        self.freshwater = egg_to_smolt(stock).mapped(by_cohort)
        self.age_weights = data.smolt_age_sample_size * by_cohort(data.biology.smolt_ages)
        early = np.tile(np.log(early_eggs(stock)), (EARLY_COHORTS, 1))
        positive = np.where(self.age_weights > 0, self.age_weights, 1)
        self.blocks = {
            "early_eggs": Block(early, lognormal_sd(data.early_eggs_cv)),
            "egg_to_smolt_noise": Block(np.zeros_like(self.freshwater.survival), 1.0),
            "smolt_age_weights": Block(
                np.log(positive), np.minimum(positive**-0.5, 1), self.age_weights > 0
            ),
        }

    def smolts_by_age(self, xp: Any, at: Coordinates, eggs: Tensor) -> tuple[Tensor, Tensor]:
        """By (cohort, smolt age, unit), with the log density of the priors."""
        early, noise, ages = self.blocks.values()
        eggs = xp.concatenate([early.fish(xp, at["early_eggs"]), eggs])
        total = self.freshwater.smolts(xp, eggs, noise.filled(xp, at["egg_to_smolt_noise"]))
        # Independent gammas, once divided by their sum, are the Dirichlet split of smolt ages.
        weights = ages.fish(xp, at["smolt_age_weights"])
        prior = (
            normal(at["egg_to_smolt_noise"], 0, 1)
            + normal(at["early_eggs"], early.centre, early.scale)
            + (self.age_weights[ages.open] * at["smolt_age_weights"]).sum()
            - weights.sum()
        )
        return weights * (total / weights.sum(axis=1))[:, None], prior


def by_cohort(by_year: Array) -> Array:
    """The early cohorts take the first year's biology."""
    return np.concatenate([np.repeat(by_year[:1], EARLY_COHORTS, axis=0), by_year])
