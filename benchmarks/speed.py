"""The first start of a server, from a cold compiler cache to timed answers over HTTP."""

import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from tests.support.server import Server


def fit_example(server):
    began, peak = time.monotonic(), 0
    server.start()
    parent = psutil.Process(server.process.pid)
    while server.run(1)["status"] in {"queued", "running"}:
        for _ in range(20):
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children()]))
            time.sleep(0.05)
    return time.monotonic() - began, peak


def timed(server, question, requests):
    seconds = []
    for request in requests:
        began = time.perf_counter()
        server.api.post(f"/runs/1/salmon/{question}", json=request).raise_for_status()
        seconds.append(time.perf_counter() - began)
    return np.array(seconds)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        os.environ["NUMBA_CACHE_DIR"] = str(work / "numba")
        os.environ["PYTENSOR_FLAGS"] = f"base_compiledir={work / 'pytensor'}"
        server = Server(work / "data", start_example=True, stale_seconds=15)
        try:
            seconds, peak = fit_example(server)
            record = server.run(1)["record"]
            first = timed(server, "projection", [{}])[0]
            scenarios = timed(
                server,
                "projection",
                [{"greenland_t": 5 * n, "faroes_t": 250 - 2 * n} for n in range(100)],
            )
            grids = timed(server, "grid", [{}] * 10)
            draws = server.api.post("/runs/1/salmon/projection", json={}).json()["draws"]
        finally:
            server.stop()
        stored = sum(path.stat().st_size for path in (work / "data").iterdir())
    results = [
        ("server start to stored result, s", seconds, 300),
        ("peak memory of server and fit, MB", peak / 1e6, 2000),
        ("database with one run, MB", stored / 1e6, 100),
        ("one scenario, 95th percentile of 100, ms", 1000 * np.quantile(scenarios, 0.95), 150),
        ("grid of 36, slowest of 10, ms", 1000 * grids.max(), 2000),
    ]
    print(
        f"{os.cpu_count()} cores, {draws} draws, converged: {record['converged']}, "
        f"{record['seconds']}"
    )
    print(f"first scenario, which opens the run: {1000 * first:.0f} ms")
    print(
        f"medians: scenario {1000 * np.median(scenarios):.0f} ms, grid "
        f"{1000 * np.median(grids):.0f} ms"
    )
    for name, value, target in results:
        print(f"{name}: {value:.0f} (target {target}){'' if value <= target else ' MISSED'}")
    raise SystemExit(not record["converged"] or any(value > target for _, value, target in results))


if __name__ == "__main__":
    main()
