"""Sampled fits, and the advice that they give."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import homewater
from homewater import InputError
from homewater.families.cuttlefish.family import CUTTLEFISH
from homewater.families.cuttlefish.figures.results import variants
from homewater.library.datasets import read_files
from tests.support import cuttlefish
from tests.support.cuttlefish import edited

QUANTILES = ["q05", "q25", "q50", "q75", "q95"]
CONTRACT = {"recruited_biomass", "january_biomass", "ssb", "growth", "exploitation_rate"}
LOW = {"BTS": 0.5, "CGFS": 0.3}


def row_of(fit, quantity, year):
    [row] = [r for r in fit.summary() if (r["quantity"], r["year"]) == (quantity, year)]
    return [row[name] for name in QUANTILES]


def assert_whole(fit):
    """Every number is finite, and every figure and question has an answer."""
    assert np.isfinite([list(row.values())[3:] for row in fit.summary()]).all()
    assert all(fit.figure(spec).panels for spec in CUTTLEFISH.result_figures)
    for question in CUTTLEFISH.questions:
        json.dumps(fit.ask(question), allow_nan=False)


@pytest.fixture(scope="module")
def fits():
    dataset = cuttlefish.dataset()
    return {v: homewater.fit(dataset, {"variant": v}, seed=1) for v in ("M1", "M2", "M3", "M4")}


def test_every_variant_converges_on_the_example(fits):
    for fit in fits.values():
        assert fit.converged
        assert {row["quantity"] for row in fit.summary()} >= CONTRACT
        assert_whole(fit)
    assert row_of(fits["M2"], "growth", 2000) == [0.89] * 5
    assert len(variants({name: fit.fitted for name, fit in fits.items()}).panels) == 12


def test_the_examples_course_is_recovered(fits):
    true = [row[3] for row in cuttlefish.simulated()[1] if row[0] == "january_biomass"]
    for fit in fits.values():
        low, _, median, _, high = fit.fitted.summary().series("january_biomass", "total")[1].T
        assert np.mean((low <= true) & (true <= high)) >= 0.8
        assert np.corrcoef(median, true)[0, 1] > 0.7


@pytest.mark.parametrize("variant", ["M1", "M2", "M3", "M4"])
def test_the_exact_update_agrees_with_the_sampler(fits, variant):
    found = fits[variant].ask("projection")
    assert found["season"] == 2014
    sampled = row_of(fits[variant], "january_biomass", 2014)
    np.testing.assert_allclose(found["january_biomass"], sampled, rtol=0.03)


@pytest.mark.parametrize("variant", ["M1", "M3"])
def test_entering_poor_surveys_gives_what_a_refit_with_them_gives(fits, variant):
    # With the default draws, Monte Carlo error alone can part M3's 95% points by the tolerance.
    settings = {"variant": variant, "sampler": {"draws": 4000}}
    rows = edited(*(("indices", {"index": k, "year": 2014}, {"value": v}) for k, v in LOW.items()))
    refit = homewater.fit(cuttlefish.dataset(rows), settings, seed=2)
    before = homewater.fit(cuttlefish.dataset(), settings | {"last_year": 2013}, seed=3)
    entered = before.ask("projection", surveys=LOW)
    sampled = row_of(refit, "january_biomass", 2014)
    assert sampled[2] < 0.8 * row_of(fits[variant], "january_biomass", 2014)[2]
    np.testing.assert_allclose(entered["january_biomass"], sampled, rtol=0.05)
    assert "no survey of 2014 yet" in before.ask("projection")["cautions"][0]
    with pytest.raises(InputError, match="Check their units"):
        before.ask("projection", surveys={"CGFS": 1e12, "BTS": 1e-12})


def test_the_response_to_the_prior_is_that_of_a_refit(fits):
    higher = homewater.fit(cuttlefish.dataset(), {"priors": {"biomass": 16_500}}, seed=2)
    predicted = [r for r in fits["M1"].ask("reliance")["responses"] if r["prior"] == "Biomass"]
    names = ["recruited_biomass", "january_biomass", "ssb", "exploitation_rate"]
    for response, name in zip(predicted, names, strict=True):
        after, before = (fit.fitted.state()[f"level_{name}"].mean() for fit in (higher, fits["M1"]))
        assert np.log1p(response["change"] / 100) == pytest.approx(after - before, rel=0.2)


def test_a_catch_comes_off_the_january_biomass(fits):
    fit = fits["M2"]
    none, some = (fit.ask("projection", catch=catch)["option"] for catch in (0, 5000))
    january = fit.ask("projection")["january_biomass"]
    assert none["ssb"][2] == pytest.approx(january[2] * np.exp(0.89 / 2), rel=0.01)
    assert some["ssb"][2] == pytest.approx((january[2] - 5000) * np.exp(0.89 / 2), rel=0.01)
    assert some["exploitation_rate"][2] == pytest.approx(5000 / january[2], rel=1e-6)
    at_quartile = fit.ask("projection", threshold=january[1], catch=january[3])
    assert at_quartile["p_below_threshold"] == pytest.approx(0.25, abs=1e-3)
    assert at_quartile["option"]["p_catch_above_biomass"] == pytest.approx(0.75, abs=1e-3)
    everything = fit.ask("projection", catch=1e9, ssb_threshold=0)["option"]
    assert (everything["ssb"], everything["p_ssb_below_threshold"]) == ([0] * 5, 1)


def test_the_largest_catch_is_at_the_accepted_risk(fits):
    table, notes = fits["M1"].advise({"risk": 0.1, "catch": 123, "ssb_threshold": 9000})
    rows = list(csv.DictReader(io.StringIO(table)))
    assert 0.099 < float(rows[1]["p_ssb_below_threshold"]) <= 0.1
    assert (rows[-1]["catch"], rows[-1]["note"]) == ("123", "simulated data")
    assert "SSB threshold: 9,000 t, entered." in notes
    closed = fits["M1"].ask("catch-options", ssb_threshold=1e5)
    assert closed["cautions"][0].startswith("No catch option meets")
    assert not any("Largest" in one["scenario"] for one in closed["options"])


@pytest.mark.parametrize(
    ("surveys", "message"),
    [({"BTS": 1}, "is in the data"), ({"LPUE": 1}, "which has BTS, CGFS"), ({"BTS": 0}, "than 0")],
)
def test_a_survey_that_cannot_be_entered_is_refused(fits, surveys, message):
    with pytest.raises(InputError, match=message):
        fits["M1"].ask("projection", surveys=surveys)


def test_gaps_and_zeros_give_numbers_and_cautions():
    rows = edited(
        *((table, {"year": 2000}, None) for table in ("indices", "catches")),
        ("catches", {"year": 2005}, {"catch": 0.0}),
        ("indices", {"index": "CGFS", "year": 2014}, {"value": 0.0}),
    )
    fit = homewater.fit(cuttlefish.dataset(rows), seed=1)
    assert_whole(fit)
    assert row_of(fit, "exploitation_rate", 2005) == [0] * 5
    widths = {y: np.ptp(np.log(row_of(fit, "january_biomass", y))) for y in (1999, 2000, 2001)}
    assert max(widths, key=widths.get) == 2000
    assert "this advice is too hopeful" in fit.ask("projection")["cautions"][0]


def test_the_real_series_run_under_m4(reference_data):
    dataset = read_files(CUTTLEFISH, cuttlefish.real_files(reference_data))
    fit = homewater.fit(dataset, cuttlefish.REAL, seed=1)
    assert fit.converged
    assert_whole(fit)
    found = fit.ask("projection")
    assert found["season"] == 2025
    assert "last known catch is that of 2015" in found["cautions"][0]
    assert "from its prior, 15,000 t" in found["scale"]


def test_a_run_of_the_first_format_gives_the_same_advice():
    folder = Path(__file__).parents[2] / "store" / "format_1" / "cuttlefish"
    fit = homewater.load(folder)
    assert fit.advise({})[0] == (folder / "advice.csv").read_text(encoding="utf-8")
    assert_whole(fit)
