"""What the forecast study forecasts for salmon: returns, and whether they meet the goals.

Goals are judged on returns. A homewater catch rises and falls with the run of fish, so a forecast
of spawners that took it as given would be most hopeful in just the years that turn out worst.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.requests import Assumptions
from homewater.families.salmon.advice.scoring import Pooling
from homewater.families.salmon.config.goals import QUOTA_NAMES, Goal
from homewater.families.salmon.inputs.stock import ZERO_RETURNS, recent_mean
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.model.forward import leg_by_leg, run_forward
from homewater.families.salmon.results import peels
from homewater.families.salmon.results.report import SalmonFit
from homewater.families.salmon.results.sources import source_name
from homewater.families.scrutiny import Foresight, Track

RETURNS = [f"returns_{age.lower()}" for age in SEA_AGES]
LEAST_MARGIN = 1e-6

Catches = Mapping[str, Mapping[int, float]]  # fish, by sea fishery and year


class _Taken:
    """The sea catches as they were reported, shared among the units as they had been before."""

    def __init__(self, advisor: Advisor, catches: Catches, years: Sequence[int]) -> None:
        self._fish = []
        for fishery, shares in zip(
            advisor.data.fisheries, advisor.recent.origin_shares, strict=True
        ):
            before = fishery.catch.value[~np.isnan(fishery.catch.value)]
            totals = [catches[fishery.name].get(year, recent_mean(before)) for year in years]
            self._fish.append(np.outer(np.array(totals), shares))

    def at_sea(self, fishery: int, year: int, present: Array) -> Array:
        return np.asarray(np.maximum(present - self._fish[fishery][year], 0))

    def at_home(self, kind: str, year: int, present: Array) -> Array:
        """It makes no difference, since eggs take over three years to come back."""
        return present


def _catches(fitted: SalmonFit) -> Catches:
    years = fitted.data.years.tolist()
    return {
        one.name: {y: fish for y, fish in zip(years, one.catch.value, strict=True) if fish >= 0}
        for one in fitted.data.fisheries
    }


def _known(fitted: SalmonFit) -> Iterator[Track]:
    advisor, data = Advisor(fitted), fitted.data
    parts = advisor.history.parts(RETURNS)
    returns = np.stack([parts[name] for name in RETURNS], axis=2).swapaxes(0, 1)
    counted = ~np.isnan(data.returns.value)
    return _tracks(advisor, data.years, returns, data.biology.eggs_per_spawner, counted)


def _ahead(fitted: SalmonFit, catches: Catches, count: int) -> Iterator[Track]:
    advisor, years = Advisor(fitted), fitted.data.years[-1] + 1 + np.arange(count)
    future, fishing = advisor.plan(Assumptions()).future, _Taken(advisor, catches, years.tolist())
    sea = leg_by_leg(advisor.data, future.population, count, fishing.at_sea)
    outcomes = list(run_forward(future.population, future.conditions(count), sea, fishing.at_home))
    returns = np.array([one.returns for one in outcomes])
    fecundity = np.array([one.now.eggs_per_spawner for one in outcomes])
    return _tracks(advisor, years, returns, fecundity, np.ones(fecundity.shape, bool))


def _tracks(
    advisor: Advisor, years: Array, returns: Array, fecundity: Array, counted: Array
) -> Iterator[Track]:
    """`returns` are by (year, draw, sea age, unit), and the last two by (year, sea age, unit)."""
    for unit, code in enumerate(advisor.data.codes):
        for age, label in enumerate(SEA_AGES):
            seen = counted[:, age, unit]
            fish = np.maximum(returns[seen, :, age, unit], ZERO_RETURNS.value)
            yield Track(source_name("returns", label), code, code, years[seen].tolist(), fish)
    for name, goals in _events(advisor).items():
        pooled = np.array(
            [Pooling(goals, eggs)(fish) for eggs, fish in zip(fecundity, returns, strict=True)]
        )
        margin = (pooled / np.array([[goal.threshold] for goal in goals])).min(axis=1)
        seen = np.all([goal.is_counted(counted) for goal in goals], axis=0)
        margin = np.maximum(margin[seen], LEAST_MARGIN)
        yield Track("Goals", name, goals[0].members[0], years[seen].tolist(), margin, is_goal=True)


def _events(advisor: Advisor) -> dict[str, list[Goal]]:
    """Those whose chances the advice gives, each once: limits, complexes, and the rules' goals."""
    criteria = advisor.plan(Assumptions()).criteria
    named = [
        (one.label.unit + ", all limits" * one.label.simultaneous, one.goals)
        for one in criteria.targets
    ]
    for rule in criteria.rules.values():
        goals = rule.judged()
        named += [(goal.name, [goal]) for goal in goals]
        if rule.hold == "together" and goals:
            named.append((f"{QUOTA_NAMES[rule.quota]}, all goals", goals))
    once = {frozenset(goal.name for goal in goals): (name, goals) for name, goals in named[::-1]}
    return dict(reversed(once.values()))


FORESIGHT = Foresight("returns", peels.as_of, RETURNS, _known, _ahead, _catches, required=True)
