"""Install a wheel and the committed repository into new environments, and fit the example there.

With `--beside COMMIT`, it times `make run` instead: from a fresh clone to the first advice, in
that commit and then in this one, each with empty caches. It exits with 1 if this one takes over
two thirds of the other's time.
"""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx

from benchmarks.timing import empty_caches
from tests.support.server import Server, free_port, wait_for

ROOT = Path(__file__).parents[1]
MOST_RATIO, LONGEST_SECONDS = 2 / 3, 1800


def uv(*arguments):
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *map(str, arguments)], check=True)


def serves_and_fits(python, source, work):
    uv("venv", "--python", python, work / "env")
    uv("pip", "install", "--python", work / "env/bin/python", source)
    command = work / "env/bin/homewater"
    with Server(work / "data", command, start_example=True, stale_seconds=15) as server:
        run = server.outcome(1, 3600)
        assert run["converged"], run
        for page in ("/", "/runs/1", "/runs/1/survival", "/api/docs"):
            html = server.api.get(server.url + page).raise_for_status().text
            for asset in re.findall(r'"(/static[^"]+)"', html):
                server.api.get(server.url + asset).raise_for_status()
        server.api.post("/runs/1/salmon/grid-figures", json={}).raise_for_status()
        server.api.get("/runs/1/files/posterior.nc").raise_for_status()
    return run["record"]


def first_minutes(commit, work):
    """Seconds from the start of `make run` until it serves, and until it gives advice."""
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, work / "clone"], check=True)
    subprocess.run(["git", "-C", work / "clone", "checkout", "--quiet", commit], check=True)
    ours = ("PYTHONPATH", "PYTHONPYCACHEPREFIX", "VIRTUAL_ENV", "MAKEFLAGS")
    environment = {name: value for name, value in os.environ.items() if name not in ours}
    environment |= {"PIP_CACHE_DIR": str(work / "pip"), "UV_CACHE_DIR": str(work / "uv")}
    port, began = free_port(), time.monotonic()
    make = subprocess.Popen(
        ["make", "run", f"ARGS=--port {port}", f"PYTHON={sys._base_executable}"],
        cwd=work / "clone",
        env=environment | empty_caches(work),
        start_new_session=True,
    )
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api/v1", timeout=60, trust_env=False)

    def status():
        assert make.poll() is None, "make ended"
        time.sleep(0.4)  # asking more often would slow the fit
        with suppress(httpx.TransportError):
            return api.get("/runs/1").raise_for_status().json()["status"]

    try:
        wait_for(status, LONGEST_SECONDS)
        serves = time.monotonic() - began
        wait_for(lambda: status() not in ("queued", "running"), LONGEST_SECONDS)
        api.post("/runs/1/salmon/projection", json={"greenland_t": 100}).raise_for_status()
        return serves, time.monotonic() - began
    finally:
        with suppress(ProcessLookupError):
            os.killpg(make.pid, signal.SIGTERM)
        make.wait()
        time.sleep(2)  # for the server, before its folder goes


def side_by_side(earlier):
    seconds = []
    for commit in (earlier, "HEAD"):
        name = subprocess.check_output(["git", "-C", ROOT, "rev-parse", commit], text=True)[:10]
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as work:
            serves, advises = first_minutes(name, Path(work))
        print(f"{name}: serves after {serves:.0f} s, and advises after {advises:.0f} s", flush=True)
        seconds.append(advises)
    print(f"Ratio: {seconds[1] / seconds[0]:.2f} (target {MOST_RATIO:.2f})")
    raise SystemExit(seconds[1] / seconds[0] > MOST_RATIO)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="*", help="interpreters, such as python3.12 python3.11")
    parser.add_argument("--beside", metavar="COMMIT", help="such as 76ce76a, which is 0.2.1")
    options = parser.parse_args()
    if bool(options.beside) == bool(pythons := options.pythons):
        parser.error("give either interpreters or --beside")
    if options.beside:
        side_by_side(options.beside)
    with tempfile.TemporaryDirectory() as dist:
        uv("build", "--wheel", "--out-dir", dist, ROOT)
        sources = {"wheel": next(Path(dist).glob("*.whl")), "git": f"git+{ROOT.as_uri()}"}
        for kind, source in sources.items():
            for python in pythons:
                with tempfile.TemporaryDirectory() as work:
                    record = serves_and_fits(python, source, Path(work))
                print(
                    kind,
                    record["versions"],
                    record["seconds"],
                    f"ESS {record['min_ess_bulk']:.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
