"""Compare candidate defaults on the real stocks, each stripped of its official structure.

Prints a table of docs/validation/age.md. It takes about a thousand fits, so each is the mode of
Laplace's approximation and not a sample. Results that are in the work folder are used again.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from threadpoolctl import threadpool_limits

import homewater
from benchmarks.real_stocks import every_stock
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.results.peels import until
from homewater.families.age.target import build
from homewater.inference.sampling.laplace import mode_of
from homewater.library.datasets import from_tables

PEELS = 5
# These say what the data are. The rest say how they are modelled.
OF_THE_STOCK = {"fbar", "plus_group", "first_age", "first_year", "natural_mortality", "units"}
OF_AN_INDEX = {"use", "ages", "years", "timing", "measures", "plus_group"}
BASE = {
    "recruitment": "beverton-holt",
    "survival_sd": "estimated",
    "survival_centre": "median",
    "priors": "wide",
    "shared_sds": "but-youngest",
    "correlated_indices": False,
    "index_zeros": "below-smallest",
}
CHANGES = {
    "base": {},
    "0.2.1": {
        "survival_sd": 0.1,
        "survival_centre": "mean",
        "priors": "narrow",
        "shared_sds": "none",
        "index_zeros": "missing",
    },
    "correlated indices": {"correlated_indices": True},
    "random walk": {"recruitment": "random-walk"},
    "an SD for each age": {"shared_sds": "none"},
    "one SD for a fleet": {"shared_sds": "all"},
    "survival with a mean of 1": {"survival_centre": "mean"},
}


def stripped(dataset, config):
    settings = dataset.family.config_type.layered(dataset.settings, config)
    fleets = {
        name: {key: own[key] for key in OF_AN_INDEX & own.keys()}
        for name, own in settings.get("fleets", {}).items()
    }
    return {key: settings[key] for key in OF_THE_STOCK & settings.keys()} | {"fleets": fleets}


def ssb_at_mode(dataset, settings):
    stock = stock_of(dataset.data, dataset.configured(settings)[0])
    ssb = AgeModel(stock).states(np, mode_of(build(stock))).ssb[0]
    return dict(zip(stock.years, ssb.tolist(), strict=True))


def measured(case, changes):
    dataset = homewater.read("age", case.path)
    settings, dataset = (
        stripped(dataset, case.config) | BASE | changes,
        replace(dataset, settings={}),
    )
    full, config = ssb_at_mode(dataset, settings), dataset.configured(settings)[0]
    fitted, ratios = SimpleNamespace(data=dataset.data, config=config), []
    for year in stock_of(dataset.data, config).catch_years[-1 - PEELS : -1]:
        peel = until(fitted, dataset.tables, year)
        cut = from_tables(dataset.family, peel.tables, False, {}) if peel.tables else dataset
        ssb = ssb_at_mode(cut, type(config).layered(settings, peel.changes))
        ratios.append(ssb[max(ssb)] / full[max(ssb)])
    last = max(full.keys() & case.ssb.keys())
    return {"last": full[last] / case.ssb[last], "rho": np.mean(ratios) - 1}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    work = parser.parse_args().work
    work.mkdir(exist_ok=True)
    base = None
    for label, changes in CHANGES.items():
        results = []
        for case in (one for one in every_stock() if one.ssb):
            if not (path := work / f"{case.name} {label}.json").exists():
                path.write_text(json.dumps(measured(case, changes)))
            results.append(json.loads(path.read_text()))
        gaps = np.abs(np.log([one["last"] for one in results]))
        scores = np.array([gaps, np.abs([one["rho"] for one in results])])
        base = scores if label == "base" else base
        # Stocks differ far more than settings do, so each is compared with itself.
        errors = (scores - base).std(axis=1, ddof=1) / np.sqrt(len(results))
        cells = [
            f"{np.expm1(np.median(gaps)):.0%}",
            f"{(gaps > np.log(1.3)).sum()} of {len(gaps)}",
            *(f"{one.mean():.2f} ± {error:.2f}" for one, error in zip(scores, errors, strict=True)),
        ]
        print("|", " | ".join([label, *cells]), "|", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
