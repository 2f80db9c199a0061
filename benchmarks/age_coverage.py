"""Simulate stocks many times, and see how often each fit's 90% intervals hold the truth.

A fit is short, and has no reference points. The years of one stock err together, so each standard
error comes from the spread among stocks.
"""

import argparse
import time
from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import linalg, stats

from homewater.families.age.example.flatfish import flatfish
from homewater.families.age.example.simulate import simulate
from homewater.families.age.family import AGE
from homewater.families.age.model.recruitment import Curve
from homewater.inference.posterior import TOTAL
from homewater.inference.sampling.sampler import sample
from homewater.library.datasets import from_tables

SURVEY, BOATS = "Spring survey", "Trawlers"
F_STEP_SD, F_CORRELATION = 0.1, 0.8
STRUCTURE = {
    "f_groups": ["7+"],
    "f_sd_groups": ["all"],
    "f_correlation": "by-distance",
    "survival_centre": "mean",
    "index_zeros": "below-smallest",
    "priors": "wide",
    "catch": {"sd_groups": ["1", "2+"], "correlation_groups": []},
    "fleets": {SURVEY: {"sd_groups": ["1", "2+"], "correlation_groups": ["all"]}},
}
SHARED_TRUTH = {
    ("f_step_sd", "ages 1-8"): F_STEP_SD,
    ("observation_sd", "Catch@age 1"): 0.5,
    ("observation_sd", "Catch@ages 2-8"): 0.15,
    ("observation_sd", f"{SURVEY}@age 1"): 0.5,
    ("observation_sd", f"{SURVEY}@ages 2-6"): 0.3,
    ("observation_sd", f"{BOATS}@biomass"): 0.2,
    ("observation_correlation", f"{SURVEY}@ages 1-6"): 0.5,
}


def structured(rng, **survey):
    """The flatfish, with errors in groups and an F that walks as the model's does."""
    world = flatfish(rng)
    covariance = F_STEP_SD**2 * linalg.toeplitz(F_CORRELATION ** np.arange(7))
    walk = rng.multivariate_normal(np.zeros(7), covariance, len(world.fishing)).cumsum(axis=0)
    spring, boats = world.surveys
    spring = spring._replace(log_sd=np.array([0.5, *[0.3] * 5]), correlation=0.5, **survey)
    return replace(
        world,
        fishing=world.fishing.mean(axis=0) * np.exp(walk - walk.mean(axis=0))[:, [*range(7), 6]],
        catch_sd=np.array([0.5, *[0.15] * 7]),
        recruitment_correlation=0,
        surveys=[spring, boats],
    )


def example(rng):
    """With the default settings, though its F is no random walk."""
    return flatfish(rng), {}, {}


def walk(rng):
    """As most of SAM's: recruits walk, and the noise of survival is estimated by ages."""
    world = replace(
        structured(rng),
        curve=Curve("constant", 35_000, 0),
        recruits_walk=True,
        recruitment_sd=0.25,
        survival_sd=np.array([0, 0.2, 0.2, *[0.1] * 5]),
    )
    config = {
        "recruitment": "random-walk",
        "survival_sd": "estimated",
        "survival_sd_groups": ["2-3", "4+"],
    }
    truth = {
        ("recruitment_step_sd", TOTAL): 0.25,
        ("survival_sd", "ages 2-3"): 0.2,
        ("survival_sd", "ages 4-8"): 0.1,
    }
    return world, STRUCTURE | config, SHARED_TRUTH | truth


def ricker(rng):
    """With no noise of survival, and a survey that gives its CVs and misses few fish as 0."""
    factors = rng.lognormal(0, 0.4, 30)
    world = replace(
        structured(rng, sd_factors=factors / stats.gmean(factors), least_seen=15),
        curve=Curve("ricker", 100_000, 15_000),
        survival_sd=0,
    )
    config = {"recruitment": "ricker", "recruitment_autocorrelation": False, "survival_sd": 0}
    truth = {("recruitment_sd", TOTAL): world.recruitment_sd}
    return world, STRUCTURE | config, SHARED_TRUTH | truth


WORLDS = {"walk": walk, "ricker": ricker, "example": example}


def fitted(tables, config, seed):
    dataset = from_tables(AGE, tables, True, {"plus_group": 8, "fbar": [3, 6]})
    settings, _ = dataset.configured(config)
    target = AGE.build(dataset.data, settings)
    lean = replace(target, report=lambda *given: replace(target.report(*given), completed=None))
    return sample(lean, settings.sampler, seed, lambda _: None)


def outcomes(estimated, truth, parameters):
    """By row of the table: the share that is covered, and the mean log of median over truth."""
    draws = {
        (one.name, *cell): values
        for one in estimated.report.quantities
        for cell, values in zip(one.cells(), np.concatenate(one.matrix()).T, strict=True)
    }
    found, last = defaultdict(list), {name: year for name, _, year, _ in truth}
    for name, unit, year, value in [*truth, *((*key, None, x) for key, x in parameters.items())]:
        low, median, high = np.quantile(draws[name, unit, year], [0.05, 0.5, 0.95])
        rows = [f"{name}, {unit}"] + ["every SD"] * name.endswith("_sd")
        if year:
            rows = [f"{name}, all years"] + [f"{name}, last year"] * (year == last[name])
        for row in rows:
            found[row].append((low <= value <= high, np.log(median / value)))
    return {row: np.mean(values, axis=0) for row, values in found.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=40, help="of each world")
    parser.add_argument("--worlds", nargs="+", choices=WORLDS, default=["walk", "ricker"])
    parser.add_argument("--draws", type=int, default=300, help="of each chain")
    arguments = parser.parse_args()
    sampler = {"tune": 150, "draws": arguments.draws, "max_doublings": 0}
    for name in arguments.worlds:
        found, mixing, began = [], [], time.monotonic()
        for seed in range(1, arguments.datasets + 1):
            world, config, parameters = WORLDS[name](rng := np.random.default_rng(seed))
            tables, truth = simulate(world, rng)
            estimated = fitted(tables, config | {"sampler": sampler}, seed)
            found.append(outcomes(estimated, truth, parameters))
            mixing.append((estimated.convergence.max_rhat, estimated.convergence.min_ess_bulk))
        rhat, ess = np.transpose(mixing)
        print(
            f"\n{name}: {len(found)} stocks in {time.monotonic() - began:.0f} s. The highest R-hat "
            f"is {rhat.max():.2f}, and a fit's least ESS has a median of {np.median(ess):.0f}.\n\n"
            "| | Covered | Bias |\n| --- | --- | --- |"
        )
        for row in sorted(found[0]):
            values = [one[row] for one in found]
            (covered, bias), errors = np.mean(values, axis=0), stats.sem(values)
            cells = f"{covered:.0%} ± {errors[0]:.1%} | {np.expm1(bias):+.1%} ± {errors[1]:.1%}"
            print(f"| {row} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
