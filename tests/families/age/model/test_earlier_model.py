"""A configuration that an earlier release stored still gives that release's model.

It had its SDs and catchabilities integrated out, and is written again here with loops and SciPy.
A normal vector whose variance has a scaled inverse chi-squared prior is a multivariate t.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg, special, stats

import homewater
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.recruitment import Curve
from homewater.families.age.target import build
from homewater.families.distributions import Spread
from tests.support import age_stock, sam
from tests.support.age_density import scattered
from tests.support.age_integral import integrated
from tests.support.gradients import check_slopes

RUN = Path(__file__).parents[3] / "store" / "format_1" / "age" / "run.json"
STORED = json.loads(RUN.read_text())["configuration"]
CASES = {
    "default": {},
    "hockey stick, logistic": {
        "recruitment": "hockey-stick",
        "fishing": "separable",
        "selectivity": "logistic",
    },
    "constant, free": {
        "recruitment": "constant",
        "fishing": "separable",
        "recruitment_autocorrelation": False,
    },
    "death, pooled catch": {
        "plus_group": False,
        "last_age": 7,
        "steepness": 0.6,
        "survival_sd": 0.2,
    },
    "late recruits, fleet settings": {
        "first_age": 2,
        "fleets": {"Boats": {"measures": "exploitable"}, "Spring": {"same_q_from": 3}},
    },
}


@pytest.fixture(params=CASES.values(), ids=CASES)
def model(request):
    content = age_stock.values()
    content["catch_numbers"][2005] = dict.fromkeys(age_stock.AGES, 0)
    content["catch_numbers"][2009] = dict.fromkeys(age_stock.AGES, -1)
    content["Spring"][2010][3] = 0
    for table, share in [("f_before_spawning", 0.3), ("m_before_spawning", 0.2)]:
        content[table] = {year: dict.fromkeys(age_stock.AGES, share) for year in age_stock.YEARS}
    model = AgeModel(age_stock.stock(content, **STORED | request.param)[0])
    model.content = content
    return model


def student(values, guess, correlation):
    return stats.multivariate_t(np.zeros(len(values)), guess**2 * correlation, df=4).logpdf(values)


def ar1(rho, size):
    return linalg.toeplitz(rho ** np.arange(size))


def fishing_and_prior(stock, point):
    config, ages = stock.config, np.array(stock.ages.all)
    tied = np.minimum(ages, 4) - ages[0]
    if config.fishing == "random-walk":
        log_f, rho, ratio = (
            point["log_f"],
            np.tanh(point["f_age_correlation"][0]),
            point["log_f_step_sd"] @ [1, -1],
        )
        scale = np.diag(np.exp(ratio * (np.arange(log_f.shape[1]) == 0)))
        covariance = np.kron(np.eye(len(log_f) - 1), scale @ ar1(rho, len(scale)) @ scale)
        prior = student(np.diff(log_f, axis=0).ravel(), 0.15, covariance) + np.log(1 - rho**2)
        prior += stats.norm(np.log(0.3), 3).logpdf(log_f[0]).sum() + stats.norm(0, 0.5).logpdf(
            ratio
        )
        return np.exp(log_f[:, tied]), prior
    effort, shape = point["log_effort"], point["selectivity"]
    prior = student(np.diff(effort), 0.15, np.eye(len(effort) - 1)) + stats.norm(
        np.log(0.3), 3
    ).logpdf(effort[0])
    if config.selectivity == "free":
        return np.exp(effort[:, None] + np.append(shape, 0)[tied]), prior + stats.norm(0, 3).logpdf(
            shape
        ).sum()
    half, width = ages[0] + shape[0], np.exp(shape[1])
    selected = special.expit((ages - half) / width * (special.logit(0.75) - special.logit(0.25)))
    prior += stats.norm(2, 2).logpdf(half) + stats.norm(0, 0.7).logpdf(shape[1])
    return np.outer(np.exp(effort), selected / selected[-1]), prior


def curve_at(model, point):
    kind, ceiling, knee = model.states(np, point).recruiting.source[:3]
    return Curve(kind, ceiling.item(), knee.item())


def curve_and_prior(model, point, ssb):
    config, biology = (
        model.stock.config,
        model.stock.biology.map(lambda values: values.mean(axis=0)),
    )
    log_typical = point["log_typical_recruitment"][0]
    prior = stats.norm(model.guess[0, :, 0].mean(), 2).logpdf(log_typical)
    if config.recruitment == "constant":
        return lambda _: np.exp(log_typical), prior
    curve = curve_at(model, point)
    if config.recruitment == "hockey-stick":
        place = np.log(curve.knee / min(ssb)) / np.log(max(ssb) / min(ssb))
        assert place == pytest.approx(special.expit(point["knee"][0]))
        return lambda s: curve.ceiling * min(1, s / curve.knee), prior + stats.logistic.logpdf(
            point["knee"][0]
        )
    alive, per_recruit, last = 1.0, 0.0, len(biology.maturity) - 1
    for age in range(500 if model.stock.ages.plus_group else last + 1):
        m, mature, weight = (values[min(age, last)] for values in biology[:3])
        per_recruit += alive * np.exp(-0.2 * m) * mature * weight
        alive *= np.exp(-m)

    def log_compensation(knee):
        one = curve_at(model, point | {"knee": knee})
        return np.log(one.ceiling / one.knee * per_recruit)

    slope = (log_compensation(point["knee"] + 1e-5) - log_compensation(point["knee"] - 1e-5)) / 2e-5
    steepness = config.steepness or 0.8
    prior += stats.norm(np.log(4 * steepness / (1 - steepness)), 1).logpdf(
        log_compensation(point["knee"])
    )
    return lambda s: curve.ceiling * s / (curve.knee + s), prior + np.log(abs(slope))


def documented(model, point):
    stock, config, content = model.stock, model.stock.config, model.content
    first, biology = stock.ages.first, stock.biology
    n = np.exp(np.column_stack([point["log_recruits"][0], point["log_numbers"][0]]))
    open_f, total = fishing_and_prior(stock, point)
    open_f = np.vstack([open_f, open_f[-1]])
    f = open_f * (np.array(stock.years) != 2005)[:, None]
    m = biology.natural_mortality
    z = f + m
    ssb = [
        sum(n[y] * biology.maturity[y] * biology.stock_weight[y] * np.exp(-0.3 * f[y] - 0.2 * m[y]))
        for y in range(len(n))
    ]

    total += stats.norm(model.guess[0, 0, 1:], 2).logpdf(np.log(n[0, 1:])).sum()
    for y, a in np.ndindex(len(n) - 1, n.shape[1] - 1):
        expected = n[y, a] * np.exp(-z[y, a])
        if stock.ages.plus_group and a == n.shape[1] - 2:
            expected += n[y, a + 1] * np.exp(-z[y, a + 1])
        total += stats.norm(
            np.log(expected) - config.survival_sd**2 / 2, config.survival_sd
        ).logpdf(np.log(n[y + 1, a + 1]))

    recruits, prior = curve_and_prior(model, point, ssb)
    rho = np.tanh(point.get("recruitment_correlation", [0])[0])
    deviations = [np.log(n[y, 0] / recruits(ssb[max(y - first, 0)])) for y in range(len(n))]
    total += prior + student(deviations, 0.6, ar1(rho, len(n))) + np.log(1 - rho**2)

    caught = n * f / z * (1 - np.exp(-z))
    for age in range(first, 6):
        ages = slice(age - first, None if age == 5 else age - first + 1)
        seen = [
            (year - 2001, row[age])
            for year, row in content["catch_numbers"].items()
            if row[age] > 0
        ]
        total += student(
            [np.log(value / caught[y, ages].sum()) for y, value in seen], 0.2, np.eye(len(seen))
        )

    groups = {}
    for year, row in content["Spring"].items():
        for age in (age for age in row if age >= first and row[age] > 0):
            y, a = year - 2001, age - first
            group = min(age, 3) if config.fleets else age
            groups.setdefault(group, []).append(
                np.log(row[age] / (n[y, a] * np.exp(-0.25 * z[y, a])))
            )
    for year, row in content["Boats"].items():
        y = year - 2001
        weight = (
            biology.catch_weight[y] * open_f[y] / open_f[y, :3].mean()
            if config.fleets
            else biology.stock_weight[y]
        )
        groups.setdefault("Boats", []).append(
            np.log(row[None] / sum(n[y] * np.exp(-0.5 * z[y]) * weight))
        )
    for residuals in groups.values():
        # Under a flat prior on log catchability, only the differences count.
        differences = np.diff(np.eye(len(residuals)), axis=0)
        total += student(differences @ residuals, 0.4, differences @ differences.T)
    return total


def test_the_density_integrates_to_the_earlier_one_up_to_a_constant(model):
    points = [scattered(model, seed) for seed in range(3)]
    ours = np.array([integrated(model, point) for point in points])
    assert np.ptp(ours) > 10
    assert np.ptp(ours - [documented(model, point) for point in points]) < 1e-6


def test_the_sampler_gets_the_density_and_its_true_gradient(model):
    check_slopes(build(model.stock), scattered(model, 0))


def test_a_stored_configuration_is_fitted_as_it_was_even_beside_a_model_cfg():
    dataset = sam.with_sam()
    assert dataset.configured({})[0].recruitment == "random-walk"
    fitted = homewater.fit(dataset, STORED, seed=1).run()["configuration"]
    assert fitted == AgeConfig.as_stored(STORED).model_dump(mode="json")
    earlier = {
        "survival_sd": 0.1,
        "survival_centre": "mean",
        "priors": "narrow",
        "shared_sds": "none",
        "correlated_indices": False,
        "index_zeros": "missing",
        "f_correlation": "by-distance",
        "f_groups": None,
        "fleets": {},
    }
    assert fitted.items() >= earlier.items()


def test_an_sd_is_drawn_from_its_posterior():
    values, grid = np.array([0.3, -0.5, 0.1, 0.7, -0.2]), np.linspace(0.01, 6, 6000)
    posterior = (
        stats.invgamma(2, scale=2 * 0.2**2).pdf(grid**2)
        * grid
        * stats.norm(0, grid).pdf(values[:, None]).prod(axis=0)
    )
    rng = np.random.default_rng(1)
    draws = [Spread(values @ values, len(values), 0.2).draw_sd(rng) for _ in range(20_000)]
    assert np.mean(draws) == pytest.approx(grid @ posterior / posterior.sum(), rel=0.01)
