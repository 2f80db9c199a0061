"""The bundled example is plausible, and says that it is simulated."""

from collections import defaultdict

import numpy as np
import pytest

from homewater.families.salmon.family import SALMON
from homewater.library.datasets import read_files
from homewater.library.examples import example_files


@pytest.fixture(scope="module")
def files():
    return example_files("salmon")


@pytest.fixture(scope="module")
def data(files):
    return read_files(SALMON, files).data


@pytest.fixture(scope="module")
def truth():
    series = defaultdict(lambda: defaultdict(list))
    for quantity, unit, _, value in SALMON.examples["salmon"]().truth:
        series[quantity][unit].append(value)
    return {quantity: np.array(list(units.values())).T for quantity, units in series.items()}


def test_it_has_the_shape_of_the_report(data):
    assert (len(data.units), len(data.limits), data.years[0], data.years[-1]) == (
        24,
        17,
        1971,
        2014,
    )
    assert [unit.complex for unit in data.units].count("Northern Europe") == 11
    np.testing.assert_array_equal(sum(leg.months for leg in data.legs), [[8] * 24, [17.5] * 24])


def test_it_declines_as_section_four_says(data, truth):
    def left(series):
        by_complex = series @ data.complex_members()
        return by_complex[-5:].mean(axis=0) / by_complex[:5].mean(axis=0)

    assert left(truth["returns_1sw"] + truth["returns_2sw"]) == pytest.approx(
        [0.8, 0.5, 0.5], abs=0.06
    )
    assert (left(truth["pfa"]) < 0.55).all()
    assert (left(truth["post_smolt_survival"]) < 0.55).all()
    assert truth["post_smolt_survival"].max() < 0.6


def test_some_stocks_are_safe_some_marginal_and_some_far_below_their_limit(data, truth):
    status = (truth["eggs"] @ data.limit_members())[-5:].mean(axis=0) / [
        limit.eggs for limit in data.limits
    ]
    assert (status > 2).sum() >= 5
    assert ((status > 0.6) & (status < 1.5)).sum() >= 4
    assert (status < 0.2).sum() >= 2


def test_observations_scatter_around_the_truth_with_their_stated_sd(data, truth):
    true = np.stack([truth["returns_1sw"], truth["returns_2sw"]], axis=1)
    errors = np.log(data.returns.value / true) / data.returns.log_sd
    assert (errors.mean(), errors.std()) == pytest.approx((0, 1), abs=0.07)


def test_every_input_file_says_simulated_and_any_subset_is_read_as_such(files):
    assert all(b"simulated" in f.content.lower() for f in files if f.name != "truth.csv")
    required = {f"{spec.name}.csv" for spec in SALMON.tables if spec.required} | {
        "routes.csv",
        "fisheries.csv",
        "sea_catches.csv",
        "origin_shares.csv",
    }
    assert read_files(SALMON, [file for file in files if file.name in required]).simulated
