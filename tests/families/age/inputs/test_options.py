"""What each setting does to the model, and what is chosen when there is none."""

from functools import reduce

import numpy as np
import pytest

from homewater import InputError
from homewater.families.age.config.fit import AgeConfig, FleetSettings
from homewater.families.age.family import AGE
from tests.support import age_stock, spatial_stock
from tests.support.age_stock import AGES, YEARS

SEPARABLE, DEATH = {"fishing": "separable"}, {"plus_group": False}
# Each setting with a value, and any others that it needs.
CHANGES = {
    "fbar": ([2, 3], {}),
    "plus_group": (False, {}),
    "early_plus_groups": (False, {}),
    "first_age": (2, {}),
    "last_age": (8, DEATH),
    "pool_catches_from": (4, {}),
    "first_year": (2003, {}),
    "last_year": (2012, {}),
    "recruitment": ("hockey-stick", {}),
    "steepness": (0.5, {}),
    "recruitment_autocorrelation": (False, {}),
    "fishing": ("separable", {}),
    "selectivity": ("logistic", SEPARABLE),
    "same_f_from": (3, {}),
    "f_groups": (["2-3"], {}),
    "f_sd_groups": (["1-2", "3+"], {}),
    "f_correlation": ("none", {"f_correlation": "equal"}),
    "survival_sd": (0.2, {}),
    "survival_sd_groups": (["1-2", "3+"], {"survival_sd": "estimated"}),
    "survival_centre": ("median", {"survival_centre": "mean"}),
    "shared_sds": ("all", {"shared_sds": "none"}),
    "correlated_indices": (True, {"correlated_indices": False}),
    "index_zeros": ("below-smallest", {"index_zeros": "missing"}),
    "priors": ("wide", {"priors": "narrow"}),
    "catch.leave_out_years": ([2005], {}),
    "natural_mortality": (0.3, {}),
    "units.numbers": ("millions", {}),
    "missing_discards": ("zero", {}),
    "msy_years": (2, {}),
    "msy_yield": ("catch", {}),
    "stock_recruit.curves": (["ricker"], {}),
    "long_run.advice_sd": (0.4, {}),
    "reference_points.f_msy": (0.2, {}),
    "fleets.Boats.use": (False, {}),
    "fleets.Spring.ages": ([1, 3], {}),
    "fleets.Spring.timing": (0.9, {}),
    "fleets.Boats.measures": ("ssb", {}),
    "fleets.Spring.plus_group": (True, {}),
    "fleets.Spring.same_q_from": (2, {}),
    "fleets.Spring.q_groups": (["1, 3"], {}),
    "fleets.Spring.catchability": (0.02, {}),
    "fleets.Spring.years": ([2005, 2012], {}),
    "fleets.Spring.leave_out_years": ([2005], {}),
    "fleets.Spring.sd": (0.3, {}),
    "fleets.Spring.sd_groups": (["1, 3"], {}),
    "fleets.Spring.correlation_groups": (["2"], {}),
    "fleets.Spring.precision": ("absolute", {}),
    "fleets.Spring.outlier_share": (0.1, {}),
}
IN_THE_DENSITY_ALONE = {"steepness", "survival_centre", "fleets.Spring.outlier_share"}


def landings_and_discards(first_discards=2001):
    content = age_stock.values()
    catch, share, weights = (
        content.pop(name) for name in ("catch_numbers", "landed_fraction", "catch_weights")
    )
    content["landings_numbers"] = {y: {a: catch[y][a] * share[y][a] for a in AGES} for y in YEARS}
    content["discards_numbers"] = {
        y: {a: catch[y][a] * (1 - share[y][a]) if y >= first_discards else -1 for a in AGES}
        for y in YEARS
    }
    content["landings_weights"] = weights
    content["discards_weights"] = {y: {a: weights[y][a] / 2 for a in AGES} for y in YEARS}
    return content


def test_the_changes_cover_every_setting():
    assert {key.split(".")[0] for key in CHANGES} == set(AgeConfig.model_fields) - {
        "sampler",
        "simulated",
        *spatial_stock.SETTINGS,
    }
    assert {key.split(".")[2] for key in CHANGES if key.startswith("fleets")} == set(
        FleetSettings.model_fields
    )


@pytest.mark.parametrize("key", CHANGES)
def test_no_setting_is_accepted_and_ignored(key):
    value, needs = CHANGES[key]
    change = reduce(lambda inner, part: {part: inner}, reversed(key.split(".")), value)
    content = landings_and_discards(2005)
    if key == "early_plus_groups":
        for year in YEARS[:3]:
            content["landings_numbers"][year][5] = 0
    content["Spring"][2010][3] = 0
    texts = age_stock.lowestoft(content) | {"observation_errors.csv": "fleet,cv\nSpring,0.3"}
    before, after = (age_stock.unsampled(texts=texts, **needs | more) for more in ({}, change))
    if key in IN_THE_DENSITY_ALONE:  # and not in a start point
        first, second = (AGE.build(one.data, one.config) for one in (before, after))
        point = first.start(np.random.default_rng(1))
        assert first.log_density(np, point) != second.log_density(np, point)
    else:
        assert after.summary().rows != before.summary().rows
    assert "The MSY rule gives" in age_stock.advisor(after).headline()
    age_stock.check_figures(after)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"fbar": [2, 9]}, "fbar: expected ages within those fished in the model, 1-5"),
        ({"fbar": [4, 2]}, "fbar: the first age, 4, is above the last"),
        ({"catch": {"leave_out_years": list(YEARS)}}, "leave_out_years: leaves fewer than"),
        ({"catch": {"precision": "absolute"}}, "observation_errors has no values for Catch"),
        ({"fbar": 3}, "fbar: expected a first and a last age"),
        ({"plus_group": 2}, "plus_group: the ages 1-2 are too few"),
        ({"plus_group": "old"}, "plus_group: expected an age, true or false"),
        ({"selectivity": "logistic"}, 'needs fishing = "separable"'),
        ({"recruitment": "constant", "steepness": 0.7}, "steepness applies to Beverton-Holt"),
        ({"last_age": 9}, "last_age needs plus_group = false"),
        ({"plus_group": False, "last_age": 4}, "fish are caught up to age 5"),
        ({"last_year": 2020}, "last_year: the catch covers 2001-2014"),
        (
            {"fleets": {"Autumn": {}}},
            "fleets.Autumn: there is no such index; expected 'Spring', 'Boats'",
        ),
        ({"fleets": {"Spring": {"measures": "ssb"}}}, "does not apply to an index at age"),
        ({"fleets": {"Spring": {"ages": [1, 5]}}}, "the index has the ages 1-4"),
        (
            {"fleets": {"Spring": {"use": False}, "Boats": {"use": False}}},
            "survey.dat: no index is left",
        ),
        ({"sampler": {"thinning": 2}}, "sampler.thinning: there is no such setting"),
    ],
)
def test_a_setting_that_cannot_apply_is_refused(config, message):
    with pytest.raises(InputError) as refused:
        age_stock.stock(**config)
    assert message in str(refused.value)


