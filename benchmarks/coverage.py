"""How often 90% intervals cover the truth, on both simulated datasets and under both priors.

Fits that are already in the work folder are used again.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

import homewater
from homewater.service.local import write_example
from tests.support.reference import reference_path

JUDGED = ["pfa", "proportion_maturing", "post_smolt_survival"]


def against_truth(summary, truth_file, quantity):
    with truth_file.open() as file:
        truth = [row for row in csv.DictReader(file) if row["quantity"] == quantity]
    if not truth:
        return None
    fitted = [summary[quantity, row["unit"], int(row["year"])] for row in truth]
    low, median, high = (np.array([row[key] for row in fitted]) for key in ("q05", "q50", "q95"))
    true = np.array([float(row["value"]) for row in truth])
    return np.mean((low <= true) & (true <= high)), np.expm1(np.log(median / true).mean())


def quota_catch_excess(fit, summary):
    ratios = [
        summary["sea_catch", fishery.name, year]["q50"] / catch
        for fishery in fit.dataset.data.fisheries
        for year, catch in zip(fit.dataset.data.years.tolist(), fishery.catch.value, strict=True)
        if fishery.quota and catch > 0 and ("sea_catch", fishery.name, year) in summary
    ]
    return np.expm1(np.log(ratios).mean())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    work = parser.parse_args().work
    write_example("salmon", work / "example")
    reference = reference_path() / "salmon"
    datasets = [
        (work / "example", work / "example" / "truth.csv"),
        (reference / "salmoglob-simulated", reference / "salmoglob-simulated-truth.csv"),
    ]
    passed = True
    for path, truth_file in datasets:
        for prior in ("published", "scale-free"):
            out = work / f"{path.name}-{prior}"
            if not (out / "run.json").exists():
                homewater.save(
                    homewater.fit(homewater.read("salmon", path), {"harvest_prior": prior}, seed=1),
                    out,
                )
            fit = homewater.load(out)
            run = fit.run()
            summary = {(row["quantity"], row["unit"], row["year"]): row for row in fit.summary()}
            keys = ("converged", "max_rhat", "min_ess_bulk", "divergences", "thinning")
            print(f"{path.name} (simulated), {prior}:", {key: run[key] for key in keys})
            passed &= fit.converged
            for quantity in [*JUDGED, "eggs"]:
                if found := against_truth(summary, truth_file, quantity):
                    print(f"  {quantity}: covered {found[0]:.1%}, bias {found[1]:+.1%}")
                    passed &= (
                        prior == "published" or quantity not in JUDGED or 0.8 <= found[0] <= 0.98
                    )
            print(
                "  fitted over reported Faroes and Greenland catches: "
                f"{quota_catch_excess(fit, summary):+.1%}"
            )
    raise SystemExit(not passed)


if __name__ == "__main__":
    main()
