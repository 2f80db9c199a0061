"""One scenario run through every posterior draw."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Cut
from homewater.families.salmon.advice.at_sea import Sea
from homewater.families.salmon.advice.cuts import CutTally
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.tally import Tally
from homewater.families.salmon.model.forward import AtSea, Outcome, Recruits, run_forward

MOST_SHORTFALL = 0.1  # of a catch that still counts as taken
BUFFERED_VALUES = 512


@contextmanager
def unbuffered() -> Iterator[None]:
    """NumPy copies rows that are shorter than its buffer, which doubles the time for our draws."""
    with np.errstate():
        np.setbufsize(BUFFERED_VALUES)
        yield


class Projector:
    """Does the fishing of a plan. Ask what could not be caught after `outcomes`."""

    def __init__(
        self,
        future: Future,
        plan: Plan,
        options: Mapping[str, float],
        years: int | None = None,
        count_cuts: bool = False,
    ) -> None:
        self.future, self.plan, self.years = future, plan, years or len(plan.years)
        self.sea_catches = plan.sea_catches(options, self.years)
        self._conditions = future.conditions(self.years)
        self.sea = Sea(plan.recent.routes, future.population, self._conditions, self.sea_catches)
        if not plan.asked.stocking:
            self._conditions = [replace(one, stocked=0 * one.stocked) for one in self._conditions]
        signs = [future.population.has_delayed, plan.homewater["delayed_catch"]]
        signs += [one.delayed_proportion + one.stocked for one in self._conditions]
        self.mixed = np.any(signs, axis=(0, 1)).nonzero()[0]  # units with late or stocked spawners
        self._tally = CutTally(plan, self.years, future.draws) if count_cuts else None
        self._wanted_at_home = {
            kind: (units, wanted.T[units, :, None])
            for kind, wanted in plan.homewater.items()
            for units in [self.mixed if kind == "delayed_catch" else np.arange(wanted.shape[1])]
            if wanted.any()
        }
        self._none = np.zeros(future.draws)  # NumPy is slower with a plain 0

    def outcomes(self) -> Iterator[Outcome]:
        return self._run(self.sea.returns, in_place=False)

    def spawners(self, on_returns: Callable[[Array], object]) -> Iterator[Array]:
        """Quicker than `outcomes`, since one array holds each year's returns and then these."""
        returns = None

        def at_sea(year: int, recruits: Recruits) -> Array:
            nonlocal returns
            on_returns(returns := self.sea.returns(year, recruits, returns))
            return returns

        return (one.spawners for one in self._run(at_sea, in_place=True))

    def _run(self, at_sea: AtSea, in_place: bool) -> Iterator[Outcome]:
        at_home = partial(self._at_home, in_place)
        return run_forward(self.future.population, self._conditions, at_sea, at_home, self.mixed)

    def is_supplied(self, quota: str, season: int) -> bool:
        """Whether the fish make up the quota's catch, as often as not."""
        fisheries = self.plan.quotas[quota]
        cohorts = self.sea.cohort(fisheries, season).tolist()
        lacking = self._none
        for fishery, cohort in zip(fisheries, cohorts, strict=True):
            lacking = lacking + self.sea.shortfall(cohort).fish(fishery)
        enough = lacking <= MOST_SHORTFALL * self.sea_catches[season, fisheries].sum()
        return bool(2 * np.count_nonzero(enough) >= len(enough))

    def cuts(self) -> list[Cut]:
        """In the order in which the fish first meet them. Those at home need `count_cuts`."""
        tally = self._tally or CutTally(self.plan, self.years, self.future.draws)
        for cohort in range(self.years + 1):
            tally.at_sea(cohort, self.sea.shortfall(cohort))
        return tally.cuts(self.sea_catches.sum(axis=-1))

    def _at_home(self, in_place: bool, kind: str, year: int, present: Array) -> Array:
        if kind not in self._wanted_at_home:
            return present
        units, wanted = self._wanted_at_home[kind]
        if self.plan.asked.homewater == "rate":
            return np.asarray(present * (1 - wanted[..., 0].T))
        # By unit first and draw last, which is how the draws lie in memory.
        left: Array = np.subtract(present.T, wanted, out=present.T if in_place else None, order="C")
        if self._tally:
            was_cut, before = Tally.bits(left < 0), _sums(left)
        np.maximum(left, self._none, out=left)
        if self._tally:
            self._tally.at_home(kind, year, units, was_cut, _sums(left) - before)
        return left.T


def _sums(fish: Array) -> Array:
    return np.asarray(np.einsum("uad->ua", fish))  # twice as quick as `sum`
