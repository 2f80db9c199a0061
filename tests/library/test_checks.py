"""Diagnostics, studies and comparison on cuttlefish fits: clean, and with planted faults."""

import json
from dataclasses import replace

import numpy as np
import pytest

import homewater
from homewater import InputError
from homewater.families.cuttlefish.example.build import SURVEYS
from homewater.families.cuttlefish.inputs.stock import stock_of
from homewater.library.checks.studies import SHARED, run_study
from homewater.library.checks.study import gathered, prepared
from homewater.library.exports.bundle import repeated
from tests.support import cuttlefish
from tests.support.fits import of_family, unsampled_age

ROWS = cuttlefish.simulated(young=None, surveys=SURVEYS[:3])[0]
SHORTER = {"sampler": {"tune": 500, "draws": 1000}}  # a fit still runs on until it converges


def fitted(table="indices", column="value", factor=lambda row: 1, **settings):
    rows = ROWS | {table: [row | {column: row[column] * factor(row)} for row in ROWS[table]]}
    return homewater.fit(cuttlefish.dataset(rows), SHORTER | settings, seed=1)


def verdicts(fit):
    return {one["name"]: one for one in homewater.diagnose(fit)["checks"]}


def median(fitted, quantity, year):
    [row] = [row for row in fitted.summary().of(quantity, "total") if row.year == year]
    return row.q50


@pytest.fixture(scope="module")
def clean():
    return fitted()


def test_clean_data_pass_every_diagnostic(clean):
    found = verdicts(clean)
    assert {name: one["passed"] for name, one in found.items()} == dict.fromkeys(found, True)
    assert all(one["figure"]["csv"].endswith("simulated data\n") for one in found.values())


def test_a_drifting_catchability_is_flagged_and_named():
    fit = fitted(factor=lambda row: 1.1 ** ((row["year"] - 1992) * (row["index"] == "BTS")))
    found = verdicts(fit)
    assert found["residuals"]["reason"].startswith("BTS has long runs of one sign")
    assert found["predictive"]["reason"].startswith("BTS drifts from the model")
    assert homewater.study(fit, "hindcast")["passed"] is False


def test_a_prior_that_the_catches_contradict_is_flagged():
    found = verdicts(fitted(priors={"biomass": 4000}, **cuttlefish.QUICK))
    assert (found["priors"]["passed"], found["traces"]["passed"]) == (False, False)
    assert "outside 99% of the prior for mean_biomass" in found["priors"]["reason"]


def test_a_retrospective_is_kept_resumed_and_gives_mohns_rho(clean, tmp_path):
    check = run_study(clean, "retrospective", tmp_path)
    peels = {2013 - n: homewater.load(tmp_path / str(n)).fitted for n in range(1, 6)}
    gaps = [
        median(one, "ssb", year) / median(clean.fitted, "ssb", year) - 1
        for year, one in peels.items()
    ]
    assert (check.passed, check.values["SSB"]) == (True, pytest.approx(np.mean(gaps)))
    assert list(map(clean.family.scrutiny.timeline.last_year, peels.values())) == list(peels)
    lean = homewater.load(tmp_path / "5")
    compared = {key.quantity for key in clean.family.scrutiny.keys}
    assert {row["quantity"] for row in lean.summary()} == compared
    assert {one.quantity for one in lean.record.mixing} == compared
    for use in (lambda: lean.ask("projection"), lambda: homewater.diagnose(lean), lean.draws):
        with pytest.raises(InputError, match="is part of a study"):
            use()
    (tmp_path / "5" / "run.json").unlink()
    # A fit from before a setting was added still counts.
    record = json.loads((tmp_path / "1" / "run.json").read_text())
    del record["configuration"]["sampler"]["gradient"]
    (tmp_path / "1" / "run.json").write_text(json.dumps(record))
    partial = run_study(clean, "retrospective", tmp_path, on_fit=None)
    assert (partial.passed, partial.reason) == (None, "4 of 5 fits are done.")


def test_a_hindcast_never_sees_what_it_predicts(clean, tmp_path):
    check, errors = run_study(clean, "hindcast", tmp_path), []
    seen = {row["year"]: row["value"] for row in ROWS["indices"] if row["index"] == "BTS"}
    for number, year in enumerate(range(2014, 2009, -1), 1):  # BTS is a season ahead of the catch
        blind = homewater.load(tmp_path / str(number)).fitted
        assert max(max(one.values) for one in stock_of(blind.data, blind.config).indices) < year
        predicted = blind.summary().of("replicated", "BTS")[-1].q50
        errors.append(np.abs(np.log(seen[year] / np.array([predicted, seen[year - 1]]))))
    assert check.values["BTS"] == pytest.approx(np.divide(*np.mean(errors, axis=0)), rel=1e-4)
    assert check.passed


