"""The first start of a server, from a cold compiler cache to timed salmon answers over HTTP."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import cold_server, finish_first_run, report, timed


def main():
    with tempfile.TemporaryDirectory() as scratch:
        began = time.monotonic()
        with cold_server(Path(scratch), start_example=True) as server:
            peak = finish_first_run(server)
            seconds, record = time.monotonic() - began, server.run(1)["record"]
            first = timed(server, "salmon/projection", [{}])[0]
            quotas = [{"greenland_t": 5 * n, "faroes_t": 250 - 2 * n} for n in range(100)]
            scenarios = timed(server, "salmon/projection", quotas)
            grids = timed(server, "salmon/grid", [{}] * 10)
        stored = sum(path.stat().st_size for path in server.data_dir.iterdir())
    print(f"first scenario, which opens the run: {1000 * first:.0f} ms")
    report(
        record,
        [
            ("server start to stored result, s", seconds, 300),
            ("peak memory of server and fit, MB", peak / 1e6, 2000),
            ("database with one run, MB", stored / 1e6, 100),
            ("one scenario, 95th percentile of 100, ms", 1000 * np.quantile(scenarios, 0.95), 150),
            ("grid of 36, slowest of 10, ms", 1000 * grids.max(), 2000),
        ],
    )


if __name__ == "__main__":
    main()
