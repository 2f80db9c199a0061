"""The scores of a record of forecasts, and the verdict on them."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from homewater.charts.figure import Marks
from homewater.inference.summaries.forecast_scores import Estimate
from homewater.library.checks.forecast.making import LEADS
from homewater.library.checks.forecast.record import Record

YARDSTICK = "“as the last five years”"
HIGH_CHANCE = 0.75  # the least that a rule usually asks for
LEAST_YEARS, LEAST_CHANCES = 5, 5
# A fault must be both clear and large. Six are looked for, so two errors would be too few.
STANDARD_ERRORS = 2.5
COVERAGE_SLACK, BALANCE_SLACK, CHANCE_SLACK, CRPS_SLACK = 0.05, 0.15, 0.05, 0.05


class Scores(BaseModel):
    forecaster: Literal["model", "yardstick"]
    years_ahead: int | None = Field(description="null for all together.")
    forecasts: int
    coverage_50: Estimate
    coverage_90: Estimate
    crps: Estimate = Field(description="On the log scale. Lower is better.")
    chances: int
    brier: Estimate | None = Field(description="Of the chances of meeting goals. Lower is better.")


class Skill(Marks):
    origins: int
    passed: bool | None = Field(description="null when there are too few years to tell.")
    sentence: str = Field(description="The result, for a manager.")
    against_yardstick: str
    scores: list[Scores]


def skill_of(record: Record, subject: str, marks: Marks) -> Skill | None:
    if not len(amounts := record.amounts):
        return None
    origins, years = len(set(record.origin)), len(set(amounts.year))
    faults = list(dict.fromkeys(_faults(record))) if years >= LEAST_YEARS else None
    found = [
        f"the 90% intervals held {amounts.covered(0.9).mean():.0%} of the {subject} that followed"
    ]
    if len(high := _high_chances(record)) >= LEAST_CHANCES:
        found.append(
            f"chances of {HIGH_CHANCE:.0%} or more ({high.chance.mean():.0%} on average) came true "
            f"{high.happened.mean():.0%} of the time"
        )
    if faults is None:
        verdict = ", but that is too few years to judge by"
    else:
        verdict = f"; {' and '.join(faults)}" if faults else ", which shows no clear fault"
    doubt = ", though not every fit converged" * (not marks.converged)
    return Skill(
        **dict(marks),
        origins=origins,
        passed=None if faults is None or doubt else not faults,
        sentence=(
            f"In forecasts from {origins} past year{'s' * (origins > 1)}, {', and '.join(found)}"
            f"{verdict}{doubt}."
        ),
        against_yardstick=_against_yardstick(amounts),
        scores=[
            scores_of(own.at(lead), name, lead)
            for lead in (*LEADS, None)
            if len(amounts.at(lead))
            for name, own in (("model", record), ("yardstick", record.of_yardstick))
        ],
    )


def scores_of(record: Record, forecaster: str, lead: int | None) -> Scores:
    amounts, goals = record.amounts, record.goals
    return Scores.model_validate(
        {
            "forecaster": forecaster,
            "years_ahead": lead,
            "forecasts": len(amounts),
            "coverage_50": amounts.mean(amounts.covered(0.5)),
            "coverage_90": amounts.mean(amounts.covered(0.9)),
            "crps": amounts.mean(amounts.crps()),
            "chances": len(goals),
            "brier": goals.mean(goals.brier()) if len(goals) else None,
        }
    )


def is_clear(excess: Estimate, slack: float = 0) -> bool:
    return excess.error is not None and excess.value > max(STANDARD_ERRORS * excess.error, slack)


def with_error(one: Estimate | None, form: str) -> str:
    if one is None:
        return "–"
    error = "" if one.error is None else f" ± {one.error:{form.lstrip('+')}}"
    return f"{one.value:{form}}{error}".replace("-", "−")


def _faults(record: Record) -> Iterator[str]:
    amounts, high = record.amounts, _high_chances(record)
    short, usual = amounts.fell_short() - 0.5, amounts.of_yardstick.crps()
    tests = [
        (0.9 - amounts.covered(0.9), COVERAGE_SLACK, "the intervals were too narrow"),
        (amounts.covered(0.5) - 0.5, BALANCE_SLACK, "the intervals were too wide"),
        (short, BALANCE_SLACK, "the forecasts were too high"),
        (-short, BALANCE_SLACK, "the forecasts were too low"),
        (amounts.crps() - usual, CRPS_SLACK * usual.mean(), f"{YARDSTICK} did better"),
    ]
    yield from (fault for excess, slack, fault in tests if is_clear(amounts.mean(excess), slack))
    if len(high) >= LEAST_CHANCES and is_clear(
        high.mean(high.chance - high.happened), CHANCE_SLACK
    ):
        yield "the high chances were too hopeful"


def _high_chances(record: Record) -> Record:
    return record.where(record.is_goal & (record.chance >= HIGH_CHANCE))


def _against_yardstick(amounts: Record) -> str:
    own, usual = amounts.crps(), amounts.of_yardstick.crps()
    better, worse = (is_clear(amounts.mean(side * (usual - own))) for side in (1, -1))
    standing = "better" if better else "worse" if worse else "neither clearly better nor worse"
    return (
        f"The CRPS is {np.mean(own):.3f}, against {np.mean(usual):.3f} for {YARDSTICK}: {standing} "
        f"({with_error(amounts.mean(own - usual), '+.3f')})."
    )
