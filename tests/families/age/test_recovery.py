"""Real fits of simulated stocks."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import homewater
from homewater.families.age.example.simulate import Survey, simulate
from homewater.families.age.family import AGE
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.model.recruitment import Curve
from homewater.library.datasets import from_tables, read_files
from homewater.library.examples import example_files
from tests.support import age_stock


def errors(fit, truth, quantity):
    """Log errors of the median, and whether the 90% interval holds the truth, by year."""
    rows = {row["year"]: row for row in fit.summary() if row["quantity"] == quantity}
    pairs = [(rows[int(year)], float(value)) for name, _, year, value in truth if name == quantity]
    return np.array(
        [(np.log(row["q50"] / value), row["q05"] <= value <= row["q95"]) for row, value in pairs]
    ).T


def test_the_example_converges_and_recovers_the_truth():
    files = example_files("flatfish")
    _, *truth = csv.reader(
        io.StringIO(next(f for f in files if f.name == "truth.csv").content.decode())
    )
    fit = homewater.fit(read_files(AGE, files), seed=1)
    assert fit.converged
    assert fit.run()["simulated"]
    found = np.hstack(
        [errors(fit, truth, name) for name in ("ssb", "fbar", "recruitment", "catch")]
    )
    assert abs(found[0].mean()) < 0.05
    assert found[1].mean() > 0.8


def test_separable_fishing_recovers_a_logistic_selectivity_with_no_plus_group():
    selected = 1 / (1 + np.exp(-2 * np.log(3) * (np.arange(1, 6) - 2.2) / 1.2))
    effort = np.interp(range(25), [0, 12, 24], [0.5, 1.1, 0.4])
    world = replace(
        age_stock.WORLD,
        ages=Ages(1, 5, plus_group=False),
        fishing=np.outer(effort, selected),
        curve=Curve("hockey-stick", 20_000, 5_000),
        surveys=[one._replace(years=range(2001, 2026)) for one in age_stock.WORLD.surveys],
    )
    tables, truth = simulate(world, np.random.default_rng(1))
    config = {
        "fbar": [2, 4],
        "plus_group": False,
        "fishing": "separable",
        "selectivity": "logistic",
        "recruitment": "hockey-stick",
    }
    fit = homewater.fit(from_tables(AGE, tables, True, config), seed=1)
    assert fit.converged
    median = {row["quantity"]: row["q50"] for row in fit.summary() if row["year"] is None}
    assert (median["age_at_half_selection"], median["selection_range"]) == pytest.approx(
        (2.2, 1.2), rel=0.15
    )
    assert np.abs(errors(fit, truth[:25], "ssb")[0]).mean() < 0.12


def test_an_index_with_many_zeros_is_not_biased_upwards():
    years, ages = range(2001, 2031), range(1, 5)
    typical = 17_000 * np.exp(-np.array([0, 0.45, 1.1, 1.85]))
    world = replace(
        age_stock.WORLD,
        fishing=np.outer(np.full(len(years), 0.5), age_stock.SELECTIVITY),
        surveys=[
            age_stock.WORLD.surveys[0]._replace(years=years),
            Survey("Rare", years, 0, 1, dict(zip(ages, 1 / typical, strict=True)), least_seen=1),
        ],
    )
    tables, _ = simulate(world, np.random.default_rng(1))
    zeros = [row["value"] == 0 for row in tables["indices"] if row["fleet"] == "Rare"]
    assert 0.35 < np.mean(zeros) < 0.65

    def bias(rule):
        config = age_stock.QUICK | {"index_zeros": rule, "correlated_indices": False}
        rows = homewater.fit(from_tables(AGE, tables, True, config), seed=1).summary()
        found = {row["unit"]: row["q50"] for row in rows if row["quantity"] == "catchability"}
        return np.log([found[f"Rare@age {age}"] for age in ages] * typical).mean()

    # With half of 120 values seen, the standard error is about 0.12.
    assert abs(bias("below-smallest")) < 0.3
    assert bias("missing") > 0.4
