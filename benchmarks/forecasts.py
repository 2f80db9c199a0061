"""The forecast study on real rivers, for both marine processes and the yardstick.

    python -m benchmarks.forecasts WORK_FOLDER [French Canadian]

Fits are kept in the folder, and used again.
"""

import sys
from functools import partial
from pathlib import Path

import homewater
from benchmarks.table import print_table
from homewater.library.checks.forecast.ranking import ranking
from homewater.library.checks.forecast.record import outcomes_of
from homewater.library.checks.forecast.skill import is_clear, with_error
from homewater.library.checks.forecast.study import FORECAST, MEASURES, Tested, origins, skill
from homewater.library.checks.studies import members_of
from tests.support import rivers, small_stock
from tests.support.reference import reference_path

FIRST_ORIGIN = 2004  # when every river has ten years
PROCESSES = ["walk", "reverting"]
RIVERS = {
    "French": lambda: homewater.read("salmon", reference_path() / "salmon/french-rivers/input"),
    "Canadian": lambda: small_stock.dataset(rivers.tables(reference_path())),
}


def kept_fit(dataset, config, folder, seed=1):
    if not (folder / "run.json").exists():
        homewater.save(homewater.fit(dataset, config, seed=seed), folder)
    return homewater.load(folder)


def tested(run, count, folder):
    study = FORECAST._replace(variants=partial(origins, count=count))
    members = members_of(run, study, folder / "studies" / "forecast", lambda _: lambda _: None)
    assert not members.failed, members.failed
    return Tested.of(members.fits)


def cells(scores):
    return [with_error(getattr(scores, name), form) for name, form in MEASURES.items()]


def main(work, *names):
    for name in names or RIVERS:
        dataset, runs, made = RIVERS[name](), {}, {}
        count = dataset.describe()["last_year"] - FIRST_ORIGIN
        for process in PROCESSES:
            folder = Path(work) / f"{name}-{process}"
            runs[process] = kept_fit(dataset, {"marine_process": process}, folder)
            made[process] = tested(runs[process], count, folder)
        judge = runs["walk"]  # the outcomes are the default model's, for all three
        skills = {process: skill(judge, one) for process, one in made.items()}
        rows = [
            [one.years_ahead or "All", one.forecaster.replace("model", process), *cells(one)]
            for process, found in skills.items()
            for one in found.scores
            if one.forecaster == "model" or process == "walk"
        ]
        print(f"\n{name} rivers, {count} origins")
        print_table(
            ["Years ahead", "Forecaster", *MEASURES], sorted(rows, key=lambda row: str(row[0]))
        )
        for process, found in skills.items():
            print(f"{process}: {found.sentence} {found.against_yardstick}")
        best, other = ranking({p: one.forecasts for p, one in made.items()}, outcomes_of(judge))
        gap = with_error(other.behind, ".3f")
        print(f"{best.run} has the lower CRPS by {gap}; clearly: {is_clear(other.behind)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
