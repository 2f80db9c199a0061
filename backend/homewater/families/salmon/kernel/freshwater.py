"""From eggs to smolts."""

from typing import NamedTuple

from homewater.arrays import Array
from homewater.families.salmon.backward import BackwardModel
from homewater.families.salmon.dynamics import EARLY_COHORTS
from homewater.families.salmon.kernel.terms import Counts, lognormal, pack_counts
from homewater.families.salmon.tables import SMOLT_AGES
from homewater.inference.kernels import compiled


class Freshwater(NamedTuple):
    """By cohort first and unit last."""

    early_eggs: Array  # positions in `fish`, as are the next two
    noise: Array
    weights: Array
    survival: Array
    crowding: Array
    counts: Counts


def pack(model: BackwardModel, positions: dict[str, Array]) -> Freshwater:
    return Freshwater(
        early_eggs=positions["early_eggs"],
        noise=positions["egg_to_smolt_noise"],
        weights=positions["smolt_age_weights"],
        survival=model.freshwater.survival,
        crowding=model.freshwater.crowding,
        counts=pack_counts(model.data.smolt_counts),
    )


@compiled
def states(fish: Array, fresh: Freshwater, eggs: Array, smolts: Array) -> None:
    for cohort in range(len(fresh.noise)):
        for unit in range(eggs.shape[1]):
            _, produced, weight = _cohort(fish, fresh, eggs, cohort, unit)
            for age in range(SMOLT_AGES):
                year = cohort + age + 1 - SMOLT_AGES
                if 0 <= year < len(smolts):
                    smolts[year, unit] += produced / weight * fish[fresh.weights[cohort, age, unit]]


@compiled
def states_gradient(
    fish: Array,
    d_fish: Array,
    fresh: Freshwater,
    eggs: Array,
    d_eggs: Array,
    smolts: Array,
    d_smolts: Array,
) -> float:
    total, counts = 0.0, fresh.counts
    for year in range(len(smolts)):
        for unit in range(eggs.shape[1]):
            cell = (year, unit)
            term, d_counted = lognormal(
                smolts[cell], counts.log_value[cell], counts.precision[cell]
            )
            total += term
            d_smolts[cell] += d_counted
    for cohort in range(len(fresh.noise)):
        for unit in range(eggs.shape[1]):
            laid, produced, weight = _cohort(fish, fresh, eggs, cohort, unit)
            per_weight, d_log_produced = produced / weight, 0.0
            for age in range(SMOLT_AGES):
                year, position = cohort + age + 1 - SMOLT_AGES, fresh.weights[cohort, age, unit]
                if 0 <= year < len(smolts):
                    d_fish[position] += d_smolts[year, unit] * per_weight
                    d_log_produced += d_smolts[year, unit] * per_weight * fish[position]
            for age in range(SMOLT_AGES):
                d_fish[fresh.weights[cohort, age, unit]] -= d_log_produced / weight
            d_fish[fresh.noise[cohort, unit]] += d_log_produced / fish[fresh.noise[cohort, unit]]
            d_laid = d_log_produced / (laid * (1 + fresh.crowding[cohort, unit] * laid))
            if cohort < EARLY_COHORTS:
                d_fish[fresh.early_eggs[cohort, unit]] += d_laid
            else:
                d_eggs[cohort - EARLY_COHORTS, unit] = d_laid
    return total


@compiled
def _cohort(
    fish: Array, fresh: Freshwater, eggs: Array, cohort: int, unit: int
) -> tuple[float, float, float]:
    """Its eggs, its smolts of all ages, and the sum of its smolt-age weights."""
    early = cohort < EARLY_COHORTS
    laid = fish[fresh.early_eggs[cohort, unit]] if early else eggs[cohort - EARLY_COHORTS, unit]
    mean = fresh.survival[cohort, unit] * laid / (1 + fresh.crowding[cohort, unit] * laid)
    weight = 0.0
    for age in range(SMOLT_AGES):
        weight += fish[fresh.weights[cohort, age, unit]]
    return laid, mean * fish[fresh.noise[cohort, unit]], weight
