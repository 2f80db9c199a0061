"""The examples' fits and a salmon scenario, beside earlier commits in environments of their own.

They take turns, each with its own examples and defaults. The first fit has empty compiler caches,
and the others use what it compiled. No scenario repeats a quota. It exits with 1 if a median is
over the allowed ratio, or if this commit answers otherwise than an earlier one on that one's fit.
"""

import argparse
import json
import math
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
fit, seconds, answers = homewater.load(sys.argv[1]), [], []
given = json.loads(sys.argv[2])
for n in range(60):
    began = time.perf_counter()
    answer = fit.ask("projection", greenland_t=4.1 * n, faroes_t=(17.3 * n) % 250, **given)
    seconds.append(time.perf_counter() - began)
    parts = [answer[part] for part in ("attainment", "forecasts", "cuts")]
    answers.append(json.dumps(parts))
used = fit.ask("assumptions")["assumptions"]
shares = {name: used[name] for name in ("origin_shares", "age_split")}
print(json.dumps({"seconds": seconds[10:], "answers": answers, "shares": shares}))
"""


def scenarios(program, fit, **given):
    command = [program / "python", "-c", SCENARIOS, fit, json.dumps(given)]
    return json.loads(timed_command(command)[0])


def require_same(then, now, place=""):
    """Up to rounding error. An answer may have gained fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            require_same(value, now[name], f"{place}.{name}")
    elif isinstance(then, list):
        for pair in zip(then, now, strict=True):
            require_same(*pair, place)
    elif then != now and not math.isclose(then, now, rel_tol=1e-9, abs_tol=1e-12):
        raise SystemExit(f"The answers differ in {place}: {now} for {then}")


def measure(example, programs, work, most_refits):
    """Seconds, by what is timed and then by program."""
    (family, refits), seconds = EXAMPLES[example], defaultdict(lambda: defaultdict(list))
    folders = {name: work / example / str(number) for number, name in enumerate(programs)}
    for name, folder in folders.items():
        if example == "cod-sam":
            shutil.copytree(reference_path() / "age" / example, folder / "input")
        else:
            timed_command([programs[name] / "homewater", "example", example, folder / "input"])
    for seed in range(min(refits, most_refits) + 1):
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
            seconds["scenario"][name] += scenarios(programs[name], folder / "fit")["seconds"]
    for name in programs.keys() - {"this"} if family == "salmon" else ():
        then = scenarios(programs[name], folders[name] / "fit")
        # The default shares of the catch have changed since 0.2.1, so we are given its own.
        now = scenarios(programs["this"], folders[name] / "fit", **then["shares"])
        require_same(*(list(map(json.loads, one["answers"])) for one in (then, now)))
        print(f"  On the fit of {name}, the scenarios have the same answers", flush=True)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environments", type=Path, nargs="+", help="Virtual environments.")
    parser.add_argument("--examples", nargs="+", choices=EXAMPLES, default=EXAMPLES)
    parser.add_argument("--allow", type=float, default=1, help="The highest ratio that passes.")
    parser.add_argument("--allow-scenario", type=float, default=0.4, help="That for a scenario.")
    parser.add_argument("--refits", type=int, default=5, help="The most, for any example.")
    arguments = parser.parse_args()
    earlier = {str(one): one.absolute() / "bin" for one in arguments.environments}
    programs, missed = earlier | {"this": Path(sys.executable).parent}, []
    with tempfile.TemporaryDirectory() as scratch:
        for example in arguments.examples:
            for what, seconds in measure(
                example, programs, Path(scratch), arguments.refits
            ).items():
                for name in earlier:
                    then, now = (statistics.median(seconds[one]) for one in (name, "this"))
                    allowed = arguments.allow_scenario if what == "scenario" else arguments.allow
                    missed.append(now / then > allowed)
                    print(
                        f"{example}, {what}: {now:.4g} s for {then:.4g} in {name}: {now / then:.2f}"
                    )
    raise SystemExit(any(missed))


if __name__ == "__main__":
    main()
