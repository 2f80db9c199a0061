"""A new server with empty compiler caches: a fit, its sliders and pages, and then a refit."""

import subprocess
import time

import numpy as np

from benchmarks import pages
from benchmarks.timing import cold_server, finish_run, timed
from tests.support.server import HOMEWATER

SCENARIOS = {
    "salmon": [{"greenland_t": 5 * n, "faroes_t": 250 - 2 * n} for n in range(100)],
    "age": [{"catch": 1500 * n} for n in range(100)],
    "cuttlefish": [{"catch": 120 * n} for n in range(100)],
}
GRIDS = {"salmon": "salmon/grid", "age": "age/scenario-table"}
CORRECTED = {
    "salmon": ("returns", ["unit", "sea_age", "year"], "returns"),
    "age": ("catch_numbers", ["year", "age"], "value"),
    "cuttlefish": ("indices", ["index", "year"], "value"),
}


def measure(family, folder, work):
    files = [("files", (path.name, path.read_bytes())) for path in sorted(folder.iterdir())]
    with cold_server(work) as server:
        began = time.monotonic()
        stock = server.api.post(
            "/stocks", data={"family": family, "name": "Benchmark"}, files=files
        )
        stock = stock.raise_for_status().json()
        peak = finish_run(server, server.start_run({}, stock))
        found = {"cold_seconds": time.monotonic() - began, "megabytes": peak / 1e6}
        question = f"{family}/projection"
        found["first_scenario_ms"] = 1000 * timed(server, question, [{}])[0]
        found["scenario_ms"] = 1000 * np.quantile(timed(server, question, SCENARIOS[family]), 0.95)
        if family in GRIDS:
            found["grid_ms"] = 1000 * timed(server, GRIDS[family], [{}] * 10).max()
        found["page_seconds"] = pages.measure(server, 1)
        found["slowest_page_seconds"] = max(found["page_seconds"].values())

        began = time.monotonic()
        dataset = _corrected(server, stock["dataset"]["id"], *CORRECTED[family])
        finish_run(server, server.start_run({}, {"dataset": dataset}))
        found["refit_seconds"] = time.monotonic() - began
        found["converged"] = all(server.run(n)["record"]["converged"] for n in (1, 2))
    stored = sum(path.stat().st_size for path in server.data_dir.iterdir())
    return found | {"stored_megabytes_a_run": stored / 2e6}


def _corrected(server, dataset_id, table, keys, column):
    """The next version, with one value raised by a fifth."""
    row = server.api.get(f"/datasets/{dataset_id}/tables/{table}").json()["items"][10]
    key = {name: row[name] for name in keys}
    body = {
        "corrections": [{"table": table, "key": key, "column": column, "value": 1.2 * row[column]}]
    }
    return (
        server.api.post(f"/datasets/{dataset_id}/corrections", json=body).raise_for_status().json()
    )


def help_seconds():
    """The slowest of ten."""
    seconds = []
    for _ in range(10):
        began = time.monotonic()
        subprocess.run([HOMEWATER, "--help"], check=True, capture_output=True)
        seconds.append(time.monotonic() - began)
    return max(seconds)
