"""Simulated rivers whose survival and maturation follow a known process, written out afresh."""

import numpy as np
from scipy.special import expit, logit

from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.example.simulate import Rates, simulate
from homewater.families.salmon.inputs.stock import stock_of
from tests.support import small_stock
from tests.support.small_stock import AGES, rows

FIRST_YEAR, STEP_SD, CORRELATION = 1990, 0.35, 0.4
PULL, MEMORY = 0.6, 8  # of the reverting process
EGGS, RETURNS_SD, HOMEWATER_RATE = [1500, 5500], 0.1, 0.25
EGG_TO_SMOLT, SURVIVAL, MATURING = 0.03, 0.02, 0.5  # at which the stock replaces itself


def step_covariance(units):
    return STEP_SD**2 * (CORRELATION + (1 - CORRELATION) * np.eye(units))


def wander(process, years, units, rng):
    """From 0, by (year, unit)."""
    path = [np.zeros(units)]
    for step in rng.multivariate_normal(np.zeros(units), step_covariance(units), years - 1):
        weights = (1 - 1 / MEMORY) ** np.arange(len(path))[::-1]
        gap = np.average(path, axis=0, weights=weights) - path[-1]
        path.append(path[-1] + PULL * gap * (process == "reverting") + step)
    return np.array(path)


def noise(years, persistence, rng):
    series = [rng.normal()]
    for shock in rng.normal(size=years - 1):
        series.append(persistence * series[-1] + np.sqrt(1 - persistence**2) * shock)
    return np.array(series)


def tables(*arguments, **options):
    return tables_and_rates(*arguments, **options)[0]


def tables_and_rates(
    seed, process="walk", years=30, units=4, complexes=1, effect=0.0, egg_to_smolt=None
):
    """Of the covariates, "sst" has that effect, and "wind" and "plankton" have none.

    With a true `egg_to_smolt` for each of the first units, their smolts are counted.
    """
    rng, dates = np.random.default_rng(seed), list(range(FIRST_YEAR, FIRST_YEAR + years))
    names = [f"River {n + 1}" for n in range(units)]
    groups = [f"Coast {n % complexes + 1}" for n in range(units)]
    cells = [(unit, age, year) for year in dates for age in AGES for unit in names]
    content = {
        "stock": rows("title simulated", ("Simulated rivers", "yes")),
        "units": rows("unit complex", *zip(names, groups, strict=True)),
        "returns": rows("unit sea_age year returns", *[(*cell, 50_000) for cell in cells]),
        "fecundity": rows(
            "unit sea_age eggs_per_spawner",
            *[(unit, *pair) for unit in names for pair in zip(AGES, EGGS, strict=True)],
        ),
        "freshwater": rows("unit egg_to_smolt", *[(unit, EGG_TO_SMOLT) for unit in names]),
        "smolt_ages": rows(
            "unit smolt_age proportion", *[(unit, age, 0.5) for unit in names for age in (3, 4)]
        ),
    }
    covariates = {
        (name, group): noise(years, persistence, rng)
        for name, persistence in [("sst", 0.3), ("wind", 0), ("plankton", 0.8)]
        for group in dict.fromkeys(groups)
    }
    sst = np.column_stack([covariates["sst", group] for group in groups])
    explained = effect * (sst - sst.mean(axis=0)) / sst.std(axis=0)
    in_river = np.r_[egg_to_smolt or [], [EGG_TO_SMOLT] * units][:units]
    level = logit(SURVIVAL * EGG_TO_SMOLT / in_river)
    rates = Rates(
        post_smolt_survival=expit(level + explained + wander(process, years, units, rng)),
        proportion_maturing=expit(logit(MATURING) + wander(process, years, units, rng)),
        sea=np.zeros((years, 0)),
        homewater={"homewater_catch": np.full((years, 2, units), HOMEWATER_RATE)},
    )
    freshwater = rows("unit egg_to_smolt", *zip(names, in_river, strict=True))
    data = small_stock.dataset(content | {"freshwater": freshwater}).data
    truth = simulate(stock_of(data, SalmonConfig()), rates, rng)

    def observed(column, true, sd):
        values = true.ravel() * rng.lognormal(0, sd, true.size)
        seen = [(*cell, value, sd) for cell, value in zip(cells, values, strict=True)]
        return rows(f"unit sea_age year {column} log_sd", *seen)

    content["returns"] = observed("returns", truth.returns, RETURNS_SD)
    content["homewater_catches"] = observed("catch", truth.homewater_catch["homewater_catch"], 0.05)
    # Near the stock's size halfway through, so that later chances are seldom all or nothing.
    limits = EGGS @ truth.returns[years // 2 - 3 : years // 2].mean(axis=0)
    content["limits"] = rows("limit eggs", *zip(names, limits, strict=True))
    content["covariates"] = rows(
        "covariate unit year value",
        *[
            (name, group, year - 1, 10 + 2 * value)
            for (name, group), values in covariates.items()
            for year, value in zip(dates, values, strict=True)
        ],
    )
    if egg_to_smolt:
        counts = truth.smolts * rng.lognormal(0, 0.1, truth.smolts.shape)
        content["smolt_counts"] = rows(
            "unit year smolts log_sd",
            *[
                (names[unit], year - 1, counts[row, unit], 0.1)
                for unit in range(len(egg_to_smolt))
                for row, year in enumerate(dates)
            ],
        )
    return content, rates
