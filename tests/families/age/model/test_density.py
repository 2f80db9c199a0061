"""The sampled density against the model that the settings describe."""

import numpy as np
import pytest
from scipy import optimize, stats

from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.model.survival import Linear
from homewater.families.age.target import build
from homewater.inference.settings import merged
from tests.support import age_density, age_stock
from tests.support.age_density import ALL_YEARS, documented, scattered
from tests.support.age_stock import AGES, YEARS
from tests.support.gradients import check_against_pymc, check_slopes

PLAIN = age_stock.CONFIG | {
    "recruitment": "constant",
    "recruitment_autocorrelation": False,
    "fishing": "random-walk",
    "f_correlation": "by-distance",
    "survival_sd": "estimated",
    "survival_centre": "mean",
    "shared_sds": "none",
    "correlated_indices": False,
    "index_zeros": "missing",
    "priors": "wide",
    "catch": {"precision": "unused"},
    "fleets": {"Spring": {"precision": "unused"}, "Boats": {"precision": "unused"}},
}


def each_source(**settings):
    return {"catch": settings, "fleets": {"Spring": settings, "Boats": settings}}


GROUPS = {
    "catch": {"sd_groups": ["1, 5 as ends", "2-3"], "correlation_groups": ["1, 4 as near", "2"]},
    "fleets": {
        "Spring": {
            "q_groups": ["1, 3", "4 as both"],
            "sd_groups": ["2 as ends", "3+ as other"],
            "correlation_groups": ["1", "2-3 as near"],
        },
        "Boats": {"q_groups": ["all as both"], "sd_groups": ["all as other"]},
    },
}
KNOWN = {
    "catch": {"sd": 0.15},
    "fleets": {
        "Spring": {"sd": 0.3, "catchability": 0.02},
        "Boats": {"sd": 0.2, "catchability": 0.001},
    },
}
MOST = merged(
    GROUPS,
    {
        "recruitment": "ricker",
        "f_correlation": "equal",
        "f_sd_groups": ["1-2"],
        "survival_sd_groups": ["1, 5"],
        "index_zeros": "below-smallest",
        "catch": {"outlier_share": 0.1, "precision": "absolute"},
        "fleets": {"Boats": {"timing": "spawning", "measures": "ssb"}},
    },
)
CASES = {
    "plain": {},
    "narrow priors, a median centre": {"priors": "narrow", "survival_centre": "median"},
    "all but the youngest, correlated": {"shared_sds": "but-youngest", "correlated_indices": True},
    "one SD for each source": {"shared_sds": "all"},
    "groups with gaps and across fleets": GROUPS,
    "all known": KNOWN,
    "known and correlated": merged(KNOWN, {"correlated_indices": True, "survival_sd": 0.2}),
    "relative": each_source(precision="relative", sd_groups=["2+"], correlation_groups=["all"]),
    "absolute, with zeros": each_source(precision="absolute", correlation_groups=["all"])
    | {"index_zeros": "below-smallest"},
    "outliers": {
        "catch": {"outlier_share": 0.1},
        "fleets": {"Spring": {"outlier_share": 1, "correlation_groups": ["all"]}},
    },
    "zeros": {"index_zeros": "below-smallest", "correlated_indices": True},
    "at spawning, a plus group": {
        "fleets": {
            "Spring": {"timing": "spawning", "plus_group": True},
            "Boats": {"timing": "spawning", "measures": "ssb"},
        }
    },
    "F by distance": {"f_groups": ["2-3"], "f_sd_groups": ["1, 5", "2-3"]},
    "F equal": {"f_groups": [*"12345"], "f_sd_groups": ["2-4"], "f_correlation": "equal"},
    "F independent": {"f_groups": ["2, 5"], "f_sd_groups": ["all"], "f_correlation": "none"},
    "survival in groups": {"survival_sd_groups": ["2, 4"]},
    "survival with recruitment": {"survival_sd_groups": ["1, 5", "2-4"]},
    "random walk": {"recruitment": "random-walk", "recruitment_autocorrelation": True},
    "Ricker": {"recruitment": "ricker", "recruitment_autocorrelation": True},
    "years left out": each_source(leave_out_years=[2004, 2007]) | {"index_zeros": "below-smallest"},
    "most at once": MOST,
}


