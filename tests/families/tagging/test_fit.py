"""Fits by maximum likelihood and by NUTS, and what is asked of them."""

import json

import numpy as np
import pytest
from scipy import stats

import homewater
from homewater.families.tagging import example
from homewater.families.tagging.advice.design_study import Sea, design_rows
from homewater.families.tagging.advice.requests import DesignRequest
from homewater.families.tagging.config import PRESETS, TaggingConfig
from homewater.families.tagging.family import TAGGING
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from tests.support import spatial_stock, tags

CHANGES = {
    "natural_mortality": 0.4,
    "tag_shedding": 0.1,
    "initial_tag_loss": 0.2,
    "max_years_at_liberty": 2,
    "seasons": {"dry": 1, "wet": 7},
    "movement": "constant",
    "movement_timing": "after",
    "fishing": "area",
    "smooth_years": 5,
    "reporting": "single",
    "reporting_rate": 0.5,
    "first_year": 2001,
    "last_year": 2004,
    "overdispersion": False,
    "preset": "lecomte-7",
}
TESTED_APART = {"method", "forbidden", "f_cv", "buffer_km", "prior_weight", "sampler", "simulated"}


def column(fit, quantity, name="q50"):
    return {row["unit"]: row[name] for row in fit.summary() if row["quantity"] == quantity}


@pytest.fixture(scope="module")
def sole():
    dataset = read_files(TAGGING, example_files("tagging"))
    return homewater.fit(dataset, {"method": "ml"}, seed=1)


@pytest.fixture(scope="module")
def small():
    return homewater.fit(tags.dataset(tags.fish_texts(tags.fish() * 3)), tags.CONFIG, seed=1)


def test_the_example_has_the_papers_releases_and_gives_back_its_truth(sole):
    released = dict.fromkeys(example.AREAS, 0)
    for row in sole.dataset.tables["fish"]:
        released[row["release_area"]] += 1
    assert released == {"WC": 5275, "UK": 8758, "FrW": 2496, "FrE": 3291, "NS": 12919}
    assert sole.converged
    assert sole.run()["simulated"]
    rows = {(row["quantity"], row["unit"]): row for row in sole.summary()}
    covered = [
        rows[q, u]["q05"] <= value <= rows[q, u]["q95"]
        for q, u, _, value in example.truth()
        if value
    ]
    assert sum(covered) >= stats.binom(len(covered), 0.9).ppf(0.005)
    assert rows["movement", "WC>NS@spawning"]["q95"] == 0


def test_every_central_value_of_a_fit_by_maximum_likelihood_is_that_of_the_maximum(sole):
    best = np.reshape(list(column(sole, "movement_ml").values()), (3, 5, 5))
    year, step = best[0] @ best[1] @ best[2], 1 / 2000  # a median of 2,000 draws, cut off at 0
    assert list(column(sole, "movement").values()) == pytest.approx(best.ravel(), abs=step)
    assert list(column(sole, "yearly_movement").values()) == pytest.approx(year.ravel(), abs=step)
    assert f"from {year.diagonal().min():.0%} in" in sole.advisor.headline()
    prior = sole.ask("movement-prior")["configuration"]["areas"]["prior"]
    weights = np.reshape(list(prior.values()), (5, 5))
    assert weights[2] / weights[2].sum() == pytest.approx(year[2], abs=0.005)


def test_the_seven_models_of_one_dataset_are_compared_by_qaic(sole):
    results = sole.ask("results")
    models = {one["number"]: one for one in results["models"]}
    assert [one["parameters"] for one in models.values()] == [58, 22, 55, 58, 22, 58, 22]
    for one in models.values():
        assert one["qaic"] == pytest.approx(
            -2 * one["log_likelihood"] / results["overdispersion"] + 2 * one["parameters"]
        )
    for fuller, nested in [(1, 2), (1, 3), (4, 5), (6, 7)]:
        assert models[fuller]["log_likelihood"] > models[nested]["log_likelihood"]
    assert min(models[n]["delta_qaic"] for n in range(3, 8)) > 10  # each has a wrong F or reporting
    assert results["released"] + results["counted"]["in_release_step"] == 32_739


@pytest.mark.parametrize(
    ("preset", "experiments"),
    [("lecomte-8", ["CEFAS 1970", "IFREMER 1976"]), ("lecomte-9", ["CEFAS 2002", "IFREMER 2016"])],
)
def test_the_last_two_models_take_a_period(sole, preset, experiments):
    config, _ = sole.dataset.configured({"preset": preset})
    tagged = TAGGING.build(sole.dataset.data, config.model_copy(update={"method": "ml"})).args[0]
    assert tagged.cohorts.experiments == experiments


def test_only_the_sole_preset_says_anything_of_the_stock():
    """Lecomte et al. (2020), sections 2.3 and 2.4."""
    sole = TaggingConfig(preset="lecomte-sole")
    assert sole.seasons == {"spawning": 2, "foraging": 6, "overwintering": 10}
    assert sole.natural_mortality * 4 / 12 == pytest.approx(0.1)
    assert sole.forbidden == ["WC>NS", "NS>WC"]
    for name in PRESETS.keys() - {"lecomte-sole"}:
        other = TaggingConfig(**TaggingConfig.layered(tags.CONFIG, {"preset": name}))
        assert (other.seasons, other.natural_mortality) == (tags.SEASONS, 0.2)


def test_the_changes_cover_every_setting():
    assert CHANGES.keys() | TESTED_APART == TaggingConfig.model_fields.keys()


