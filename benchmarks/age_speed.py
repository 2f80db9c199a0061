"""North Sea cod through a new server, from a cold compiler cache to timed answers over HTTP."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import cold_server, finish_first_run, reference_point_seconds, report, timed
from tests.support.reference import reference_path


def main():
    files = [
        ("files", (path.name, path.read_bytes()))
        for path in (reference_path() / "age" / "cod-sam").iterdir()
    ]
    with tempfile.TemporaryDirectory() as scratch:
        with cold_server(Path(scratch)) as server:
            began = time.monotonic()
            stock = server.api.post("/stocks", data={"family": "age", "name": "Cod"}, files=files)
            server.start_run({"fbar": [2, 4]}, stock.raise_for_status().json())
            peak = finish_first_run(server)
            seconds, record = time.monotonic() - began, server.run(1)["record"]
            first = timed(server, "age/projection", [{}])[0]
            scenarios = timed(server, "age/projection", [{"catch": 1500 * n} for n in range(100)])
            tables = timed(server, "age/scenario-table", [{}] * 10)
        reference_points = reference_point_seconds(server)
    print(f"first scenario, which opens the run: {1000 * first:.0f} ms")
    print(f"the whole table, slowest of 10: {1000 * tables.max():.0f} ms")
    report(
        record,
        [
            ("upload to stored result, s", seconds, 120),
            ("peak memory of server and fit, MB", peak / 1e6, 1500),
            ("reference points for all draws, s", reference_points, 10),
            ("one scenario, 95th percentile of 100, ms", 1000 * np.quantile(scenarios, 0.95), 150),
        ],
    )


if __name__ == "__main__":
    main()
