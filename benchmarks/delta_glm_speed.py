"""A delta-GLM of 500,000 simulated trips. It should take under 60 s and 2 GB."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import timed_command
from tests.support import trips
from tests.support.server import HOMEWATER

TRIPS = 500_000


def delta_glm(work):
    text, truth = trips.simulated(np.random.default_rng(1), TRIPS, years=23, rectangles=40)
    (work / "simulated.csv").write_text(text)
    command = [HOMEWATER, "prepare", "delta-glm", work / "simulated.csv", "--json"]
    command += ["--factor", "month", "--factor", "rectangle", "--set", "classes.power=13"]
    output, seconds, megabytes = timed_command(command)
    rows = json.loads(output)["rows"]
    gap = np.abs(np.array([row["relative"] for row in rows]) / (truth / truth[0]) - 1).max()
    print(f"{sum(row['rows'] for row in rows):,} trips; largest error of the index {gap:.1%}")
    print(f"{seconds:.1f} s, {megabytes:.0f} MB")
    return seconds <= 60 and megabytes <= 2000


def main():
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(not delta_glm(Path(scratch)))


if __name__ == "__main__":
    main()
