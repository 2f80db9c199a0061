"""The two marine processes alone, on the 25 published series of logit post-smolt survival.

Those series are posterior medians of a model with a random walk, and so already smoothed by one.
"""

import csv

import numpy as np
from scipy.special import softmax

from benchmarks.forecasts import PROCESSES
from benchmarks.table import print_table
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.model import reversion
from homewater.families.salmon.model.survival_and_maturation import Walk, WalkEnd
from homewater.inference.summaries import forecast_scores as scores
from homewater.library.checks.forecast.making import LEADS
from homewater.library.checks.forecast.skill import with_error
from tests.support.reference import reference_path

ORIGINS, DRAWS, FORMS = 20, 1000, [".0%", ".0%", ".3f"]
GRID = [
    np.array([pull, reversion.LOG_MEMORY + memory])
    for pull in np.linspace(-7, 4, 45)
    for memory in np.linspace(-2, 2, 13)
]


def forecast(past, process, rng):
    """By (lead, unit, point). With the survival known, a grid gives the exact posterior."""
    config, (years, units) = SalmonConfig(), past.shape
    choices = [reversion.reversion_at(np, at) for at in GRID] if process != "walk" else [(None, 0)]
    walks = [Walk(past, years, one) for one, _ in choices]
    logs = [w.log_density(np, units, config) + c[1] for w, c in zip(walks, choices, strict=True)]
    drawn = [walks[n] for n in rng.choice(len(walks), DRAWS, p=softmax(logs))]
    ends = [walk.end(walk.draw_covariance(config, rng)) for walk in drawn]
    end = WalkEnd(years, **{part: np.array([one[part] for one in ends]) for part in ends[0]})
    return [scores.points_of((end := end.next(rng)).logit.T) for _ in LEADS]


def main():
    path = reference_path() / "salmon/wgnas-published/post_smolt_survival_logit_median.csv"
    with path.open(encoding="utf-8") as file:
        _, *lines = csv.reader(file)
    table, rng = np.array(lines, float), np.random.default_rng(1)
    years, logits = table[:, 0].astype(int), table[:, 1:]
    cells, made = [], {name: [] for name in [*PROCESSES, "yardstick"]}
    for count in range(len(years) - ORIGINS, len(years)):
        ahead = {process: forecast(logits[:count], process, rng) for process in PROCESSES}
        for lead in LEADS[: len(years) - count]:
            year = years[count + lead - 1]
            for unit, series in enumerate(logits.T):
                cells.append((lead, unit, year, series[count + lead - 1]))
                made["yardstick"].append(scores.yardstick(years[:count], series[:count], year))
                for process in PROCESSES:
                    made[process].append(ahead[process][lead - 1][unit])
    lead, unit, year, outcome = np.array(cells).T
    found = {
        name: [scores.covered(np.array(own), outcome[:, None], level) for level in (0.5, 0.9)]
        + [scores.crps(np.array(own), outcome[:, None])]
        for name, own in made.items()
    }

    def mean(values, kept, form):
        return with_error(scores.mean_of(values[kept], unit[kept], year[kept]), form)

    rows = [
        [ahead, name, *(mean(v, lead == ahead, f) for v, f in zip(own, FORMS, strict=True))]
        for ahead in LEADS
        for name, own in found.items()
    ]
    print(f"{logits.shape[1]} series, origins {years[-ORIGINS - 1]}-{years[-2]}")
    print_table(["Years ahead", "Forecaster", "50% coverage", "90% coverage", "CRPS"], rows)
    gap = mean(found["reverting"][2] - found["walk"][2], lead > 0, "+.4f")
    print(f"The reverting process's CRPS less the walk's: {gap}")


if __name__ == "__main__":
    main()
