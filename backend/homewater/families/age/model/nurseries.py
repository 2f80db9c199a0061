"""From eggs to age 1. Places are the first axis; years or draws the last.

Larvae drift to the nurseries, are thinned by crowding until September, and pass the autumn. Log
numbers at ages 0 and 1 are the coordinates.
"""

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor, placed
from homewater.families.age.inputs.nurseries import Grounds
from homewater.families.age.model.exchangeable import around_a_mean, around_their_average
from homewater.families.age.model.mortality import Fates
from homewater.families.distributions import Spread, normal


class Fecundity(NamedTuple):
    female_share: float
    log_intercept: float
    exponent: float

    def per_kg(self, kg: Array) -> Array:
        """Eggs for each kg of mature fish of this weight. The formula takes grams."""
        kg = np.maximum(kg, 1e-9)
        eggs = self.female_share * np.exp(self.log_intercept) * (1000 * kg) ** self.exponent
        return np.asarray(eggs / kg)


class Nurseries(NamedTuple):
    """Eggs, larvae and fish are thousands. Each stage is a median."""

    fecundity: Fecundity
    drift: Tensor  # by (area, nursery, ·)
    outside_larvae: Array  # by (nursery, 1)
    max_survival: Tensor  # by (nursery, ·)
    capacity: Tensor  # by (nursery, ·): of the whole surface
    autumn_survival: Array
    feeds: Array  # by (area, nursery): 1 where its fish go

    def larvae(self, eggs: Tensor) -> Tensor:
        return (eggs[:, None] * self.drift).sum(axis=0) + self.outside_larvae

    def age_0(self, larvae: Tensor) -> Tensor:
        """Beverton and Holt's curve."""
        uncrowded = self.max_survival * larvae
        return uncrowded / (1 + uncrowded / self.capacity)


def eggs(spawners: Tensor, year: Fates, nurseries: Nurseries) -> Tensor:
    each = year.spawning_weight * nurseries.fecundity.per_kg(year.weight)
    return spawners @ each if each.ndim == 1 else (spawners * each).sum(axis=-1)


def at_surveys(
    xp: ModuleType, juveniles: Tensor, feeds: Array, timing: float, f: Tensor, m: Tensor
) -> Tensor:
    """What the indices count, by (age, nursery, year). `f` is by (area, year, age from 1)."""
    if not timing:
        return juveniles
    deaths = feeds.T @ f[..., 0] + m[..., 0]
    return xp.stack([juveniles[0], juveniles[1] * xp.exp(-timing * deaths)])


# The SD of the mean over nurseries, and the guess of the SD among them.
SURVIVAL_SDS, CAPACITY_SDS = (1.0, 1.0), (1.5, 0.5)
AUTUMN_SD_GUESS = 0.15


def nurseries_of(
    grounds: Grounds, max_survival: Tensor, capacity: Tensor, recent: slice
) -> Nurseries:
    """With the mean drift and the recent autumns. `capacity` is per km², by (nursery, ·)."""
    settings = grounds.settings
    return Nurseries(
        Fecundity(settings.female_share, settings.log_fecundity, settings.fecundity_exponent),
        grounds.period.mean(axis=2, keepdims=True),
        grounds.outside_larvae[:, None],
        max_survival,
        capacity * grounds.surface[:, None],
        grounds.autumn_survival[recent].mean(keepdims=True),
        grounds.feeds,
    )


class Juveniles(NamedTuple):
    """Each by (nursery, year), unless it says otherwise."""

    eggs: Tensor  # by (area, year)
    larvae: Tensor
    numbers: Tensor  # by (age, nursery, year)
    max_survival: Tensor  # by nursery
    capacity: Tensor  # by nursery, per km²
    deviations: Tensor  # from the year before the first
    autumn: Spread
    log_density: Tensor  # without that of the deviations


