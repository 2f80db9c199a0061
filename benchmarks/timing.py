"""What the speed benchmarks share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from homewater.families.age.results.f_msy_by_area import ConstantF, area_curves, area_optima
from homewater.families.age.results.msy_points import MsyPoints
from homewater.families.age.results.posterior_state import some_draws
from homewater.service.runs import results
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support.server import HOMEWATER, Server

# A child's peak memory starts from its parent's, so its parent must be small.
LAUNCHER = """
import resource, subprocess, sys, time
began = time.monotonic()
subprocess.run(sys.argv[1:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print("", time.monotonic() - began, peak, file=sys.stderr)
"""


def empty_caches(folder):
    """As environment variables."""
    return {
        "NUMBA_CACHE_DIR": str(folder / "numba"),
        "PYTENSOR_FLAGS": f"base_compiledir={folder / 'pytensor'}",
    }


def cold_server(work, **settings):
    server = Server(work / "data", stale_seconds=15, **settings)
    server.environment |= empty_caches(work)
    return server


def finish_run(server, run_id=1):
    """Waits for it, and returns the peak memory of the server and the fit, in bytes."""
    parent, peak = psutil.Process(server.process.pid), 0
    while server.run(run_id)["status"] in {"queued", "running"}:
        for _ in range(5):
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, sum(p.memory_info().rss for p in [parent, *parent.children()]))
            time.sleep(0.1)
    return peak


def timed_command(command, environment=None):
    """Its output, its seconds, and its peak memory in MB."""
    launch = [sys.executable, "-c", LAUNCHER, *command]
    ended = subprocess.run(launch, env=environment, capture_output=True, text=True, check=False)
    if ended.returncode:
        raise RuntimeError(ended.stderr)
    seconds, kibibytes = ended.stderr.split()[-2:]
    return ended.stdout, float(seconds), int(kibibytes) * 1024 / 1e6


def timed_fit(family, folder, seed, cold=False):
    """`homewater fit` in a new process, from its launch until its files are written."""
    with tempfile.TemporaryDirectory() as scratch:
        command = [HOMEWATER, "fit", family, folder, "--out", scratch, "--seed", str(seed)]
        environment = os.environ | (empty_caches(Path(scratch)) if cold else {})
        _, seconds, megabytes = timed_command(command, environment)
        record = json.loads((Path(scratch) / "run.json").read_text())
    names = ["seed", "converged", "max_rhat", "min_ess_bulk", "divergences", "thinning"]
    return {name: record[name] for name in names} | {
        "seconds": seconds,
        "compile_seconds": record["seconds"]["compile"],
        "sample_seconds": record["seconds"]["sample"],
        "megabytes": megabytes,
    }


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
    points = MsyPoints(stock, draws)
    points.as_state()
    if len(stock.areas) > 1:
        runs = ConstantF.of(stock, points.curved, np.random.default_rng(1))
        area_curves(runs, area_optima(runs, points.constant.optima[:, 0]))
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
