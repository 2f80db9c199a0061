"""The examples' fits and a salmon scenario, beside earlier commits in environments of their own.

They take turns, each with its own examples and defaults. The first fit has empty compiler caches,
and the others use what it compiled. It exits with 1 if a median is over the allowed ratio.
"""

import argparse
import json
import os
import shutil
import statistics
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks.timing import empty_caches, timed_command
from tests.support.reference import reference_path

# Each example's family, and how many seeds it is refitted with.
EXAMPLES = {
    "salmon": ("salmon", 5),
    "flatfish": ("age", 5),
    "cod-sam": ("age", 2),  # from the reference data, and with its retrospective
    "sole": ("age", 1),
    "tagging": ("tagging", 1),
    "cuttlefish": ("cuttlefish", 5),
}
ROUNDS = 5
SCENARIOS = """
import json, sys, time
import homewater
fit, seconds = homewater.load(sys.argv[1]), []
for n in range(60):
    began = time.perf_counter()
    fit.ask("projection", greenland_t=4.1 * n, faroes_t=(17.3 * n) % 250)
    seconds.append(time.perf_counter() - began)
print(json.dumps(seconds[10:]))
"""


def measure(example, programs, work):
    """Seconds, by what is timed and then by program."""
    (family, refits), seconds = EXAMPLES[example], defaultdict(lambda: defaultdict(list))
    folders = {name: work / example / str(number) for number, name in enumerate(programs)}
    for name, folder in folders.items():
        if example == "cod-sam":
            shutil.copytree(reference_path() / "age" / example, folder / "input")
        else:
            timed_command([programs[name] / "homewater", "example", example, folder / "input"])
    for seed in range(refits + 1):
        for name, folder in sorted(folders.items(), reverse=bool(seed % 2)):
            command = [programs[name] / "homewater", "fit", family, folder / "input"]
            command += ["--out", folder / "fit", "--seed", str(seed)]
            _, taken, megabytes = timed_command(command, os.environ | empty_caches(folder))
            seconds["refit" if seed else "first fit"][name].append(taken)
            run = json.loads((folder / "fit" / "run.json").read_text())
            assert run["converged"], (example, name, seed)
            print(
                f"  {example}, {name}, seed {seed}: {taken:.1f} s, {megabytes:.0f} MB, length "
                f"{run['thinning']}, ESS {run['min_ess_bulk']:.0f}, {run['seconds']}",
                flush=True,
            )
    for name, folder in folders.items() if example == "cod-sam" else ():
        command = [programs[name] / "homewater", "study", folder / "fit", "retrospective"]
        taken = timed_command(command, os.environ | empty_caches(folder))[1]
        seconds["retrospective"][name].append(taken)
    for _ in range(ROUNDS * (family == "salmon")):
        for name, folder in folders.items():
            command = [programs[name] / "python", "-c", SCENARIOS, folder / "fit"]
            seconds["scenario"][name] += json.loads(timed_command(command)[0])
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environments", type=Path, nargs="+", help="Virtual environments.")
    parser.add_argument("--examples", nargs="+", choices=EXAMPLES, default=EXAMPLES)
    parser.add_argument("--allow", type=float, default=1, help="The highest ratio that passes.")
    arguments = parser.parse_args()
    earlier = {str(one): one.absolute() / "bin" for one in arguments.environments}
    programs, ratios = earlier | {"this": Path(sys.executable).parent}, []
    with tempfile.TemporaryDirectory() as scratch:
        for example in arguments.examples:
            for what, seconds in measure(example, programs, Path(scratch)).items():
                for name in earlier:
                    then, now = (statistics.median(seconds[one]) for one in (name, "this"))
                    ratios.append(now / then)
                    print(
                        f"{example}, {what}: {now:.4g} s for {then:.4g} in {name}: {now / then:.2f}"
                    )
    raise SystemExit(max(ratios) > arguments.allow)


if __name__ == "__main__":
    main()
