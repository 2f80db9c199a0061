"""How each goal has stood in every fitted year, in the classes of ICES's working group."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from homewater.families.salmon.advice.abundance import History
from homewater.families.salmon.advice.answers import GoalStatus, Status
from homewater.families.salmon.advice.order import quantiles
from homewater.families.salmon.advice.scoring import Pooling
from homewater.families.salmon.advice.terms import goal_terms
from homewater.families.salmon.config.goals import STAGES, Goal, Stage
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.tables import SEA_AGES

Class = Literal["full", "at risk", "suffering"]
CLASSES: dict[Class, str] = {
    "full": "Full capacity",
    "at risk": "At risk",
    "suffering": "Suffering",
}
COLUMNS = ["goal", "stage", "year", "q05", "q50", "q95", "threshold", "probability", "status"]
COLUMNS += ["measure", "kind", "observed"]


def status_of(
    data: SalmonData, history: History, goals: Sequence[Goal], interval: float
) -> list[GoalStatus]:
    by_stage = [list(_at_stage(data, history, goals, stage, interval)) for stage in STAGES]
    return [one for both in zip(*by_stage, strict=True) for one in both]


def rows(answer: Status) -> list[tuple[Any, ...]]:
    """Under `COLUMNS`."""
    return [
        (
            *(one.goal.name, one.stage, year, one.q05[n], one.q50[n], one.q95[n]),
            one.goal.threshold,
            *(values[n] if values else None for values in (one.probability, one.status)),
            *(one.goal.measure, one.goal.kind, "yes" if one.observed[n] else "no"),
        )
        for one in answer.goals
        for n, year in enumerate(answer.years)
    ]


def legend(interval: float) -> str:
    return (
        f"A stock is at full reproductive capacity when its whole {100 * interval:g}% interval is "
        "above the limit, is suffering reduced capacity when its median is below, and is at risk "
        "in between."
    )


def _at_stage(
    data: SalmonData, history: History, goals: Sequence[Goal], stage: Stage, interval: float
) -> Iterator[GoalStatus]:
    parts = history.parts(names := [f"{stage}_{age.lower()}" for age in SEA_AGES])
    thresholds = np.array([goal.threshold for goal in goals], float)[:, None]
    points, chances = [], []
    for year, fecundity in enumerate(data.biology.eggs_per_spawner):
        fish = np.stack([parts[name][:, year] for name in names], axis=1)
        values = Pooling(goals, fecundity)(fish)
        points.append(quantiles(values, [0.05, 0.5, 0.95, (1 - interval) / 2]))
        chances.append((values >= thresholds).mean(axis=-1))
    counted = ~np.isnan(data.returns.value)
    for goal, own, chance in zip(goals, np.stack(points, -1), np.stack(chances, -1), strict=True):
        low, median, high, lower_end = own.tolist()
        yield GoalStatus(
            goal=goal_terms(goal),
            stage=stage,
            q05=_short(low),
            q50=_short(median),
            q95=_short(high),
            probability=chance.tolist() if goal.threshold else None,
            status=[_class(*pair, goal.threshold) for pair in zip(lower_end, median, strict=True)]
            if goal.threshold
            else None,
            observed=goal.is_counted(counted).tolist(),
        )


def _class(lower_end: float, median: float, threshold: float) -> Class:
    return "suffering" if median < threshold else "full" if lower_end > threshold else "at risk"


def _short(values: list[float]) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
