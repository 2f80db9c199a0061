"""Every diagnostic and study on a simulated age-structured stock: clean, and with each fault.

`python -m benchmarks.planted_faults CASE...` runs only some of `CASES`, or `cod`.
"""

import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np

import homewater
from homewater.families.age.family import AGE
from homewater.families.age.simulate import Survey, simulate
from homewater.families.scrutiny import edited, scaled
from homewater.library.checks.diagnostics import diagnostics
from homewater.library.checks.studies import run_study
from homewater.library.datasets import from_tables
from tests.support import age_stock
from tests.support.reference import reference_path

YEARS, CHANGE = range(1995, 2020), 2012
Q = {1: 0.01, 2: 0.02, 3: 0.02, 4: 0.02}
WORLD = replace(
    age_stock.WORLD,
    first_year=YEARS[0],
    fishing=np.outer(np.interp(YEARS, [1995, 2007, 2019], [0.35, 0.7, 0.4]), age_stock.SELECTIVITY),
    surveys=[Survey("Spring", YEARS, 0.25, 0.2, Q), Survey("Autumn", YEARS, 0.75, 0.2, Q)],
)


def drift(tables, fleets=("Spring",)):
    """Catchability rises by 15% a year."""

    def edit(row):
        return scaled(
            row, "value", 1.15 ** (max(row["year"] - CHANGE, 0) * (row["fleet"] in fleets))
        )

    return edited(tables, ["indices"], edit)


def jump(tables):
    """Both surveys' catchability triples at once."""
    return edited(
        tables, ["indices"], lambda row: scaled(row, "value", 3 ** (row["year"] > CHANGE))
    )


def unreported(tables):
    """The share of the catch that is reported falls by 15% a year."""
    return edited(
        tables,
        ["catch_numbers"],
        lambda row: scaled(row, "value", 0.85 ** max(row["year"] - CHANGE, 0)),
    )


CASES = {
    "clean": (lambda tables: tables, ["retrospective", "hindcast", "leave-out", "simulation"]),
    "drift": (drift, ["retrospective", "hindcast", "leave-out"]),
    "both-drift": (partial(drift, fleets=("Spring", "Autumn")), ["retrospective", "hindcast"]),
    "jump": (jump, ["retrospective"]),
    "unreported": (unreported, ["retrospective", "hindcast"]),
}


def examine(case, fit, studies):
    for check in diagnostics(fit).checks:
        print(f"{case}: {check.title}: {check.verdict}. {check.reason}", flush=True)
    for name in studies:
        began = time.monotonic()
        check = run_study(fit, name)
        values = {key: round(value, 2) for key, value in check.values.items()}
        seconds = time.monotonic() - began
        print(
            f"{case}: {check.title}: {check.verdict}. {check.reason} {values}, {seconds:.0f} s",
            flush=True,
        )


def main():
    for case in sys.argv[1:] or [*CASES, "cod"]:
        if case == "cod":
            dataset = homewater.read("age", reference_path() / "age" / "cod-sam")
            examine(
                case,
                homewater.fit(dataset, {"fbar": [2, 4], "plus_group": 6}, seed=1),
                ["retrospective"],
            )
            continue
        fault, studies = CASES[case]
        dataset = from_tables(AGE, fault(simulate(WORLD, np.random.default_rng(1))[0]), True, {})
        examine(case, homewater.fit(dataset, age_stock.CONFIG, seed=1), studies)


if __name__ == "__main__":
    main()
