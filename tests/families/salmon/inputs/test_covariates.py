"""Covariates: where each row applies, and what cannot be used."""

import numpy as np
import pytest

from homewater.families.salmon.inputs.stock import stock_of
from homewater.formats.problems import InputError
from tests.support import small_stock

SMOLT_YEARS = range(2000, 2010)
USED = {"survival_covariates": ["SST"]}


def series(place=None, years=SMOLT_YEARS, name="sst", value=np.sin):
    return [(name, place, year, value(year)) for year in years]


def configured(*rows, settings=USED):
    table = small_stock.rows("covariate unit year value", *rows)
    dataset = small_stock.dataset(small_stock.tables() | {"covariates": table})
    config, warnings = dataset.configured(settings)
    return stock_of(dataset.data, config), " ".join(warnings)


def test_a_units_row_comes_before_its_complexs_and_that_before_the_one_for_all():
    rows = [*series("dee", value=np.cos), *series("East", value=np.sqrt), *series("NA")]
    stock, _ = configured(*rows)
    expected = [np.sin(2003), np.sin(2003), np.sqrt(2003), np.cos(2003)]
    np.testing.assert_allclose(stock.data.covariates["sst"][3], expected)
    assert [one.name for one in stock.effects] == ["sst@West", "sst@East"]


def test_an_effect_is_for_one_sd_of_the_fitted_years_whatever_the_unit_and_the_other_years():
    celsius, _ = configured(*series())
    wider = series(years=range(1950, 2060), value=lambda year: 1000 * np.sin(year) + 273_150)
    other, warnings = configured(*wider)
    for effect in (celsius.effects[0], other.effects[0]):
        values = np.sin(SMOLT_YEARS)
        expected = (values - values.mean()) / values.std()
        np.testing.assert_allclose(effect.in_sds(effect.values[:10])[:, 0], expected, atol=1e-6)
    assert "covariates" not in warnings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            series(years=[2000, 2001, 2002, 2005, 2006, 2007, 2008]),
            "sst has no value for the smolt years 2003-2004, 2009. Fill the gap",
        ),
        (series("Avon") + series("East"), "Brae.*sst has no value for the smolt years 2001-2009"),
        (series(value=lambda _: 7.1), "sst is the same in every year, so it can explain nothing"),
        (series(value=lambda _: 0), "sst is the same in every year"),
        (series(years=range(1960, 1970)), "sst has no value in the smolt years 2000-2009"),
        (series(name="wind"), "'SST' is unknown; expected one of wind"),
        (
            series("Tay"),
            "covariates.csv.*row 2.*unknown unit or complex 'Tay'; expected one of West",
        ),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(rows, message):
    with pytest.raises(InputError, match=message):
        configured(*rows)


def test_a_covariate_with_no_table_is_refused():
    with pytest.raises(InputError, match=r"survival_covariates.*needs the table covariates"):
        small_stock.dataset().configured(USED)


@pytest.mark.parametrize(
    ("rows", "names", "message"),
    [
        (series(years=[2003]), [], "The covariates are not used. To use sst, set"),
        (series("West"), ["sst"], "sst is not given for East, and has no effect there."),
        (series(years=range(2001, 2011)), ["sst"], "for the smolts of 2000; that of 2001 is used"),
        (
            series(value=lambda year: -999 if year == 2004 else np.sin(year)),
            ["sst"],
            "its value of -999 in 2004. Check that this is no code",
        ),
        (
            series() + series(name="cold", value=lambda year: -np.sin(year)),
            ["sst", "cold"],
            "sst@West and cold@West have a correlation of -1.00",
        ),
    ],
)
def test_what_is_doubtful_brings_a_warning(rows, names, message):
    assert message in configured(*rows, settings={"survival_covariates": names})[1]
