"""Install a wheel and the committed repository into new environments, and fit the example there."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.server import Server

ROOT = Path(__file__).parents[1]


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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="+", help="interpreters, such as python3.12 python3.11")
    with tempfile.TemporaryDirectory() as dist:
        pythons = parser.parse_args().pythons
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
