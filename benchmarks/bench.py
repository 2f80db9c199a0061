"""`make bench`: measures each part that is named, or all, and updates results.json.

Nothing else should run meanwhile. docs/validation/speed.md gives the method.
"""

import argparse
import json
import platform
import re
import shutil
import subprocess
import tempfile
from functools import partial, reduce
from importlib.metadata import version
from pathlib import Path

import numpy as np

import homewater
from benchmarks import baseline, inputs, overview, served
from benchmarks.table import show
from benchmarks.timing import timed_fit
from homewater.inference.cores import cores
from tests.support.reference import reference_path

RESULTS = Path(__file__).with_name("results.json")
FULL_SIZE = {
    "salmon": partial(inputs.example, "salmon"),
    "age": inputs.cod,
    "cuttlefish": partial(inputs.example, "cuttlefish"),
}
JAGS_SECONDS = {"salmon": 1200, "age": 300, "cuttlefish": 120}
JAGS_DRAWS = {"salmon": 500, "age": 2000, "cuttlefish": 5000}
# A problem, the seconds that JAGS needs to converge on it, and a slightly different model.
SMALL = {
    "salmon": (inputs.three_units, 420, {"monthly_mortality": 0.03}),
    "age": (inputs.small_age_stock, 90, {"survival_sd": 0.12}),
    "cuttlefish": (partial(inputs.cuttlefish_of_size, 8), 90, {"priors": {"growth": 0.92}}),
}
SALMON_DATA = {
    "example": FULL_SIZE["salmon"],
    "salmoglob": inputs.salmoglob,
    "rivers": inputs.four_rivers,
}
SIZES = {
    "salmon": {
        f"{years} years, {units} units": partial(inputs.salmon_of_size, years, units)
        for years, units in [(30, 24), (300, 24), (44, 100)]
    },
    "age": {f"{years} years": partial(inputs.age_of_size, years) for years in (30, 300)},
    "cuttlefish": {f"{n} years": partial(inputs.cuttlefish_of_size, n) for n in (23, 230)},
}


def jags(family, work):
    dataset = homewater.read(family, FULL_SIZE[family](work / "input"))
    points = baseline.ours(dataset, {})[1]
    return baseline.in_jags(dataset, points, JAGS_SECONDS[family], JAGS_DRAWS[family])[1]


def cold(family, work):
    folder = FULL_SIZE[family](work / "input")
    fits = [timed_fit(family, folder, seed, cold=True) for seed in (1, 2, 3)]
    rate = np.median([fit["min_ess_bulk"] / fit["seconds"] for fit in fits])
    return {"fits": fits, "ess_per_second": rate}


def agreement(family, work):
    write, seconds, other_model = SMALL[family]
    return baseline.agreement(homewater.read(family, write(work / "input")), seconds, other_model)


def server(family, work):
    return served.measure(family, FULL_SIZE[family](work / "input"), work)


def seeds(work):
    folders = {name: write(work / name) for name, write in SALMON_DATA.items()}
    return {
        name: [timed_fit("salmon", folder, seed) for seed in range(1, 6)]
        for name, folder in folders.items()
    }


def sizes(family, work):
    return {name: timed_fit(family, write(work / name), 1) for name, write in SIZES[family].items()}


PARTS = {
    f"{family}.{part.__name__}": partial(part, family)
    for family in FULL_SIZE
    for part in (cold, jags, agreement, server, sizes)
} | {"salmon.seeds": seeds, "cli.help_seconds": lambda _: served.help_seconds()}
PARTS["overview.seconds"] = overview.measure


def machine():
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    greeting = subprocess.run(["jags"], input="", capture_output=True, text=True, check=True).stdout
    return {
        "processor": model[1] if model else platform.processor(),
        "cores": cores(),
        "python": platform.python_version(),
        "jags": re.search(r"JAGS (\S+)", greeting)[1],
        **{name: version(name) for name in ("nutpie", "numba", "numpy")},
    }


def rounded(value):
    if isinstance(value, dict):
        return {name: rounded(one) for name, one in value.items()}
    if isinstance(value, list):
        return list(map(rounded, value))
    return float(f"{value:.4g}") if isinstance(value, float) else value


def record(name, found):
    """Results from another machine or other versions are dropped, and never mixed with these."""
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    if results.get("machine") != (here := machine()):
        results = {"machine": here}
    group, part = name.split(".")
    own = results.setdefault(group, {})
    own[part] = found
    if "cold" in own and "jags" in own:
        own["ess_per_second_ratio"] = own["cold"]["ess_per_second"] / own["jags"]["ess_per_second"]
    RESULTS.write_text(json.dumps(rounded(results), indent=1, sort_keys=True) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"A family, a step, or one of: {', '.join(PARTS)}")
    parser.add_argument("--show", action="store_true", help="Only print the recorded results.")
    arguments = parser.parse_args()
    known = {name: {name, *name.split(".")} for name in PARTS}
    if unknown := set(arguments.parts) - reduce(set.union, known.values()):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    if not arguments.show:
        if not shutil.which("jags"):
            parser.exit(2, "JAGS is not installed. On Debian: sudo apt-get install jags\n")
        if not reference_path().is_dir():
            parser.exit(2, "There is no reference data; set HOMEWATER_REFERENCE_DATA.\n")
        for name, part in PARTS.items():
            if not arguments.parts or known[name] & set(arguments.parts):
                print(f"Measuring {name}", flush=True)
                with tempfile.TemporaryDirectory() as scratch:
                    record(name, part(Path(scratch)))
    raise SystemExit(not show(json.loads(RESULTS.read_text())))


if __name__ == "__main__":
    main()
