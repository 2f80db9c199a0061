"""On simulated rivers: are each model's own forecasts calibrated, and are effects recovered?

python -m benchmarks.forecast_calibration WORK_FOLDER [forecasts effects]
"""

import sys
from dataclasses import fields, replace
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.forecasts import PROCESSES, kept_fit, tested
from benchmarks.table import print_table
from homewater.charts.figure import Marks
from homewater.library.checks.forecast.making import LEADS
from homewater.library.checks.forecast.record import Record, outcomes_of, record_of
from homewater.library.checks.forecast.skill import HIGH_CHANCE, skill_of
from homewater.library.checks.forecast.study import ORIGINS
from tests.support import simulated_rivers, small_stock

STOCKS, STOCKS_WITH_COVARIATES, EFFECT = 8, 20, 0.3
WISHART_SCALES = [1, 0.1]  # the default, and one near the true variance of a step


def halved(record):
    median = np.median(record.points, axis=1, keepdims=True)
    return replace(record, points=(record.points + median) / 2)


def across(values):
    """The stocks are independent, so their spread gives the error."""
    return f"{np.mean(values):.0%} ± {np.std(values, ddof=1) / np.sqrt(len(values)):.0%}"


def forecasts(work):
    rows = []
    for scale, process in product(WISHART_SCALES, PROCESSES):
        records, astray, config = [], 0, {"marine_process": process, "wishart_scale": scale}
        for seed in range(STOCKS):
            dataset = small_stock.dataset(simulated_rivers.tables(seed, process))
            run = kept_fit(dataset, config, folder := work / f"{process}-{scale:g}-{seed}")
            made = tested(run, ORIGINS, folder)
            records.append(record_of(made.forecasts, outcomes_of(run)))
            astray += not (run.converged and made.converged)
        for lead in [*LEADS, None]:
            amounts = [one.at(lead).amounts for one in records]
            held = [across([one.covered(level).mean() for one in amounts]) for level in (0.5, 0.9)]
            short = across([one.fell_short().mean() for one in amounts])
            rows.append([process, scale, lead or "All", *held, short])
        columns = ([getattr(one, field.name) for one in records] for field in fields(Record))
        goals = Record(*map(np.concatenate, columns)).goals
        high = goals.where(goals.chance >= HIGH_CHANCE)
        flagged = [
            sum(not skill_of(change(one), "returns", Marks()).passed for one in records)
            for change in (replace, halved)
        ]
        print(
            f"{process}, {scale:g}: {len(high)} high chances, {high.chance.mean():.0%} on average, "
            f"came true {high.happened.mean():.0%} of the time. Of {STOCKS} studies {flagged[0]} "
            f"were flagged, and {flagged[1]} at half the width; {astray} had an unconverged fit."
        )
    print_table(
        [
            "Process",
            "Wishart scale",
            "Years ahead",
            "50% coverage",
            "90% coverage",
            "Below the median",
        ],
        rows,
    )


def effects(work):
    truths, found = {"sst": EFFECT, "wind": 0, "plankton": 0}, {}
    for seed in range(STOCKS_WITH_COVARIATES):
        tables = simulated_rivers.tables(100 + seed, units=6, complexes=3, effect=EFFECT)
        config = {"survival_covariates": list(truths)}
        run = kept_fit(small_stock.dataset(tables), config, work / f"effects-{seed}")
        assert run.converged
        for row in run.fitted.summary().rows:
            if row.quantity == "survival_effect":
                found.setdefault(row.unit.split("@")[0], []).append((row.q05, row.q50, row.q95))
    rows = []
    for name, truth in truths.items():
        low, median, high = np.array(found[name]).T
        error = median.std(ddof=1) / np.sqrt(len(median))
        held = np.sum((low <= truth) & (truth <= high))
        rows.append([name, truth, f"{median.mean():.3f} ± {error:.3f}", f"{held} of {len(low)}"])
    print_table(["Covariate", "True effect", "Mean estimate", "90% intervals that hold it"], rows)


if __name__ == "__main__":
    for part in sys.argv[2:] or ["forecasts", "effects"]:
        {"forecasts": forecasts, "effects": effects}[part](Path(sys.argv[1]))
