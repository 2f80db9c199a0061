"""Goals, and the rules that judge a quota by them: as a user sets them, and as they then stand."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from homewater.arrays import Array
from homewater.inference.settings import Settings

Measure = Literal["eggs", "1SW", "2SW"]
Stage = Literal["returns", "spawners"]
Hold = Literal["together", "each", "by complex"]
JudgeBy = Literal["goals", "limits"]
Threshold = Annotated[float, Field(gt=0, le=1e14)]

MEASURES: tuple[Measure, ...] = ("eggs", "1SW", "2SW")
STAGES: tuple[Stage, ...] = ("returns", "spawners")
QUOTA_NAMES = {"greenland": "West Greenland", "faroes": "Faroes"}
WHOLE_RULE = "all"  # in a column of goals
MAX_GOALS = 200  # of a user's own

MEMBERS_HELP = "Units, limits or complexes, whose fish are added up."
THRESHOLD_HELP = "In eggs or fish. Default: the sum of the members' limits in that measure."
STAGE_HELP = "Returns are before any homewater catch, and spawners after it."
HOLD_HELP = "Whether the goals must be met together, each alone, or together within each complex."
RULE_STAGE_HELP = "Judges all of its goals at this stage. Default: each goal's own."


class GoalSetting(Settings):
    """What is left out stays as it is."""

    members: list[str] | None = Field(None, min_length=1, description=MEMBERS_HELP)
    measure: Measure | None = Field(None, description="Eggs, or fish of one sea age. Default eggs.")
    stage: Stage | None = Field(None, description=f"{STAGE_HELP} Default returns.")
    threshold: Threshold | None = Field(None, description=THRESHOLD_HELP)


class RuleSetting(Settings):
    """What is left out stays as it is."""

    probability: float | None = Field(None, gt=0, le=1, description="The least acceptable chance.")
    goals: list[str] | None = Field(None, min_length=1, description="The goals, by name.")
    hold: Hold | None = Field(None, description=HOLD_HELP)
    stage: Stage | None = Field(None, description=RULE_STAGE_HELP)


@dataclass(frozen=True, eq=False)
class Goal:
    name: str
    members: list[str]
    units: Array  # (unit,), true for those that count
    complex: str | None  # None when it pools several
    measure: Measure
    stage: Stage
    threshold: float | None
    kind: Literal["limit", "complex", "own"]
    from_limits: bool = True  # where its threshold comes from

    def is_counted(self, counted: Array) -> Array:
        """By year: whether all its returns were. `counted` is by (year, sea age, unit)."""
        ages = [self.measure in (name, "eggs") for name in MEASURES[1:]]
        return np.asarray(counted[:, ages][..., self.units].all(axis=(1, 2)))


@dataclass(frozen=True)
class Rule:
    quota: str
    probability: float
    goals: list[Goal]
    hold: Hold
    stage: Stage | None
    source: Literal["ICES", "default", "limits", "own"]

    def stage_of(self, goal: Goal) -> Stage:
        return self.stage or goal.stage

    def groups(self, goals: list[Goal]) -> list[list[Goal]]:
        """Of some of its goals. Those of a group must be met in the same draw."""
        if self.hold == "by complex":
            names = dict.fromkeys(goal.complex for goal in goals)
            return [[goal for goal in goals if goal.complex == name] for name in names]
        return [goals] if self.hold == "together" and goals else [[goal] for goal in goals]

    def unjudged(self) -> list[str | None]:
        """The complexes in which a goal has no threshold."""
        return list(dict.fromkeys(goal.complex for goal in self.goals if goal.threshold is None))

    def judged(self) -> list[Goal]:
        unjudged = self.unjudged()
        return [goal for goal in self.goals if goal.complex not in unjudged]


def goal_name(group: str, measure: Measure) -> str:
    """The goal that every limit and complex has in each measure."""
    return group if measure == "eggs" else f"{group} {measure}"