@pytest.mark.parametrize("key", CHANGES)
def test_no_setting_is_accepted_and_ignored(small, key):
    fit = homewater.fit(small.dataset, tags.CONFIG | {key: CHANGES[key]}, seed=1)
    assert fit.summary() != small.summary()
    for spec in TAGGING.result_figures:
        figure = fit.figure(spec)
        json.dumps(figure.model_dump(), allow_nan=False)
        assert figure.panels[0].layout["annotations"][0]["text"].startswith("Simulated data")


def test_new_seasons_replace_those_of_the_dataset(sole):
    changes = {"seasons": {"dry": 1, "wet": 7}, "forbidden": None}
    assert sole.dataset.configured(changes)[0].seasons == changes["seasons"]


def test_an_area_that_the_tags_never_reach_is_not_called_converged():
    texts = tags.count_texts()
    texts["mortality.csv"] += "".join(f"{year},Far,0.3,0\n" for year in tags.YEARS)
    fit = homewater.fit(tags.dataset(texts), tags.CONFIG | {"seasons": None}, seed=1)
    assert not fit.converged
    assert any("released in Far were recovered" in warning for warning in fit.run()["warnings"])


def test_a_saved_fit_answers_as_before(small, tmp_path):
    homewater.save(small, tmp_path)
    assert homewater.load(tmp_path).ask("results") == small.ask("results")


def test_a_release_is_followed_as_in_the_closed_form():
    fit = homewater.fit(
        tags.dataset(tags.count_texts()),
        tags.CONFIG | {"seasons": None, "fishing": "single"},
        seed=1,
    )
    f = np.mean([tags.fishing(year, area) for year in range(2002, 2006) for area in range(3)])
    staying, z = column(fit, "movement")["West>West"], f + 0.25
    first = fit.ask("projection", area="west", released=200)["years"][2]
    assert first["alive"][2] == pytest.approx(200 * staying * np.exp(-z), rel=1e-4)
    assert first["caught"][2] == pytest.approx(200 * staying * f / z * (1 - np.exp(-z)), rel=1e-4)


def test_the_movement_becomes_an_age_models_prior_with_its_estimate_and_spread():
    fit = homewater.fit(tags.dataset(tags.count_texts()), tags.CONFIG | {"seasons": None}, seed=1)
    prior = fit.ask("movement-prior")["configuration"]
    weights = spatial_stock.model(**prior).stock.areas.matrix
    mean, sd = (
        np.reshape(list(column(fit, "yearly_movement", name).values()), (3, 3))
        for name in ("q50", "sd")
    )
    for origin in range(3):
        assert stats.dirichlet(weights[origin]).mean() == pytest.approx(mean[origin], abs=1e-3)
        assert stats.dirichlet(weights[origin]).var().sum() == pytest.approx(
            (sd[origin] ** 2).sum(), rel=0.01
        )
    assert prior["simulated"]
    assert "leave for North" in fit.ask("movement-prior", areas=["West", "East"])["notes"][1]


def test_verons_design_is_unbiased_until_one_areas_reporting_is_wrong():
    """Véron (2016), scenarios S1b and S2b1: the signs of his Table 10."""
    moves = np.full((3, 3), 0.1) + 0.7 * np.eye(3)
    sea = Sea(["FrW", "UK", "FrE"], moves, np.array([0.2, 0.39, 0.55]), np.full(3, 0.1))
    request = DesignRequest(tags=[75, 300], reporting_rates={"UK": 0.45}, replicates=60)
    rows = {(row.reporting, row.tags, row.move): row for row in design_rows(sea, request, 1)}
    for (reporting, count, move), row in rows.items():
        if (reporting, count) == ("right", 300):
            assert abs(row.bias) < 3.5 * row.bias_error
            assert 1.4 < rows["right", 75, move].sd / row.sd < 2.9
    for move, sign in {
        "FrW>UK": -1,
        "FrE>UK": -1,
        "UK>UK": -1,
        "UK>FrW": 1,
        "FrW>FrW": 1,
        "FrE>FrE": 1,
    }.items():
        row = rows["wrong", 300, move]
        assert sign * row.bias > 3.5 * row.bias_error


def test_nuts_gives_the_posterior_that_importance_sampling_does():
    """With uncertain F, a forbidden move and a prior, against draws from that prior."""
    texts = {
        "releases.csv": "release_year,release_area,released\n2001,A,40\n2001,B,30\n",
        "recoveries.csv": (
            "release_year,release_area,recovery_year,recovery_area,recovered\n"
            "2001,A,2002,A,5\n2001,A,2002,B,3\n2001,B,2002,B,6\n"
        ),
        "mortality.csv": "year,area,f\n2002,A,0.4\n2002,B,0.6\n",
    }
    config = {"natural_mortality": 0.2, "f_cv": 0.5, "forbidden": ["B>A"], "prior_weight": 2}
    fit = homewater.fit(tags.dataset(texts), config, seed=1)
    rng, size = np.random.default_rng(1), 400_000
    leaving, reporting = rng.beta(2, 2, size), rng.random(size)
    f = np.array([[0.4], [0.6]]) * rng.lognormal(0, np.sqrt(np.log(1.25)), (2, size))
    a, b = reporting * f / (f + 0.2) * (1 - np.exp(-f - 0.2))
    stays, goes = (1 - leaving) * a, leaving * b
    weights = stays**5 * goes**3 * (1 - stays - goes) ** 32 * b**6 * (1 - b) ** 24
    assert fit.converged
    for quantity, unit, draws in [
        ("movement", "A>B", leaving),
        ("reporting_rate", "total", reporting),
        ("f_factor", "B", f[1] / 0.6),
    ]:
        mean, sd = column(fit, quantity, "mean")[unit], column(fit, quantity, "sd")[unit]
        assert mean == pytest.approx(np.average(draws, weights=weights), abs=4 * sd / np.sqrt(400))
        assert sd == pytest.approx(np.sqrt(np.cov(draws, aweights=weights)), rel=0.15)