def with_gaps():
    content = age_stock.values()
    content["catch_numbers"][2009] |= {2: -1, 3: -1}
    content["catch_numbers"][2010][1] = 0
    content["Spring"][2006] = dict.fromkeys(range(1, 5), 0)  # no survey
    content["Spring"][2008][2] = -1
    content["Spring"][2004][3] = content["Spring"][2010][3] = content["Spring"][2012][1] = 0
    content["Boats"][2011][None] = 0
    content["stock_weights"][2015] = content["stock_weights"][2014]
    for name in ("natural_mortality", "maturity"):
        content[name][2015] = content[name][2014]
    for table, share in [("f", age_density.F_BEFORE), ("m", age_density.M_BEFORE)]:
        content[f"{table}_before_spawning"] = {y: dict.fromkeys(AGES, share) for y in ALL_YEARS}
    return content


def given_errors():
    """As SDs, and as a table with weights for the catch and CVs for the indices."""
    rng, lines = np.random.default_rng(0), ["fleet,year,age,cv,weight"]
    given = {
        source: {(year, age): rng.uniform(0.1, 0.6) for year in years for age in ages}
        for source, years, ages in [
            ("Catch", YEARS, AGES),
            ("Spring", ALL_YEARS[2:], AGES[:4]),
            ("Boats", YEARS, [0]),
        ]
    }
    for source, sds in given.items():
        for (year, age), sd in sds.items():
            cv = stats.lognorm.std(sd) / stats.lognorm.mean(sd)
            row = f"{source},{year},{age or ''},{cv},"
            lines.append(f",{year},{age},,{sd**-2}" if source == "Catch" else row)
    return given, "\n".join(lines)


CONTENT, (GIVEN, ERRORS) = with_gaps(), given_errors()


def stock_with(config, content=CONTENT, **texts):
    texts = {f"{name}.csv": text for name, text in (texts | {"observation_errors": ERRORS}).items()}
    found = age_stock.dataset(age_stock.lowestoft(content) | texts)
    return stock_of(found.data, found.configured(merged(PLAIN, config))[0])


def density(model, point):
    return model.states(np, point).log_density(np)


def check_up_to_a_constant(model, other):
    points = [scattered(model, seed) for seed in range(3)]
    ours = np.array([density(model, point) for point in points])
    assert np.ptp(ours) > 1
    assert np.ptp(ours - [other(point) for point in points]) < 1e-8


def numbers_in(point):
    return np.exp(np.column_stack([point["log_recruits"][0], point["log_numbers"][0]]))


@pytest.mark.parametrize("config", CASES.values(), ids=CASES)
def test_the_density_is_the_documented_model_and_the_sampler_gets_its_gradient(config):
    model = AgeModel(stock_with(config))
    check_up_to_a_constant(model, lambda at: documented(model, CONTENT, GIVEN, at, numbers_in(at)))
    check_slopes(build(model.stock), scattered(model, 0))


@pytest.mark.parametrize(
    "config", [MOST, KNOWN | {"survival_sd": 0.02}], ids=["most", "no groups, projected"]
)
def test_pymc_gets_the_same_density_and_gradient(config):
    target = build(stock_with(config))
    check_against_pymc(target, target.start(np.random.default_rng(0)))


def projected(**config):
    """Linear at a poor guess, since the change of coordinates must be exact wherever that is."""
    plain = AgeModel(stock := stock_with(config))
    found = plain.states(np, scattered(plain, 9))
    log_f = found.fishing.log_f[plain.catch_row]
    linear = Linear.at(found.numbers, found.fates.survival, found.f, log_f, stock.ages)
    return AgeModel(stock, linear)


