"""From eggs to smolts: survival with noise and optional crowding, and a split among smolt ages.

The last axis is always the unit, and the one before it the sea age or smolt age where there is one.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.distributions import lognormal_sd, normal
from homewater.families.salmon.inputs.stock import Stock, early_level
from homewater.families.salmon.inputs.tables import SMOLT_AGES
from homewater.families.salmon.model.coordinates import Block, Coordinates

# Cohorts that were laid before the first year and reach its PFA or a later one.
EARLY_COHORTS = SMOLT_AGES + 2
# Of the prior on an estimated survival: within twelve times the stated one, nine times in ten.
FACTOR_LOG_SD = 1.5
RARE_WEIGHT, RARE_TAIL = 1, 0.2  # an age is rare if the sample would hold less than one such smolt
SHARPNESS = 3  # of the bend that keeps post-smolt survival below 1


@dataclass(frozen=True)
class Freshwater:
    """Egg-to-smolt parameters, by (cohort, unit)."""

    survival: Array
    crowding: Array  # per egg
    log_sd: Array
    has_capacity: Array  # 1 where the crowding comes from a stated capacity, and else 0

    def mapped(self, function: Callable[[Array], Array]) -> "Freshwater":
        return Freshwater(*(function(getattr(self, one.name)) for one in fields(self)))

    def times(self, factor: Tensor) -> "Freshwater":
        """With that many times the survival. A stated capacity stays as it is."""
        crowding = self.crowding * (1 + self.has_capacity * (factor - 1))
        return replace(self, survival=self.survival * factor, crowding=crowding)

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
    crowding, given = np.zeros_like(survival), np.isfinite(capacity)
    if config.density_dependence:
        eggs, counted = _guessed_eggs(stock)
        mean_eggs = np.average(eggs, axis=0, weights=counted)
        crowding = np.where(given, survival / capacity, (config.compensation - 1) / mean_eggs)
        survival = np.where(given, survival, survival * config.compensation)
    return Freshwater(survival, crowding, lognormal_sd(biology.egg_to_smolt_cv), 1.0 * given)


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


class Reared(NamedTuple):
    by_age: Tensor  # smolts by (cohort, smolt age, unit), from the early cohorts on
    unbent: Tensor  # smolts by (year, unit), as the coordinates alone would have them
    noise: Tensor  # (cohort, unit)
    log_density: Tensor  # of the priors, with the Jacobian of the bend


class Rivers:
    """Their part of the density. The noise's coordinates are in SDs, and not logs."""

    def __init__(self, stock: Stock) -> None:
        data = stock.data
        self.freshwater = egg_to_smolt(stock).mapped(by_cohort)
        self.age_weights = data.smolt_age_sample_size * by_cohort(data.biology.smolt_ages)
        early = np.tile(np.log(early_eggs(stock)), (EARLY_COHORTS, 1))
        positive = np.where(self.age_weights > 0, self.age_weights, 1)
        self._shape = len(data.years), len(data.units)
        self._year_weights = smolt_run(self.age_weights, len(data.years) + SMOLT_AGES)[:-1]
        self.counts = data.smolt_counts.value
        self.counted = (self.counts > 0).any(axis=0) & stock.config.estimate_egg_to_smolt
        self._held = _held_by_counts(stock, self.freshwater.log_sd)
        self._usual: Array | None = None  # the log of each cohort's expected smolts, at the centre
        self.blocks = {
            "early_eggs": Block(early, lognormal_sd(data.early_eggs_cv)),
            "egg_to_smolt_noise": Block(np.zeros_like(self.freshwater.survival), 1.0),
            "smolt_age_weights": Block(
                np.log(positive), np.minimum(positive**-0.5, 1), self.age_weights > 0
            ),
            "egg_to_smolt_factor": Block(np.zeros(len(data.units)), 0.1, self.counted),
        }

    def centre_on_counts(self, at: Coordinates, eggs: Array, smolts: Array) -> None:
        """From the centre under the stated survival. The factor's prior stays centred on that."""
        block = self.blocks["egg_to_smolt_factor"]
        block.centre = np.nanmean(np.log(self.counts / smolts)[:, self.counted], axis=0)
        freshwater, eggs = self._cohorts(np, {**at, "egg_to_smolt_factor": block.centre}, eggs)
        self._usual = np.log(freshwater.smolts(np, eggs, 0))

    def factor(self, xp: Any, at: Coordinates) -> Tensor:
        """By unit: its survival over the stated one."""
        return xp.exp(self.blocks["egg_to_smolt_factor"].filled(xp, at["egg_to_smolt_factor"]))

    def log_weights(self, xp: Any, at: Coordinates) -> tuple[Tensor, Tensor]:
        """Of the smolt ages, with the log Jacobian.

        A rare age's log weight has a long, straight tail, on which a chain's tuning can fail and
        leave it frozen. Its coordinate is drawn in there.
        """
        logs = at["smolt_age_weights"]
        if not (rare := self.age_weights[self.age_weights > 0] < RARE_WEIGHT).any():
            return logs, 0
        tail = RARE_TAIL * rare * xp.exp(-xp.where(rare, logs, 0))
        return logs - tail, xp.log1p(tail).sum()

    def reared(self, xp: Any, at: Coordinates, eggs: Tensor, pfa: Tensor) -> Reared:
        early, _, ages, _ = self.blocks.values()
        freshwater, eggs = self._cohorts(xp, at, eggs)
        noise = self.blocks["egg_to_smolt_noise"].filled(xp, at["egg_to_smolt_noise"])
        if self._usual is not None:
            # Where smolts were counted, more eggs must mean worse luck. The coordinates take that
            # in, so that eggs and survival can move without them.
            rise = xp.log(freshwater.smolts(xp, eggs, 0)) - self._usual
            noise = noise - rise * (self._held / freshwater.log_sd)
        # Independent gammas, once divided by their sum, are the Dirichlet split of smolt ages.
        log_weights, log_slope = self.log_weights(xp, at)
        weights, total = ages.fish(xp, log_weights), freshwater.smolts(xp, eggs, noise)
        by_age = weights * (total / weights.sum(axis=1))[:, None]

        unbent = smolt_run(by_age, self._shape[0] + SMOLT_AGES)
        of_year = _log_surplus(xp, pfa / unbent[:-1])
        by_age = by_age * _by_cohort_and_age(xp, xp.exp(of_year), 1.0, self._shape)
        of_cohort = xp.log(by_age.sum(axis=1) / total)
        noise = noise + of_cohort / freshwater.log_sd
        log_density = (
            normal(noise, 0, 1)
            + normal(at.get("egg_to_smolt_factor", np.zeros(0)), 0, FACTOR_LOG_SD)
            + normal(at["early_eggs"], early.centre, early.scale)
            + (self.age_weights[ages.open] * log_weights).sum()
            - weights.sum()
            + log_slope
            # The bend changes each weight by its year's factor over its cohort's, and has a slope.
            + (of_year * (self._year_weights - SHARPNESS)).sum()
            - (of_cohort * self.age_weights.sum(axis=1)).sum()
        )
        return Reared(by_age, unbent, noise, log_density)

    def _cohorts(self, xp: Any, at: Coordinates, eggs: Tensor) -> tuple[Freshwater, Tensor]:
        """With the early ones."""
        eggs = xp.concatenate([self.blocks["early_eggs"].fish(xp, at["early_eggs"]), eggs])
        if not self.counted.any():
            return self.freshwater, eggs
        return self.freshwater.times(self.factor(xp, at)), eggs


