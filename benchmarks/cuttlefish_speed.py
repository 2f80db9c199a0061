"""M1 through a new server from a cold compiler cache, and a delta-GLM of 500,000 trips."""

import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import cold_server, finish_first_run, report, timed
from tests.support import trips
from tests.support.server import HOMEWATER

TRIPS = 500_000


def delta_glm(work):
    """It runs first, since the peak memory is that of any child so far."""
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
    return [("delta-GLM, s", seconds, 60), ("delta-GLM, MB", peak / 1e6, 2000)]


def main():
    with tempfile.TemporaryDirectory() as scratch:
        measured = delta_glm(Path(scratch))
        with cold_server(Path(scratch)) as server:
            began = time.monotonic()
            server.api.post("/examples/cuttlefish").raise_for_status()
            peak = finish_first_run(server)
            seconds, record = time.monotonic() - began, server.run(1)["record"]
            slider = timed(server, "cuttlefish/projection", [{"catch": 300 * n} for n in range(40)])
    measured += [
        ("M1, example to stored result, s", seconds, 60),
        ("peak memory of server and fit, MB", peak / 1e6, 1000),
        ("one catch, median ms", 1000 * np.median(slider), 50),
    ]
    report(record, measured)


if __name__ == "__main__":
    main()