def log_determinant(function, point):
    """Of the slopes of a function of the later years' coordinates."""
    logs = point["log_numbers"]
    nudges = 1e-5 * np.eye(logs.size).reshape(-1, *logs.shape)[logs.shape[2] :]
    up, down = (
        np.array([function(point | {"log_numbers": logs + h}).ravel() for h in sign * nudges])
        for sign in (1, -1)
    )
    return np.linalg.slogdet((up - down) / 2e-5)[1]


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_a_small_survival_sd_keeps_its_model_in_coordinates_of_unit_volume(centre):
    model = projected(survival_sd=0.02, survival_centre=centre)

    def numbers(point):
        return model.states(np, point).numbers[0]

    check_up_to_a_constant(model, lambda at: documented(model, CONTENT, GIVEN, at, numbers(at)))
    point = scattered(model, 0)
    assert numbers(point)[0] == pytest.approx(numbers_in(point)[0], rel=1e-12)
    assert numbers(point)[:, 0] == pytest.approx(numbers_in(point)[:, 0], rel=1e-12)
    assert abs(log_determinant(lambda at: np.log(numbers(at)[1:, 1:]), point)) < 1e-6


def test_with_no_survival_noise_numbers_follow_from_recruits_and_f():
    model = projected(survival_sd=0)
    config = model.stock.config

    def idle(point):
        return model.states(np, point).survival_noise

    def from_recruits_and_f(point):
        n, f = numbers_in(point), age_density.fishing(config, point)[0]
        for y in range(len(YEARS)):
            n[y + 1, 1:] = np.exp(age_density.log_survivors(config, n[y], f[y], np.zeros(5)))
        assert model.states(np, point).numbers[0] == pytest.approx(n, rel=1e-10)
        rest = age_density.without_survival(model, CONTENT, GIVEN, point, n)
        return rest + stats.norm.logpdf(idle(point)).sum()

    check_up_to_a_constant(model, from_recruits_and_f)
    # So the coordinates that move no fish integrate to the same, whatever the others are.
    first, second = (log_determinant(idle, scattered(model, seed)) for seed in range(2))
    assert first == pytest.approx(second, abs=1e-6)


@pytest.mark.parametrize("factor", [0, 1000], ids=["zero", "wild"])
def test_a_catch_that_is_left_out_is_as_good_as_unknown(factor):
    catch = CONTENT["catch_numbers"]
    odd, unknown = (
        CONTENT | {"catch_numbers": catch | {2002: row}}
        for row in ({age: factor * n for age, n in catch[2002].items()}, dict.fromkeys(AGES, -1))
    )
    other = AgeModel(stock_with({}, unknown))
    model = AgeModel(stock_with({"catch": {"leave_out_years": [2002]}}, odd))
    check_up_to_a_constant(model, lambda point: density(other, point))


def test_a_catch_that_is_raised_is_fitted_as_if_it_had_been_given_so():
    content, raised, lines = age_stock.values(), age_stock.values(), ["year,value"]
    for year, factor in zip(YEARS, np.linspace(0.95, 1.2, len(YEARS)), strict=True):
        row = {age: factor * n for age, n in content["catch_numbers"][year].items()}
        raised["catch_numbers"][year] = row
        lines.append(f"{year},{age_stock.BIOLOGY.catch_weight @ list(row.values())}")
    config, totals = {"catch": {"raise_to_total": True}}, "\n".join(lines)
    model = AgeModel(stock_with(config, content, landings_tonnes=totals))
    other = AgeModel(stock_with({}, raised))
    check_up_to_a_constant(model, lambda point: density(other, point))


def test_with_one_f_for_all_ages_the_sd_that_is_reported_is_that_of_its_steps():
    model = AgeModel(stock_with({"f_groups": ["all"]}))
    point = scattered(model, 0)
    fishing = model.states(np, point).fishing
    steps = np.diff(point["log_f"][:, 0]) / fishing.parameters["f_step_sd"]
    assert fishing.normals[1].whitened() == pytest.approx(steps)


def test_rickers_equilibrium_replaces_itself_and_its_knee_is_its_peak():
    curve, per_recruit = Curve("ricker", 50_000, 8_000), np.array([0.1, 0.159, 0.2, 1, 6])
    recruits = curve.equilibrium(per_recruit)
    assert (recruits > 0).tolist() == [False, False, True, True, True]
    assert curve.recruits(np, recruits * per_recruit) == pytest.approx(recruits, rel=1e-12)
    peak = optimize.minimize_scalar(lambda ssb: -curve.recruits(np, ssb), bounds=(0, 1e5))
    assert peak.x == pytest.approx(8_000)
