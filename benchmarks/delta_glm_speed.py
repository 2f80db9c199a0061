"""A delta-GLM of 500,000 simulated trips. It should take under 60 s and 2 GB."""

import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.support import trips
from tests.support.server import HOMEWATER

TRIPS = 500_000


def delta_glm(work):
    text, truth = trips.simulated(np.random.default_rng(1), TRIPS, years=23, rectangles=40)
    (work / "simulated.csv").write_text(text)
    command = [HOMEWATER, "prepare", "delta-glm", work / "simulated.csv", "--json"]
    command += ["--factor", "month", "--factor", "rectangle", "--set", "classes.power=13"]
    began = time.monotonic()
    rows = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["rows"]
    seconds = time.monotonic() - began
    gap = np.abs(np.array([row["relative"] for row in rows]) / (truth / truth[0]) - 1).max()
    print(f"{sum(row['rows'] for row in rows):,} trips; largest error of the index {gap:.1%}")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024
    print(f"{seconds:.1f} s, {peak / 1e6:.0f} MB")
    return seconds <= 60 and peak <= 2e9


def main():
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(not delta_glm(Path(scratch)))


if __name__ == "__main__":
    main()
