"""Whether the results hang on one source of data, or on one prior."""

from collections.abc import Callable
from functools import partial

import numpy as np

from homewater.charts.table import Table, change
from homewater.families.scrutiny import Variant
from homewater.formats.problems import listed
from homewater.inference.summaries.summary import SummaryRow
from homewater.library.checks.finding import Finding
from homewater.library.checks.overlay import Fits, overlay, paired
from homewater.library.checks.study import THIS_RUN, Study
from homewater.library.results import Fit

MOST_OUTSIDE = 0.25  # of the years or units


def _without_each(fit: Fit) -> dict[str, Callable[[], Variant]]:
    variants = fit.family.scrutiny.without_each(fit.fitted, fit.dataset.tables)
    return {f"Without {name}": one for name, one in variants.items()}


def _other_priors(fit: Fit) -> dict[str, Callable[[], Variant]]:
    changes = fit.family.scrutiny.other_priors(fit.fitted)
    return {name: partial(Variant, one) for name, one in changes.items()}


def _leaves(width: int, base: SummaryRow, new: SummaryRow) -> bool:
    low, high = (base.q05, base.q95) if width == 90 else (base.q25, base.q75)
    return low < high and not low <= new.q50 <= high


def _gather(width: int, fit: Fit, fits: Fits) -> Finding:
    scrutiny, rows, faults, values = fit.family.scrutiny, [], [], {}
    for name, other in fits.items():
        cells, moved = [], []
        for key in scrutiny.keys:
            if not (pairs := paired(scrutiny, fit.fitted, other, key)):
                cells.append("–")
                continue
            outside = [_leaves(width, *pair) for pair in pairs]
            if np.mean(outside) > MOST_OUTSIDE or (scrutiny.timeline and outside[-1]):
                moved.append(key.title)
            if scrutiny.timeline:
                shifts = np.array([new.mean / base.mean - 1 for base, new in pairs])
                cells.append(f"{change(shifts.mean())} ({100 * shifts.std():.1f})")
                values[f"{name}: {key.title}"] = float(shifts.mean())
            else:
                largest = max((new.q50 - base.q50 for base, new in pairs), key=abs)
                cells.append(change(largest).removesuffix("%"))
                values[f"{name}: {key.title}"] = largest
        rows.append([name, *cells])
        faults += [f"{name} ({listed(moved)})"] * bool(moved)
    note = (
        "The mean change in the posterior mean over the years, with its SD among them in points."
        if scrutiny.timeline
        else "The largest change in a median, in percentage points."
    ) + (
        f" A fit is flagged when over a quarter of its medians leave this run's {width}% intervals"
        + ", or the last year's does" * bool(scrutiny.timeline)
        + "."
    )
    table = Table(header=["Fit", *(key.title for key in scrutiny.keys)], rows=rows, note=note)
    reason = (
        f"These take results outside this run's {width}% intervals: {'; '.join(faults)}."
        if faults
        else f"The results stay within this run's {width}% intervals."
    )
    return Finding(
        not faults, reason, overlay(scrutiny, {THIS_RUN: fit.fitted, **fits}), table, values
    )


LEAVE_OUT = Study(
    "Leaving out one source",
    "Fits without each index or optional source in turn. A result that moves rests on that source, "
    "and the others disagree with it.",
    _without_each,
    partial(_gather, 90),
    required=True,
)
SENSITIVITY = Study(
    "Prior sensitivity",
    "Fits with each main prior moved down and up. A result that follows rests on the prior.",
    _other_priors,
    partial(_gather, 50),  # the data are the same, so no move is due to chance
)
