"""Tables A.2 and A.3 of Alemany et al."""

import pytest

from homewater import InputError
from tests.support.tools import run

TABLE_A2 = {
    500: [0.926, 0.552, 1.618, 0.574],
    1000: [0.926, 0.621, 1.821, 0.646],
    1500: [0.926, 0.662, 1.94, 0.688],
    2000: [0.926, 0.691, 2.024, 0.718],
}


@pytest.mark.parametrize("hatchlings", TABLE_A2)
def test_table_a2(hatchlings):
    found = run("gnomonic", hatchlings=hatchlings)
    values = [found.alpha, found.beta, found.m_group0, found.m_group1]
    assert [round(value, 3) for value in values] == TABLE_A2[hatchlings]
    assert "the last 11.5 months" in found.notes[0]


def test_table_a3():
    found = run("gnomonic", growth_group0=2.816, growth_group1=1.542)
    assert [round(found.m_group0, 3), round(found.m_group1, 3)] == [1.851, 0.657]
    priors = found.configuration["priors"]
    assert {key: round(priors[key], 2) for key in priors} == {"group0_growth": 0.97, "growth": 0.89}


def test_growth_below_mortality_makes_no_prior():
    found = run("gnomonic", growth_group1=0.5)
    assert (found.configuration, "which is no prior" in found.notes[1]) == ({}, True)


@pytest.mark.parametrize("settings", [{"hatchlings": 2}, {"lifespan": 0.5, "first_interval": 300}])
def test_an_impossible_life_is_refused(settings):
    with pytest.raises(InputError, match="must be"):
        run("gnomonic", **settings)
