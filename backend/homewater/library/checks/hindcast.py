"""Whether the model predicts next year's indices better than "same as last year" does."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from homewater.charts.figure import Drawing, Panel, panel
from homewater.charts.table import Table
from homewater.charts.traces import BLUE, GREY, line, points
from homewater.families.scrutiny import Variant
from homewater.formats.problems import listed
from homewater.inference.summaries.statistics import mase
from homewater.library.checks.finding import Finding
from homewater.library.checks.overlay import Fits
from homewater.library.checks.study import Study
from homewater.library.results import Fit

YEARS = 5
ENOUGH = 15  # predictions, for an index to be judged on its own


class Prediction(NamedTuple):
    source: str
    series: str
    year: int
    observed: float
    predicted: float
    last_year: float


def _variants(fit: Fit) -> dict[str, Callable[[], Variant]]:
    timeline = fit.family.scrutiny.timeline
    if not (timeline and fit.evidence()):
        return {}
    last = timeline.last_year(fit.fitted)
    return {
        str(year): partial(timeline.blind, fit.fitted, fit.dataset.tables, year)
        for year in range(last, last - YEARS, -1)
    }


def _predictions(fit: Fit, fits: Fits) -> list[Prediction]:
    timeline, evidence, found = fit.family.scrutiny.timeline, fit.evidence(), []
    assert timeline
    assert evidence
    # The whole fits that release 0.2 stored hid one calendar year from every index.
    leads = {} if any(one.whole for one in fits.values()) else timeline.leads(fit.fitted)
    for source in (one for one in evidence.sources if one.kind == "index"):
        seen = dict(
            zip(zip(source.series, source.years, strict=True), source.observed, strict=True)
        )
        for (series, year), value in seen.items():
            blind = fits.get(str(year - leads.get((source.name, series), 0)))
            before = seen.get((series, year - 1))
            if blind and before and (guess := timeline.predicted(blind, source.name, series, year)):
                found.append(Prediction(source.name, series, year, value, guess, before))
    return found


def _skill(predictions: list[Prediction]) -> float | None:
    return mase(*np.array([one[3:] for one in predictions]).T) if predictions else None


def _gather(fit: Fit, fits: Fits) -> Finding:
    found = _predictions(fit, fits)
    if (overall := _skill(found)) is None:
        return Finding(None, "No index changes between two of these years.")
    names = dict.fromkeys(one.source for one in found)
    by_source = {name: [one for one in found if one.source == name] for name in names}
    groups = by_source | {"All indices": found}
    skills = {name: skill for name, own in groups.items() if (skill := _skill(own)) is not None}
    table = Table(
        header=["Index", "Predictions", "MASE"],
        rows=[[name, str(len(groups[name])), f"{skill:.2f}"] for name, skill in skills.items()],
        note="The mean error of the log index, over that of last year's value. Below 1 is skill.",
    )
    drawing = Drawing(
        "The change in each log index from the year before. A model with skill puts points along "
        "the line; “same as last year” would put them all at a predicted change of 0.",
        [_panel(name, own) for name, own in by_source.items()],
        Prediction._fields,
        found,
    )
    reason = (
        f"Over all indices the MASE is {overall:.2f}, so the model predicts "
        f"{'better' if overall < 1 else 'no better'} than “same as last year”."
    )
    poor = [
        f"{name} ({skills[name]:.2f})"
        for name, own in by_source.items()
        if len(own) >= ENOUGH and skills.get(name, 0) >= 1
    ]
    reason += f" It has no skill for {listed(poor)}." * bool(poor)
    return Finding(overall < 1 and not poor, reason, drawing, table, skills)


def _panel(name: str, own: list[Prediction]) -> Panel:
    observed, predicted, before = np.log([one[3:] for one in own]).T
    changes = points(predicted - before, observed - before, name, BLUE)
    changes["marker"]["size"] = 6
    most = np.abs([predicted - before, observed - before]).max()
    traces = [line([-most, most], [-most, most], "Right", GREY, width=1), changes]
    return panel(name, traces, "Observed change", "Predicted change", y={"rangemode": "normal"})


HINDCAST = Study(
    "Hindcast skill",
    "Fits the data as they stood in each of the last five years, without the newest year of each "
    "index, and predicts that.",
    _variants,
    _gather,
    predicts=True,
    required=True,
)
