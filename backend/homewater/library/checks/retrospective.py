"""Whether the last year's estimates are revised in one direction as years are added."""

from collections.abc import Callable
from functools import partial

import numpy as np

from homewater.charts.table import Table, change
from homewater.families.scrutiny import Variant
from homewater.formats.problems import listed
from homewater.inference.summaries.statistics import mohns_rho
from homewater.library.checks.finding import Finding
from homewater.library.checks.overlay import Fits, key_rows, overlay
from homewater.library.checks.study import THIS_RUN, Study
from homewater.library.results import Fit

PEELS, SHOWN_YEARS = 5, 20
JUDGED = 2  # the usual range is for stock size and fishing, which are the first keys


def _variants(fit: Fit) -> dict[str, Callable[[], Variant]]:
    if not (timeline := fit.family.scrutiny.timeline):
        return {}
    last = timeline.last_year(fit.fitted)
    return {
        f"To {year}": partial(timeline.until, fit.fitted, fit.dataset.tables, year)
        for year in range(last - 1, last - 1 - PEELS, -1)
    }


def _signed(rho: float) -> str:
    return f"{rho:+.2f}".replace("-", "−") if abs(rho) >= 0.005 else "0.00"


def _gather(fit: Fit, peels: Fits) -> Finding:
    scrutiny = fit.family.scrutiny
    assert scrutiny.timeline
    (low, high), rhos, rows = scrutiny.timeline.usual_rho, {}, []
    for key in scrutiny.keys:
        full = {row.year: row.q50 for row in key_rows(scrutiny, fit.fitted, key)}
        ends = [key_rows(scrutiny, one, key)[-1] for one in peels.values()]
        pairs = [(end.q50, full[end.year]) for end in ends if full.get(end.year)]
        if pairs:
            rhos[key.title] = mohns_rho(*np.array(pairs).T)
            gaps = [change(e.q50 / full[e.year] - 1) if full.get(e.year) else "–" for e in ends]
            rows.append([key.title, _signed(rhos[key.title]), *gaps])
    judged = [key.title for key in scrutiny.keys[:JUDGED] if key.title in rhos]
    outside = [name for name in judged if not low <= rhos[name] <= high]
    shown = listed(f"{_signed(rhos[name])} for {name}" for name in outside or judged)
    reason = (
        f"Mohn's rho is {shown}, {'outside' if outside else 'within'} the usual {_signed(low)} "
        f"to {_signed(high)}."
    )
    table = Table(
        header=["Result", "Mohn's rho", *peels],
        rows=rows,
        note=(
            "Each peel's median in its last year, against this run's for that year. Rho "
            "is their mean."
        ),
    )
    drawing = overlay(scrutiny, {THIS_RUN: fit.fitted, **peels}, SHOWN_YEARS)
    return Finding(not outside, reason, drawing, table, rhos)


RETROSPECTIVE = Study(
    "Retrospective",
    "Fits the data as they stood in each of the last five years. Estimates that are always revised "
    "the same way point to a change that the model lacks. A pass does not rule one out.",
    _variants,
    _gather,
    required=True,
)
