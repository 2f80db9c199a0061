"""The sole example through a new server, from a cold compiler cache to timed answers over HTTP."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import cold_server, finish_run, reference_point_seconds, report, timed


def main():
    with tempfile.TemporaryDirectory() as scratch:
        with cold_server(Path(scratch)) as server:
            began = time.monotonic()
            server.api.post("/examples/sole").raise_for_status()
            peak = finish_run(server)
            seconds, record = time.monotonic() - began, server.run(1)["record"]
            for question, requests in {
                "projection": [{"catch": 100 * n} for n in range(40)],
                "area-options": [{"catch": {"UK": 50 * n}} for n in range(40)],
                "scenario-table": [{}] * 5,
                "habitat": [{"habitat": {"Seine": n / 4}} for n in range(5)],
            }.items():
                print(
                    f"{question}, median: "
                    f"{1000 * np.median(timed(server, f'age/{question}', requests)):.0f} ms"
                )
        reference_points = reference_point_seconds(server)
    report(
        record,
        [
            ("example to stored result, s", seconds, 600),
            ("peak memory of server and fit, MB", peak / 1e6, 2000),
            ("joint reference points for all draws, s", reference_points, 60),
        ],
    )


if __name__ == "__main__":
    main()