def test_a_plus_group_sums_the_numbers_and_weights_the_weights_by_them():
    content = age_stock.values()
    stock = age_stock.stock(content, plus_group=3, fbar=[2, 3])[0]
    old = np.array([content["catch_numbers"][2008][age] for age in (3, 4, 5)])
    assert stock.catch_numbers[7, -1] == pytest.approx(old.sum())
    assert stock.biology.catch_weight[7, -1] == pytest.approx(old @ [1.4, 2.1, 3.2] / old.sum())
    assert stock.biology.stock_weight[7, -1] == pytest.approx(old @ [1.1, 1.8, 3.0] / old.sum())
    assert stock.biology.maturity[7, -1] == pytest.approx(old @ [0.9, 1, 1] / old.sum())
    index = next(one for one in stock.series if one.name == "Spring@age 3+")
    assert index.values[7] == pytest.approx(content["Spring"][2008][3] + content["Spring"][2008][4])
    assert stock.catch_tonnes == pytest.approx(age_stock.stock(content)[0].catch_tonnes)


def test_landings_and_discards_add_up_to_the_catch():
    stock, whole = age_stock.stock(landings_and_discards())[0], age_stock.stock()[0]
    assert stock.catch_numbers == pytest.approx(whole.catch_numbers)
    assert stock.biology.catch_weight[0] == pytest.approx([0.3 * 0.75, 0.8 * 0.9, 1.4, 2.1, 3.2])
    assert stock.biology.landed_weight[0] == pytest.approx([0.3 * 0.5, 0.8 * 0.8, 1.4, 2.1, 3.2])


def test_missing_discards_are_raised_or_taken_as_zero():
    content, whole = landings_and_discards(2005), age_stock.stock()[0]
    raised, warnings = age_stock.stock(content)
    assert raised.catch_numbers == pytest.approx(whole.catch_numbers)
    assert any(
        warning.startswith("dinum.txt has no discards for 2001-2004. The landings are raised")
        for warning in warnings
    )
    zero = age_stock.stock(content, missing_discards="zero")[0]
    assert zero.catch_numbers[0] == pytest.approx(whole.catch_numbers[0] * [0.5, 0.8, 1, 1, 1])


def test_with_no_configuration_the_choices_are_stated():
    content = age_stock.values()
    for name in age_stock.LOWESTOFT.keys() & content.keys():
        for year, row in content[name].items():
            rare = year % 3 == 0 if name == "catch_numbers" else row[5]
            row |= {6: float(rare), 7: 0}
    dataset = age_stock.dataset(age_stock.lowestoft(content))
    assert dataset.describe()["last_age"] == 6
    warnings = dataset.configured({})[1]
    assert "No plus_group is set; age 5 is used." in warnings
    assert "No fbar is set; ages 2-4, which make up most of the catch, are used." in warnings


def test_an_age_that_is_never_caught_has_an_f_of_zero():
    content = age_stock.values()
    for row in content["catch_numbers"].values():
        row[1] = 0
    summary = age_stock.unsampled(content).summary()
    assert {row.q95 for row in summary.of("f_at_age", "age 1")} == {0}
    assert min(row.q05 for row in summary.of("f_at_age", "age 2")) > 0


def test_a_users_fleet_name_stays_text_in_figures():
    texts = age_stock.lowestoft()
    texts["survey.dat"] = texts["survey.dat"].replace("Spring", "=<b>Vår</b>")
    fitted = age_stock.unsampled(texts=texts)
    spec = next(spec for spec in AGE.result_figures if spec.name == "index-fits")
    figure = spec.draw(age_stock.advisor(fitted)).finished(spec.name, spec.title, fitted.marks)
    assert figure.panels[0].layout["title"]["text"] == "=&lt;b&gt;Vår&lt;/b&gt;, age 1"
    assert "\n'=<b>Vår</b>," in figure.csv


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"catch": {"leave_out_years": [1905, 2005]}}, "leave_out_years`, 1905 is outside"),
        ({"fleets": {"Spring": {"q_groups": ["7"]}}}, "q_groups`, '7' holds no age"),
        ({"fleets": {"Spring": {"years": [1950, 1960]}}}, "Spring has no values in the years"),
    ],
)
def test_a_setting_that_finds_nothing_to_act_on_is_named(config, message):
    assert message in "\n".join(age_stock.stock(**config)[1])
