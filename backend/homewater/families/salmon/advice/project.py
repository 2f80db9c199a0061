"""One scenario run through every posterior draw."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Cut
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.forward import run_forward

BATCHES = 20
HOMEWATER_NAMES = {
    "homewater_catch": "Homewater fisheries",
    "supplementary_catch": "Supplementary catches",
    "delayed_catch": "Fisheries on delayed spawners",
}


@dataclass(frozen=True)
class Projected:
    eggs: Array  # (year, draw, limit)
    spawners_2sw: Array
    attained: Array  # (year, draw, goal)
    cuts: list[Cut]

    def probability(self) -> Array:
        """By (goal, year)."""
        return np.asarray(self.attained.mean(axis=1).T)

    def mc_error(self) -> Array:
        """By batch means, since draws are autocorrelated; never below the binomial error."""
        draws, probability = self.attained.shape[1], self.probability()
        binomial = np.sqrt(probability * (1 - probability) / draws)
        if draws < 2 * BATCHES:
            return np.asarray(binomial)
        means = [batch.mean(axis=1).T for batch in np.array_split(self.attained, BATCHES, axis=1)]
        return np.asarray(np.maximum(binomial, np.std(means, axis=0, ddof=1) / np.sqrt(BATCHES)))


def project(
    future: Future,
    plan: Plan,
    options: Mapping[str, float],
    years: int | None = None,
    count_cuts: bool = False,
) -> Projected:
    data = plan.data
    conditions = future.conditions(years or len(plan.years))
    if not plan.asked.stocking:
        conditions = [replace(year, stocked=0 * year.stocked) for year in conditions]
    fishing = _FishingByPlan(plan, options, count_cuts)
    members = data.limit_members()
    by_year = [
        (outcome.eggs @ members, outcome.spawners[:, 1] @ members)
        for outcome in run_forward(data, future.population, conditions, fishing)
    ]
    eggs, spawners = map(np.array, zip(*by_year, strict=True))

    names = [limit.name for limit in data.limits]
    attained = np.empty((len(plan.goals), *eggs.shape[:2]), bool)
    for index, goal in enumerate(plan.goals):
        if goal.simultaneous:
            # Counted within each draw: the units rise and fall together.
            parts = [
                i for i, other in enumerate(plan.goals[:index]) if other.complex == goal.complex
            ]
            attained[index] = attained[parts].all(axis=0)
        else:
            measure = spawners if goal.objective == "2sw" else eggs
            attained[index] = measure[..., names.index(goal.unit)] >= goal.threshold
    return Projected(eggs, spawners, np.moveaxis(attained, 0, -1), list(fishing.cuts.values()))


class _FishingByPlan:
    def __init__(self, plan: Plan, options: Mapping[str, float], count_cuts: bool) -> None:
        self.plan, self.count_cuts = plan, count_cuts
        self.sea_catches = plan.sea_catches(options)
        self.cuts: dict[str, Cut] = {}

    def at_sea(self, fishery: int, year: int, present: Array) -> Array | float:
        if year == len(self.sea_catches):
            return 0.0  # these fish return after the last forecast year
        name = self.plan.data.fisheries[fishery].name
        return self._take(name, year, self.sea_catches[year, fishery], present)

    def at_home(self, kind: str, year: int, present: Array) -> Array | float:
        if self.plan.asked.homewater == "rate":
            return np.asarray(present * self.plan.homewater[kind])
        return self._take(HOMEWATER_NAMES[kind], year, self.plan.homewater[kind], present)

    def _take(self, fishery: str, year: int, wanted: Array, present: Array) -> Array | float:
        if not wanted.any():
            return 0.0
        catch: Array = np.minimum(wanted, present)
        if self.count_cuts and (short := catch < wanted).any():
            none = [0.0] * len(self.plan.years)
            cut = self.cuts.setdefault(
                fishery, Cut(fishery=fishery, units=[], share_of_draws=none, share_of_catch=none)
            )
            cut.share_of_draws[year] = float(short.reshape(len(short), -1).any(axis=1).mean())
            cut.share_of_catch[year] = float((wanted - catch).sum() / len(catch) / wanted.sum())
            affected = short.reshape(-1, short.shape[-1]).any(axis=0)
            codes = zip(self.plan.data.codes, affected, strict=True)
            cut.units = [code for code, now in codes if now or code in cut.units]
        return catch
