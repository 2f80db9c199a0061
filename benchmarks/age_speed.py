"""North Sea cod through a new server, from a cold compiler cache to timed answers over HTTP."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.timing import cold_server, finish_first_run, report, timed
from homewater.families.age.equilibrium import equilibria
from homewater.families.age.report import productivity
from homewater.service import results
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support.reference import reference_path


def reference_point_seconds(fit):
    stock = productivity(fit.advisor.stock, fit.fitted.state())
    began = time.perf_counter()
    equilibria(stock, np.random.default_rng(1))
    return time.perf_counter() - began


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
        fit = results.opened(Workspace(ServerSettings(data_dir=server.data_dir)), 1)
        reference_points = reference_point_seconds(fit)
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