class NurseryPrior:
    def __init__(self, grounds: Grounds, log_recruits: Array) -> None:
        """`log_recruits` is a guess by (area, year)."""
        self.grounds, settings = grounds, grounds.settings
        share = grounds.surface / (grounds.feeds.T @ grounds.feeds @ grounds.surface)
        self.guess = grounds.feeds.T @ log_recruits + np.log(share)[:, None]
        self._survivals = len(share) if settings.variation in ("R2", "R4") else 1
        self._capacities = len(share) if settings.variation in ("R3", "R4") else 1
        self._log_odds = np.log(settings.max_survival / (1 - settings.max_survival))

    def start(self) -> dict[str, Array]:
        grounds = self.grounds
        age_0 = np.pad(self.guess[:, 1:], ((0, 0), (0, 1)), "edge") - np.log(
            grounds.autumn_survival
        )
        density = age_0.mean(axis=1) - np.log(grounds.surface / 2)
        point = {
            "log_age_0": age_0,
            "log_age_1": self.guess,
            "max_survival": np.full(self._survivals, self._log_odds),
            "log_capacity": np.full(self._capacities, density.mean()),
        }
        if grounds.weights.any():
            point["drift"] = np.zeros(np.count_nonzero(grounds.weights))
        return point

    def recruits(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        """At age 1, by (area, year)."""
        return self.grounds.feeds @ xp.exp(point["log_age_1"])

    def juveniles(
        self, xp: ModuleType, point: Mapping[str, Tensor], spawners: Tensor, year: Fates
    ) -> Juveniles:
        grounds, settings, each = self.grounds, self.grounds.settings, np.ones(len(self.guess))
        max_survival = each / (1 + xp.exp(-point["max_survival"]))
        capacity = each * xp.exp(point["log_capacity"])
        drift, drift_prior = self._drift(xp, point)
        nurseries = nurseries_of(grounds, max_survival[:, None], capacity[:, None], slice(None))
        laid = eggs(spawners, year, nurseries)
        larvae = nurseries._replace(drift=drift).larvae(laid)

        log_age_0, log_age_1 = point["log_age_0"], point["log_age_1"]
        errors = log_age_1[:, 1:] - log_age_0[:, :-1] - np.log(grounds.autumn_survival[:-1])
        autumn = Spread((errors**2).sum(), self.guess[:, 1:].size, AUTUMN_SD_GUESS)
        log_density = (
            (
                normal(errors, 0, settings.autumn_sd)
                if settings.autumn_sd
                else autumn.log_density(xp)
            )
            + self._survival_prior(xp, point["max_survival"])
            + around_their_average(
                xp, point["log_capacity"], self._capacities, np.log(settings.capacity), CAPACITY_SDS
            )
            + drift_prior
        )
        # The first fish of age 1 settled before the series, and take its first larvae.
        expected = xp.log(nurseries.age_0(larvae))
        earlier = log_age_1[:, :1] - np.log(grounds.autumn_survival[0]) - expected[:, :1]
        return Juveniles(
            laid,
            larvae,
            xp.exp(xp.stack([log_age_0, log_age_1])),
            max_survival,
            capacity,
            xp.concatenate([earlier, log_age_0 - expected], axis=1),
            autumn,
            log_density,
        )

    def _survival_prior(self, xp: ModuleType, log_odds: Tensor) -> Tensor:
        if sd := self.grounds.settings.max_survival_sd:
            sds = sd, SURVIVAL_SDS[1]
            return around_a_mean(xp, log_odds, self._survivals, self._log_odds, sds)
        return around_their_average(xp, log_odds, self._survivals, self._log_odds, SURVIVAL_SDS)

    def _drift(self, xp: ModuleType, point: Mapping[str, Tensor]) -> tuple[Tensor, Tensor]:
        """Each coordinate is the log odds of settling against being lost, less the mean's."""
        mean, weights = self.grounds.drift, self.grounds.weights
        if not (free := weights > 0).any():
            return mean, 0
        change = placed(xp, point["drift"], free)
        drawn = (mean * free).sum(axis=1, keepdims=True)
        # What the estimated values and the eggs that are lost have between them.
        room = np.maximum(1 - mean.sum(axis=1, keepdims=True) + drawn, 1e-300)
        growth = (mean * free * xp.expm1(change)).sum(axis=1, keepdims=True) / room
        size = weights.sum(axis=1, keepdims=True) * room / np.maximum(drawn, 1e-300)
        log_density = (weights * change).sum() - (size * xp.log1p(growth)).sum()
        return mean * xp.exp(change) / (1 + growth * free), log_density