def _log_surplus(xp: Any, survival: Tensor) -> Tensor:
    """The log of the factor that bends a year's smolts to above its PFA.

    A survival of 1 would be a wall, at which chains diverge and stick. This puts it at infinity,
    and leaves a low survival almost as it is.
    """
    return xp.log1p(survival**SHARPNESS) / SHARPNESS


def _by_cohort_and_age(xp: Any, by_year: Tensor, beyond: float, shape: tuple[int, ...]) -> Tensor:
    """From values by smolt year, from the one before the first."""
    years, units = shape
    before, after = (np.full((count, units), beyond) for count in (SMOLT_AGES - 1, EARLY_COHORTS))
    rows = np.add.outer(np.arange(years + EARLY_COHORTS), np.arange(SMOLT_AGES))
    return xp.concatenate([before, by_year, after])[rows]


def _held_by_counts(stock: Stock, log_sd: Array) -> Array:
    """By (cohort, unit), from 0 to 1: how far the counts decide its smolts."""
    counts, ages = stock.data.smolt_counts, by_cohort(stock.data.biology.smolt_ages)
    precision = np.where(counts.value > 0, counts.log_sd**-2.0, 0)
    own = (ages * _by_cohort_and_age(np, precision, 0.0, precision[1:].shape)).sum(axis=1)
    return np.asarray(own / (own + log_sd**-2.0))


def by_cohort(by_year: Array) -> Array:
    """The early cohorts take the first year's biology."""
    return np.concatenate([np.repeat(by_year[:1], EARLY_COHORTS, axis=0), by_year])
