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
    eggs: Array  # (year, limit, draw)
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
    members = [np.flatnonzero(column) for column in data.limit_members().T]
    by_year = [
        [_by_limit(values, members) for values in (outcome.eggs, outcome.spawners[:, 1])]
        for outcome in run_forward(data, future.population, conditions, fishing)
    ]
    eggs, spawners = map(np.array, zip(*by_year, strict=True))

    names = [limit.name for limit in data.limits]
    attained = np.empty((len(plan.goals), len(eggs), future.draws), bool)
    for index, goal in enumerate(plan.goals):
        if goal.simultaneous:
            # Counted within each draw: the units rise and fall together.
            parts = [
                i for i, other in enumerate(plan.goals[:index]) if other.complex == goal.complex
            ]
            attained[index] = attained[parts].all(axis=0)
        else:
            measure = spawners if goal.objective == "2sw" else eggs
            attained[index] = measure[:, names.index(goal.unit)] >= goal.threshold
    return Projected(eggs, spawners, np.moveaxis(attained, 0, -1), list(fishing.cuts.values()))


def _by_limit(values: Array, members: list[Array]) -> Array:
    return np.array([values[:, units].sum(axis=1) for units in members])


class _FishingByPlan:
    def __init__(self, plan: Plan, options: Mapping[str, float], count_cuts: bool) -> None:
        self.plan, self.count_cuts = plan, count_cuts
        self.sea_catches = plan.sea_catches(options)
        self.cuts: dict[str, Cut] = {}

    def is_open(self, fishery: int) -> bool:
        """Whatever the option, so that rounding too is the same in every scenario."""
        return bool(self.plan.data.fisheries[fishery].quota or self.plan.other_catches[fishery])

    def at_sea(self, fishery: int, year: int, present: Array) -> Array:
        name = self.plan.data.fisheries[fishery].name
        return self._escaping(name, year, self.sea_catches[year, fishery], present)

    def at_home(self, kind: str, year: int, present: Array) -> Array:
        if self.plan.asked.homewater == "rate":
            return np.asarray(present * (1 - self.plan.homewater[kind]))
        return self._escaping(HOMEWATER_NAMES[kind], year, self.plan.homewater[kind], present)

    def _escaping(self, fishery: str, year: int, wanted: Array, present: Array) -> Array:
        if not wanted.any():
            return present
        # By unit first and draw last, which is how the draws lie in memory.
        left: Array = present.T - wanted.T[..., None]
        # Few units ever run short, so the rest of the work is on those alone.
        units = np.flatnonzero(left.min(axis=tuple(range(1, left.ndim))) < 0)
        if len(units):
            scarce = left[units]
            left[units] = kept = np.maximum(scarce, 0)
            if self.count_cuts:
                self._count(fishery, year, kept - scarce, units, wanted.sum())
        return left.T

    def _count(self, fishery: str, year: int, lacking: Array, units: Array, wanted: float) -> None:
        draws = lacking.shape[-1]
        by_unit = (lacking > 0).reshape(len(units), -1, draws).any(axis=1)
        none = [0.0] * len(self.plan.years)
        cut = self.cuts.setdefault(
            fishery, Cut(fishery=fishery, by_unit={}, share_of_draws=none, share_of_catch=none)
        )
        cut.share_of_draws[year] = float(by_unit.any(axis=0).mean())
        cut.share_of_catch[year] = float(lacking.sum() / draws / wanted)
        codes = self.plan.data.codes
        for unit, short in zip(units.tolist(), by_unit, strict=True):
            cut.by_unit.setdefault(codes[unit], none.copy())[year] = float(short.mean())
