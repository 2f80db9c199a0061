"""What the speed benchmarks share."""

import os
import time
from contextlib import suppress

import numpy as np
import psutil

from homewater.families.age.equilibrium import LongRun, equilibria, productivity
from homewater.families.age.life_cycle import some_draws
from homewater.families.age.spatial.optimum import Runs, area_curves, area_optima
from homewater.service import results
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support.server import Server


def cold_server(work, **settings):
    os.environ["NUMBA_CACHE_DIR"] = str(work / "numba")
    os.environ["PYTENSOR_FLAGS"] = f"base_compiledir={work / 'pytensor'}"
    return Server(work / "data", stale_seconds=15, **settings)


def finish_first_run(server):
    """Waits for it, and returns the peak memory of the server and the fit, in bytes."""
    parent, peak = psutil.Process(server.process.pid), 0
    while server.run(1)["status"] in {"queued", "running"}:
        for _ in range(20):
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children()]))
            time.sleep(0.05)
    return peak


def timed(server, question, requests):
    seconds = []
    for request in requests:
        began = time.perf_counter()
        server.api.post(f"/runs/1/{question}", json=request).raise_for_status()
        seconds.append(time.perf_counter() - began)
    return np.array(seconds)


def reference_point_seconds(server):
    """Those of an age-structured run 1, worked out again for every draw."""
    advisor = results.opened(Workspace(ServerSettings(data_dir=server.data_dir)), 1).advisor
    stock, draws = advisor.stock, some_draws(advisor.state, len(advisor.state["ssb"]))
    began = time.perf_counter()
    long_run = LongRun.of(productivity(stock, draws), np.random.default_rng(1))
    whole = equilibria(long_run)
    if len(stock.areas) > 1:
        runs = Runs(stock, draws, long_run)
        area_curves(runs, area_optima(runs, whole.f_msy))
    return time.perf_counter() - began


def report(record, measured):
    """Prints each (name, value, target), and exits with 1 if any is missed."""
    sampler = record["configuration"]["sampler"]
    draws = sampler["chains"] * sampler["draws"]
    print(
        f"{os.cpu_count()} cores, {draws} draws, converged: {record['converged']}, "
        f"{record['seconds']}"
    )
    for name, value, target in measured:
        print(f"{name}: {value:.4g} (target {target}){'' if value <= target else ' MISSED'}")
    raise SystemExit(
        not record["converged"] or any(value > target for _, value, target in measured)
    )
