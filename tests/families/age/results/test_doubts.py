import numpy as np
import pytest
from scipy import stats

from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.results.doubts import doubts, read_in_two_ways
from tests.support import age_stock

SPREAD = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)[:, None]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, []),
        ({"ssb": np.exp(0.7 * SPREAD)}, ["spans a factor of 10"]),  # exp(2 × 1.645 × 0.7)
        ({"fbar": np.full((1000, 3), 0.004)}, ["Mean F is only 0.004"]),
        ({"survival_sd": np.array([[0.9, 0.1, 0.6, 0.1, 0.1]])}, ["0.60 at age 3"]),
    ],
)
def test_an_implausible_fit_says_so(changes, said):
    fitted = age_stock.unsampled()
    usual = {
        "ssb": np.exp(0.4 * SPREAD),
        "fbar": np.full((1000, 3), 0.1),
        "survival_sd": np.array([[0.9, 0.3, 0.3, 0.3, 0.3]]),  # the first is of recruitment
    }
    found = doubts(stock_of(fitted.data, fitted.config), usual | changes)
    assert [part for part, text in zip(said, found, strict=True) if part in text] == said


def test_a_value_is_named_only_if_the_draws_read_it_in_two_ways():
    model = AgeModel(age_stock.stock(catch={"outlier_share": 0.01})[0])
    chances = np.zeros((100, model.observations.count))
    chances[:70, 1], chances[:, 2], chances[:, 3] = 1, 1, 0.5
    [warning] = read_in_two_ways(model, {"outlying": chances})
    assert f"chances: Catch, age 1, {age_stock.YEARS[1]} (70%). " in warning
    assert read_in_two_ways(model, {"outlying": chances[:70]}) == []
