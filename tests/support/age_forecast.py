"""An age-structured forecast with no noise, and the same worked by hand."""

from dataclasses import replace

import numpy as np

from homewater.families.age.advice.requests import TableRequest
from tests.support import age_stock
from tests.support.age_stock import BIOLOGY, SELECTIVITY

NUMBERS = np.array([16_000.0, 9_000, 5_000, 2_000, 1_500])
OFFICIAL = {
    "f_msy": 0.3,
    "b_lim": 8_000,
    "b_pa": 12_000,
    "b_trigger": 12_000,
    "f_pa": 0.6,
    "f_lim": 0.8,
}


def certain(fitted, **state):
    """Every draw alike, and no noise."""
    calm = replace(fitted, config=fitted.config.model_copy(update={"survival_sd": 0}))
    known = {
        "numbers": NUMBERS,
        "selectivity": SELECTIVITY,
        "fbar": 0.5,
        "recruitment_ceiling": 20_000.0,
        "recruitment_knee": 2_000.0,
        "recruitment_sd": 0.0,
        "last_deviation": 0.0,
    }
    return age_stock.advisor(calm, **(known | state))


def by_hand(fs, numbers=NUMBERS):
    """The SSB and the catch of each year. Stock weights are the mean of 2012-2014, 5% up."""
    years = []
    for f in fs:
        fishing = f * SELECTIVITY
        total = fishing + BIOLOGY.natural_mortality
        ssb = numbers @ (BIOLOGY.maturity * BIOLOGY.stock_weight * 1.05)
        years.append((ssb, numbers * fishing / total * (1 - np.exp(-total)) @ BIOLOGY.catch_weight))
        alive = numbers * np.exp(-total)
        numbers = np.array([20_000 * ssb / (2_000 + ssb), *alive[:3], alive[3] + alive[4]])
    return np.array(years)


def rows(advisor, **request):
    return {one.scenario: one for one in advisor.table(TableRequest(**request)).options}
