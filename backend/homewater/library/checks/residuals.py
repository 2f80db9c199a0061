"""Whether residuals hold runs over the years, or stray values."""

import numpy as np

from homewater.charts.bubbles import BUBBLES, bubble_panel
from homewater.charts.figure import Drawing, Panel, panel
from homewater.charts.table import Table
from homewater.charts.traces import BLUE, VERMILION, numbers
from homewater.formats.problems import listed
from homewater.inference.summaries.evidence import Evidence, SourceFit
from homewater.inference.summaries.statistics import by_year, runs_test
from homewater.library.checks.finding import Finding
from homewater.library.results import Fit

LEVEL = 0.05  # over all sources together
STRAY_SDS = 4
# Where each value has a parameter of its own, residuals are tiny and their signs mean nothing.
LEAST_RMS = 0.4


def residuals(_: Fit, evidence: Evidence) -> Finding:
    faults, rows, values = [], [], {}
    for one in evidence.sources:
        z, years = np.array(one.residuals), np.array(one.years)
        rms, worst = float(np.sqrt(np.mean(z**2))), int(np.abs(z).argmax())
        place = ", ".join(
            [one.series[worst]] * (one.series[worst] != one.name) + [str(years[worst])]
        )
        values[one.name] = p = runs_test(by_year(z, years))
        if rms >= LEAST_RMS and p < LEVEL / len(evidence.sources):
            faults.append(f"{one.name} has long runs of one sign (p = {p:.2g})")
        if one.kind in ("index", "catch") and abs(z[worst]) > STRAY_SDS:
            faults.append(f"{one.name} is {abs(z[worst]):.1f} SDs out at {place}")
        rows.append(
            [one.name, f"{len(z):,}", f"{rms:.2f}", f"{p:.2g}", f"{z[worst]:+.1f} ({place})"]
        )
    if not rows:
        return Finding(None, "Too few fish are expected in any cell for a residual.")
    table = Table(
        header=["Source", "Values", "RMS", "Runs test, p", "Largest"],
        rows=rows,
        note=(
            f"A source is flagged for p below {LEVEL / len(rows):.2g} when its RMS is at least "
            f"{LEAST_RMS}, and an index or a catch for a value over {STRAY_SDS} SDs out."
        ),
    )
    drawing = Drawing(
        f"Observed less fitted, in SDs. {BUBBLES} Blocks of one colour are a sign of a poor fit."
        + " Survival is the model's own noise: red there is fish that vanish unexplained."
        * any(one.kind == "process" for one in evidence.sources),
        [_panel(one) for one in evidence.sources],
        ["source", "series", "year", "observed", "residual"],
        [
            (one.name, *row)
            for one in evidence.sources
            for row in zip(one.series, one.years, one.observed, one.residuals, strict=True)
        ],
    )
    reason = (
        f"{listed(faults, 4)}."
        if faults
        else "No source has a pattern over the years, or a stray value."
    )
    return Finding(not faults, reason, drawing, table, values)


def _panel(source: SourceFit) -> Panel:
    if len(set(source.series)) > 1:
        return bubble_panel(source.name, source.series, source.years, source.residuals)
    bars = {
        "type": "bar",
        "x": source.years,
        "y": numbers(source.residuals),
        "name": "Residual",
        "marker": {"color": [BLUE if z > 0 else VERMILION for z in source.residuals]},
    }
    most = max(3, *map(abs, source.residuals))
    return panel(source.name, [bars], "SDs", y={"range": [-most, most]})
