"""From fish by unit to goals that are met, and from those to chances."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from operator import attrgetter

import numpy as np
from scipy.sparse import csr_array

from homewater.arrays import Array
from homewater.families.salmon.advice.order import Ranking
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.tally import Tally
from homewater.families.salmon.config.goals import STAGES, Goal, Rule, Stage
from homewater.inference.summaries.summary import QUANTILES

REMEMBERED_POOLINGS = 64
FEW_TERMS = 8


class Pooling:
    """Adds up each goal's units in its own measure."""

    def __init__(self, goals: Sequence[Goal], eggs_per_spawner: Array) -> None:
        one_age = {"1SW": np.array([1, 0]), "2SW": np.array([0, 1])}
        weights = [
            one.units[:, None] * one_age.get(one.measure, eggs_per_spawner.T) for one in goals
        ]
        by_goal = np.reshape(weights, (len(goals), eggs_per_spawner.size)).astype(float)
        self._sums = _sums_of_earlier(by_goal)
        by_goal[list(self._sums)] = 0
        self._weights = csr_array(by_goal)
        self.thresholds = np.array([goal.threshold for goal in goals], float)[:, None]

    def __call__(self, fish: Array) -> Array:
        """By (goal, draw), from fish by (draw, sea age, unit)."""
        values = np.asarray(self._weights @ fish.T.reshape(-1, len(fish)))
        for row, parts in self._sums.items():
            np.add.reduce(values[parts], out=values[row])
        return values


def _sums_of_earlier(weights: Array) -> dict[int, slice]:
    """The rows that are the sum of a run of earlier ones, as a complex is of its limits."""
    sums = {}
    for row, own in enumerate(weights):
        if np.count_nonzero(own) > FEW_TERMS:
            within = ((weights[:row] == own) | (weights[:row] == 0)).all(axis=1).nonzero()[0]
            if len(within):
                parts = slice(within[0], within[-1] + 1)
                if (weights[parts].sum(axis=0) == own).all():
                    sums[row] = parts
    return sums


@lru_cache(REMEMBERED_POOLINGS)
def _pooling(goals: tuple[Goal, ...], eggs_per_spawner: bytes) -> Pooling:
    return Pooling(goals, np.frombuffer(eggs_per_spawner).reshape(2, -1))


class Scores:
    """Whether each goal is met, in every year and draw of a projection."""

    def __init__(
        self,
        projector: Projector,
        goals: Iterable[Goal],
        stages: Sequence[Stage] = STAGES,
        drawn: Sequence[Goal] = (),
    ) -> None:
        """The goals that are `drawn` have the quantiles of their spawners kept."""
        self.projector, self._draws = projector, projector.future.draws
        known = _of_one_unit(tuple(drawn), tuple(projector.mixed.tolist()))
        others = sorted((goal for goal in drawn if goal not in known), key=attrgetter("measure"))
        scored, units = tuple(dict.fromkeys(goals)), np.array(list(known.values()), int)
        on_spawners = tuple(dict.fromkeys([*others, *scored]))
        by_stage = {
            stage: on_spawners if stage == "spawners" else scored
            for stage in STAGES
            if stage in stages
        }
        fecundity = projector.future.conditions(1)[0].eggs_per_spawner.astype(float).tobytes()
        poolings = {stage: _pooling(own, fecundity) for stage, own in by_stage.items()}
        met: list[Array] = []

        def judge(stage: Stage, fish: Array) -> Array | None:
            if stage not in poolings:
                return None
            values = poolings[stage](fish)
            met.append(Tally.bits(values >= poolings[stage].thresholds))
            return values

        ranking = Ranking()
        with unbuffered():
            for year, fish in enumerate(projector.spawners(partial(judge, "returns"))):
                if (values := judge("spawners", fish)) is not None and drawn:
                    ranking.add(values[: len(others)])
                    if (order := projector.sea.order_of_2sw(year)) is None:
                        ranking.add(fish.T[units, 1])
                    else:
                        ranking.add_ranked(fish.T[units[:, None], 1, order[units]])
                del values  # so that the next ones get its memory, which is in the cache
            found = ranking.quantiles(self._draws).reshape(
                projector.years, len(drawn), len(QUANTILES)
            )
        # For each goal that is drawn, by (year, quantile).
        self.spawners = dict(zip([*others, *known], found.swapaxes(0, 1), strict=True))
        keys = [(goal, stage) for stage, own in by_stage.items() for goal in own]
        self._rows = {key: row for row, key in enumerate(keys)}
        bits = (
            np.concatenate(met).reshape(projector.years, len(keys), met[0].shape[1]).swapaxes(0, 1)
        )
        self._met = Tally.of_bits(bits, self._draws).words

    def of_groups(self, groups: Sequence[Sequence[Goal]], *stages: Stage) -> Tally:
        """By (stage, group, year)."""
        rows = [[self._rows[goal, stage] for goal in goals] for stage in stages for goals in groups]
        words = self._together(rows).words
        return Tally(words.reshape(len(stages), len(groups), *words.shape[1:]), self._draws)

    def of_rule(self, rule: Rule, goals: list[Goal], *stages: Stage | None) -> Array:
        """By (stage, year), the lowest chance among the groups of some of its goals.

        With None for a stage, each goal is at the one at which the rule judges it.
        """
        rows = [
            [self._rows[goal, stage or rule.stage_of(goal)] for goal in group]
            for stage in stages
            for group in rule.groups(goals)
        ]
        chances = self._together(rows).probability()
        return np.asarray(chances.reshape(len(stages), -1, chances.shape[1]).min(axis=1))

    def _together(self, groups: list[list[int]]) -> Tally:
        """Counted within each draw: the units rise and fall together."""
        words = self._met[[rows[0] for rows in groups]]
        for position, rows in enumerate(groups):
            if len(rows) > 1:
                np.bitwise_and.reduce(self._met[rows], out=words[position])
        return Tally(words, self._draws)


@lru_cache(REMEMBERED_POOLINGS)
def _of_one_unit(goals: tuple[Goal, ...], mixed: tuple[int, ...]) -> dict[Goal, int]:
    """The goals whose spawners rise with the 2SW returns of one unit alone, each with that unit."""
    return {
        goal: units[0]
        for goal in goals
        for units in [goal.units.nonzero()[0].tolist()]
        if goal.measure == "2SW" and len(units) == 1 and units[0] not in mixed
    }
