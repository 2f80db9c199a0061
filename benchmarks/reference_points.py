"""Reference points against EqSim's, and the speed of those and of harvest rules.

Prints the tables of docs/validation/reference-points.md. Fits that are already in the work folder
are used again.
"""

import argparse
import csv
import os
import time
from pathlib import Path

import numpy as np

import homewater
from homewater.families.age.advice.requests import Assumptions
from homewater.families.age.results.long_run import scanned
from homewater.families.age.results.msy_points import MsyPoints
from tests.support.official_configs import FLSAM
from tests.support.published_stocks import STOCKS
from tests.support.reference import reference_path

TURBOT, PLAICE = "turbot-north-sea-2018", "plaice-channel-2016"
# From the RunSettings.csv and RefPts.csv beside the turbot's results.
AS_EQSIM = Assumptions(
    stock_recruit={
        "curves": ["hockey-stick", "ricker"],
        "breakpoint": "b_lim",
        "autocorrelation": False,
    },
    long_run={"ssb_sd": 0.212, "survival": False},
    reference_points={"b_lim": 2974, "b_pa": 4215, "b_trigger": 6387},
)
EQSIM_CELLS = {
    "F_MSY": ("medianMSY", "lanF"),
    "F_MSY lower": ("Medlower", "lanF"),
    "F_MSY upper": ("Medupper", "lanF"),
    "F_p05": ("F05", "catF"),
}
MOST_GAP, PLAICE_RANGE = 0.15, (0.18, 0.29)


def fitted(work, folder, name, config):
    if not (work / name / "run.json").exists():
        homewater.save(homewater.fit(homewater.read("age", folder), config, seed=1), work / name)
    fit = homewater.load(work / name)
    if not fit.converged:
        print(f"The fit of {name} has not converged.\n")
    return fit


def turbot(work):
    folder = reference_path() / "assessments" / TURBOT
    fit = fitted(work, folder / "input", TURBOT, FLSAM[TURBOT])
    found = fit.advisor.references.under(AS_EQSIM).found
    b_lim, rows = found.b_lim.value, []
    ruled = scanned(found.long_run(), b_lim, found.b_trigger.value)[0]
    for label, file, scan, f_p05 in [
        ("Constant F", "AllnoTrig", found.constant.scan, found.constant.scan.f_leaving(b_lim, 5)),
        ("With the rule", "AllTrig", ruled, found.f_p05),
    ]:
        with (folder / "eqsim" / f"{file}_eqRes.csv").open(encoding="utf-8") as lines:
            theirs = {row[""]: row for row in csv.DictReader(lines)}
        ours = [scan.best_f, *scan.f_range(), f_p05]
        for (point, (row, column)), value in zip(EQSIM_CELLS.items(), ours, strict=True):
            rows.append((label, point, value, float(theirs[row][column])))
    print("| Fishing | Point | Homewater | EqSim | Gap |\n| --- | --- | --- | --- | --- |")
    for label, point, value, other in rows:
        print(f"| {label} | {point} | {value:.3f} | {other:.3f} | {value / other - 1:+.0%} |")
    return all(abs(value / other - 1) <= MOST_GAP for *_, value, other in rows)


def defaults(fits):
    print("\n| Stock | F_MSY | Range | F_p05 | SSB_MSY over the highest SSB |\n|" + " --- |" * 5)
    found = {name: fit.advisor.references.under(Assumptions()) for name, fit in fits.items()}
    for name, one in found.items():
        lower, upper = one["f_msy_lower"], one["f_msy_upper"]
        print(
            f"| `{name}` | {one['f_msy']:.3f} | {lower:.3f} to {upper:.3f}"
            f" | {one['f_p05']:.3f} | {one['ssb_msy'] / one.highest_ssb:.1f} |"
        )
    return PLAICE_RANGE[0] <= found[PLAICE]["f_msy"] <= PLAICE_RANGE[1]


def speed(cod):
    advisor, trial = cod.advisor, {"years": 30, "futures": 1000}
    trigger = advisor.references.under(Assumptions())["b_trigger"]
    grid = {
        "f_target": np.linspace(0.05, 1, 20).tolist(),
        "b_trigger": np.linspace(0, 2 * trigger, 10).tolist(),
    }
    print(
        f"\n| On {os.cpu_count()} cores | Seconds | Processor seconds | Target |\n|" + " --- |" * 4
    )
    passed = True
    for label, work, repeats, target in [
        ("One rule", lambda: cod.ask("harvest-rule", **trial), 21, 0.1),
        ("A map of 200 rules", lambda: cod.ask("harvest-rule-map", **trial, **grid), 1, 10),
        ("All reference points", lambda: MsyPoints(advisor.stock, advisor.state).as_state(), 3, 5),
    ]:
        times = []
        for _ in range(repeats):
            began = np.array([time.perf_counter(), time.process_time()])
            work()
            times.append([time.perf_counter(), time.process_time()] - began)
        seconds, processor = np.median(times, axis=0)
        print(f"| {label} | {seconds:.3g} | {processor:.3g} | {target:g} |")
        passed &= seconds <= target
    return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    work = parser.parse_args().work
    configs = {"cod-sam": {}, **{name: STOCKS[name].config for name in (PLAICE, "sole-north-sea")}}
    fits = {
        name: fitted(work, reference_path() / "age" / name, name, config)
        for name, config in configs.items()
    }
    raise SystemExit(not all([turbot(work), defaults(fits), speed(fits["cod-sam"])]))


if __name__ == "__main__":
    main()