def test_sensitivity_shows_that_the_scale_follows_its_prior(clean):
    check = homewater.study(clean, "sensitivity")
    assert check["values"]["biomass × 1.2: Recruited biomass"] == pytest.approx(0.2, abs=0.04)
    assert check["values"]["growth × 0.8: Growth"] == pytest.approx(-0.2, abs=0.04)
    assert (check["passed"], "catch_cv_rate" in check["reason"]) == (False, False)


def test_clean_data_hang_on_no_index_and_simulations_are_recovered(clean, tmp_path):
    assert homewater.study(clean, "leave-out")["passed"]
    assert run_study(clean, "simulation", tmp_path).passed
    # Against truths that are half as large again, the same fits must fail.
    fits = [homewater.load(tmp_path / str(n)).fitted for n in range(1, 6)]
    evidence = clean.evidence()
    wrong = {name: (1.5 * np.array(values)).tolist() for name, values in evidence.truths.items()}
    misled = homewater.Fit(
        clean.dataset,
        clean.record,
        clean.fitted.summary,
        clean.fitted.state,
        clean.draws,
        lambda: evidence.model_copy(update={"truths": wrong}),
    )
    members = {f"Simulation {n}": one for n, one in enumerate(fits, 1)}
    assert gathered("", SHARED["simulation"], misled, members, {}, len(members)).passed is False
    members["Simulation 2"] = replace(
        fits[1], marks=fits[1].marks.model_copy(update={"converged": False})
    )
    unsure = gathered("", SHARED["simulation"], clean, members, {}, len(members))
    assert (unsure.passed, "did not converge: Simulation 2" in unsure.reason) == (None, True)


def test_criteria_compare_only_the_same_observations(clean):
    fits = {"New": fitted(variant="M2"), "Old": clean, "Surveys": fitted(variant="M4")}
    found = homewater.compare(fits)
    assert [one["run"] for one in found["scores"]] == ["New", "Old"]
    assert "Surveys was fitted to other observations" in found["notes"][0]
    assert "PSIS-LOO is unreliable" in found["notes"][1]
    changes = {table["title"]: table for table in found["changes"]}
    assert changes["Configuration"]["rows"] == [["variant", "M1", "M2"]]
    assert changes["Data"]["note"] == "The same."


def test_what_changed_names_a_revised_value(clean, small_fit):
    revised = fitted("catches", "catch", lambda row: 1 + (row["year"] == 2000), **cuttlefish.QUICK)
    found = homewater.compare({"New": revised, "Old": clean})
    [[table, row, column, old, new]] = found["changes"][-1]["rows"]
    assert (table, row, column, found["scores"]) == ("catches", "2000, 1+", "catch", [])
    assert float(new) == pytest.approx(2 * float(old), rel=1e-5)
    with pytest.raises(InputError, match="Salmon is not of the family cuttlefish"):
        homewater.compare({"New": clean, "Salmon": small_fit})


def test_a_repeat_may_differ_by_monte_carlo_error_and_no_more(clean):
    other_seed = homewater.fit(cuttlefish.dataset(ROWS), SHORTER, seed=2)
    other_prior = fitted(priors={"biomass": 16_500})
    found = [repeated(one, clean.fitted.summary()) for one in (clean, other_seed, other_prior)]
    assert [(one.passed, "last digit" in one.reason) for one in found] == [
        (True, True),
        (True, False),
        (False, False),
    ]


def test_peels_of_an_earlier_release_open_and_are_never_mixed_with_new_ones(tmp_path):
    run = of_family("age")
    earlier = run.record.configuration | {"first_age": 1, "last_year": 2013}
    homewater.save(unsampled_age(run.dataset, earlier), tmp_path / "1")
    check = run_study(run, "retrospective", tmp_path, on_fit=None)
    assert (check.table.header[2:], "An earlier release" in check.reason) == (["To 2013"], True)
    dataset, settings = prepared(run, SHARED["retrospective"].variants(run)["To 2012"]())
    homewater.save(unsampled_age(dataset, settings, ["ssb", "fbar", "recruitment"]), tmp_path / "2")
    check = run_study(run, "retrospective", tmp_path, on_fit=None)
    assert (check.table.header[2:], check.reason) == (["To 2012"], "1 of 5 fits are done.")
