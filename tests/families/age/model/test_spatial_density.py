"""The density with areas, nurseries and tags, against the papers' equations in loops and SciPy."""

import numpy as np
import pytest
from scipy import linalg, special, stats

from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.movement import Movement
from homewater.families.age.model.survival import survivors
from homewater.families.age.target import build
from tests.support import age_stock, spatial_stock
from tests.support.age_density import scattered
from tests.support.age_integral import integrated
from tests.support.gradients import check_against_pymc, check_slopes
from tests.support.spatial_stock import AREAS, BIOLOGY, NURSERIES, YEARS

CASES = {
    "estimated movement, R4, D1, Beta reporting by area, a scale on M": {
        "areas": {"prior": {"East>North": 4, "West>West": 9}, "prior_weight": 2},
        "nurseries": {"drift": "D1", "autumn_sd": None},
        "tags": {"reporting": "by-area", "reporting_rate": 0.9, "reporting_variance": 0.013},
        "mortality_scale_sd": 0.3,
    },
    "fixed movement, R1, mean drift, known reporting, shedding": {
        "areas": {"connectivity": 0.3, "moving_from_age": 3, "share_precision": 80},
        "nurseries": {"variation": "R1"},
        "tags": {
            "reporting": "fixed",
            "reporting_rate": 0.7,
            "reporting_rates": {"north": 0.4},
            "shedding": 0.1,
        },
        "recruitment_autocorrelation": False,
    },
}


def student(values, guess, correlation=None):
    shape = np.eye(np.size(values)) if correlation is None else correlation
    return stats.multivariate_t(shape=guess**2 * shape, df=4).logpdf(np.ravel(values))


def with_unknown_mean(values, guess):
    differences = np.diff(np.eye(len(values)), axis=0)
    return (
        student(differences @ values, guess, differences @ differences.T) if len(values) > 1 else 0
    )


def simplex(log_odds, weights):
    """The last share is the reference. With the Jacobian of the log odds."""
    shares = special.softmax([*log_odds, 0])
    return shares, stats.dirichlet(weights).logpdf(shares) + np.log(shares).sum()


def movement(config, point):
    if "movement" not in point:
        return np.array([[0.7, 0.15, 0.15], [0.15, 0.7, 0.15], [0.15, 0.15, 0.7]]), 0
    matrix, total = np.zeros((3, 3)), 0
    for origin, log_odds in enumerate(point["movement"].reshape(3, 2)):
        order = [*(n for n in range(3) if n != origin), origin]
        weights = [config.areas.prior.get(f"{AREAS[origin]}>{AREAS[n]}", 2) for n in order]
        matrix[origin, order], density = simplex(log_odds, weights)
        total += density
    return matrix, total


def drift(tables, point):
    values, total = np.zeros((3, 4, len(YEARS))), 0
    for row in tables["drift"]:
        values[
            AREAS.index(row["area"]), list(NURSERIES).index(row["nursery"]), row["year"] - 2001
        ] = row["probability"]
    mean, variance = values[..., 2:-2].mean(axis=2), values[..., 2:-2].var(axis=2, ddof=1)
    values[..., [0, 1, -2, -1]] = mean[..., None]
    if "drift" in point:
        weights = mean * ((mean * (1 - mean)).sum(axis=1) / variance.sum(axis=1) - 1)[:, None]
        changes = np.zeros((3, 4, 4))
        changes[weights >= 1] = point["drift"].reshape(-1, 4)
        for area, gap in np.ndindex(3, 4):
            free, lost = weights[area] >= 1, 1 - mean[area].sum()
            size = weights[area].sum() / mean[area].sum()
            log_odds = np.log(mean[area, free] / lost) + changes[area, free, gap]
            shares, density = simplex(log_odds, [*weights[area, free], size * lost])
            values[area, free, [0, 1, -2, -1][gap]] = shares[:-1] * (lost + mean[area, free].sum())
            total += density
    return values, total


def nurseries(config, tables, point, numbers):
    """Archambault et al. (2016), A.1 to A.6, A.10 and A.11."""
    chance, total = drift(tables, point)
    fecundity = 0.5 * BIOLOGY.maturity * np.exp(5.6 + 1.17 * np.log(1000 * BIOLOGY.stock_weight))
    survival = np.broadcast_to(special.expit(point["max_survival"]), 4)
    capacity = np.broadcast_to(np.exp(point["log_capacity"]), 4)
    deviations = []
    for n, (_, surface) in enumerate(NURSERIES.values()):
        larvae = sum(numbers[r] @ fecundity * chance[r, n] for r in range(3)) + 5000 * (n == 1)
        expected = np.log(
            survival[n] * larvae / (1 + survival[n] / (capacity[n] * surface) * larvae)
        )
        deviations += [
            point["log_age_1"][n, 0] + 0.5 - expected[0],
            *(point["log_age_0"][n] - expected),
        ]
    rho = np.tanh(point.get("recruitment_correlation", [0])[0])
    within = linalg.toeplitz(rho ** np.arange(len(YEARS) + 1))
    total += student(deviations, 0.6, np.kron(np.eye(4), within)) + np.log(1 - rho**2)
    autumn = point["log_age_1"][:, 1:] - point["log_age_0"][:, :-1] + 1.5 / 3
    total += (
        stats.norm(0, 0.1).logpdf(autumn).sum()
        if config.nurseries.autumn_sd
        else student(autumn, 0.15)
    )
    for name, centre, sd, guess in [
        ("max_survival", special.logit(0.2), 1, 1),
        ("log_capacity", np.log(100), 1.5, 0.5),
    ]:
        total += stats.norm(centre, sd).logpdf(point[name].mean()) + with_unknown_mean(
            point[name], guess
        )
    for age in (0, 1):
        residuals = [
            np.log(row["value"])
            - point[f"log_age_{age}"][list(NURSERIES).index(row["nursery"]), row["year"] - 2001]
            for row in tables["nursery_indices"]
            if row["age"] == age
        ]
        total += with_unknown_mean(residuals, 0.4)
    return total


def tags(config, tables, point, f, m, matrix):
    """Véron (2016), equations 4 and 5, with a multinomial for each cohort."""
    reporting, total = np.array([0.7, 0.4, 0.7]), 0
    if "reporting" in point:
        reporting, size = special.expit(point["reporting"]), 0.9 * 0.1 / 0.013 - 1
        prior = stats.beta(0.9 * size, 0.1 * size)
        assert (prior.mean(), prior.var()) == pytest.approx((0.9, 0.013))
        total += (prior.logpdf(reporting) + np.log(reporting * (1 - reporting))).sum()
    keys = ("release_year", "release_area", "release_age")
    for release in tables["releases"]:
        alive, chances = np.eye(3)[AREAS.index(release["release_area"])], {}
        for year in range(release["release_year"], 2013):
            age = min(release["release_age"] + year - release["release_year"], 6) - 1
            z = f[:, year - 2001, age] + m[age] + config.tags.shedding
            for r, area in enumerate(AREAS):
                chances[year, area] = (
                    alive[r] * f[r, year - 2001, age] / z[r] * (1 - np.exp(-z[r])) * reporting[r]
                )
            alive = alive * np.exp(-z) @ matrix
        rows = [
            row for row in tables["recoveries"] if all(row[key] == release[key] for key in keys)
        ]
        counts, p = (
            [row["recovered"] for row in rows],
            [chances[row["recovery_year"], row["recovery_area"]] for row in rows],
        )
        total += stats.multinomial(release["released"], [*p, 1 - sum(p)]).logpmf(
            [*counts, release["released"] - sum(counts)]
        )
    return total


def projected(config, point, z, matrix):
    """Véron's equation 2."""
    n = np.zeros(z.shape)
    n[:, 0, 1:] = np.exp(point["log_first_year"])
    for (area, _), log_fish in zip(NURSERIES.values(), point["log_age_1"], strict=True):
        n[AREAS.index(area), :, 0] += np.exp(log_fish)
    for y in range(len(YEARS) - 1):
        for a, origin, to in np.ndindex(6, 3, 3):
            share = (
                matrix[origin, to] if a + 1 >= (config.areas.moving_from_age or 2) else origin == to
            )
            n[to, y + 1, min(a + 1, 5)] += n[origin, y, a] * np.exp(-z[origin, y, a]) * share
        n[:, y + 1, 1:] *= np.exp(0.05 * point["survival_noise"][:, y] - 0.05**2 / 2)
    return n


def observed(config, tables, n, f, z):
    caught, total, groups = n * f / z * (1 - np.exp(-z)), 0, {}
    for age in range(2, 7):
        rows = [row for row in tables["catch_numbers"] if row["age"] == age]
        total += student(
            [np.log(row["value"] / caught[:, row["year"] - 2001, age - 1].sum()) for row in rows],
            0.2,
        )
    for row in tables["indices"] + tables["area_indices"]:
        alive = (n * np.exp(-z * (0.25 if row["area"] else 0.5)))[
            :, row["year"] - 2001, row["age"] - 1
        ]
        fish = alive[AREAS.index(row["area"])] if row["area"] else alive.sum()
        groups.setdefault((row["fleet"], row["age"]), []).append(np.log(row["value"] / fish))
    shares = np.reshape([row["value"] for row in tables["catch_shares"]], (-1, 3))
    for seen, tonnes in zip(shares, (caught @ BIOLOGY.catch_weight).T, strict=True):
        total += stats.dirichlet(config.areas.share_precision * tonnes / tonnes.sum()).logpdf(
            seen / seen.sum()
        )
    return total + sum(with_unknown_mean(residuals, 0.4) for residuals in groups.values())


def documented(model, point):
    config, tables, contrasts = (
        model.stock.config,
        spatial_stock.dataset().tables,
        linalg.helmert(3),
    )
    effort, walks = point["log_effort"], point["area_effort"]
    selectivity = np.array([0, *np.exp(point["selectivity"]), 1, 1])
    f = np.exp(effort + contrasts.T @ walks)[..., None] * selectivity
    log_scale = point.get("log_mortality_scale", np.zeros(1))[0]
    m = BIOLOGY.natural_mortality * np.exp(log_scale * (np.arange(6) > 0))
    matrix, total = movement(config, point)
    n = projected(config, point, f + m, matrix)

    total += student(np.diff(effort), 0.15) + student(np.diff(walks), 0.15)
    total += stats.norm(0, 3).logpdf([effort[0] - np.log(0.3), *point["selectivity"]]).sum()
    total += stats.norm(0, 0.3).logpdf(log_scale) + stats.norm.logpdf(point["survival_noise"]).sum()
    errors = point["log_first_year"] - model.guess[:, 0, 1:]
    levels = contrasts @ errors.mean(axis=1)
    total += (
        stats.norm(0, 2).logpdf(errors.mean(axis=0)).sum()
        + stats.norm(0, 1.5).logpdf([*walks[:, 0], *levels]).sum()
    )
    total += stats.norm(levels[:, None], 0.4).logpdf(contrasts @ errors).sum()
    return (
        total
        + observed(config, tables, n, f, f + m)
        + nurseries(config, tables, point, n)
        + tags(config, tables, point, f, m, matrix)
    )


@pytest.mark.parametrize("config", CASES.values(), ids=CASES)
def test_the_density_is_the_papers_model_up_to_a_constant(config):
    model = spatial_stock.model(**AgeConfig.earlier_defaults, **config)
    points = [scattered(model, seed) for seed in range(3)]
    ours = np.array([integrated(model, point) for point in points])
    assert np.ptp(ours) > 10
    assert np.ptp(ours - [documented(model, point) for point in points]) < 1e-6


@pytest.mark.parametrize(
    ("config", "missing"),
    [
        (next(iter(CASES.values())), []),
        ({"nurseries": {"use": False}, "fishing": "random-walk"}, ["catch_shares"]),
    ],
)
def test_pymc_gets_the_same_density_and_gradient(config, missing):
    model = spatial_stock.model(spatial_stock.without(*missing), **config)
    check_against_pymc(build(model.stock), scattered(model, 0))


@pytest.mark.parametrize("config", CASES.values(), ids=CASES)
def test_the_sampler_gets_the_density_and_its_true_gradient(config):
    model = spatial_stock.model(**config)
    check_slopes(build(model.stock), scattered(model, 0))


@pytest.mark.parametrize("by_draw", [False, True])
def test_movement_conserves_fish(by_draw):
    rng = np.random.default_rng(1)
    fish, ages = rng.lognormal(5, 1, (4, 7, 6)), Ages(1, 6, plus_group=True)
    moves = Movement(rng.dirichlet(np.ones(4), (7, 4) if by_draw else 4), np.arange(6) > 0)
    moved, stayed = survivors(fish, 1, ages, moves), survivors(fish, 1, ages)
    assert moved.sum(axis=(0, 2)) == pytest.approx(fish.sum(axis=(0, 2)), rel=1e-12)
    assert moved.sum(axis=0) == pytest.approx(stayed.sum(axis=0), rel=1e-12)
    assert moved[..., 1] == pytest.approx(stayed[..., 1])
    matrix = moves.matrix[3] if by_draw else moves.matrix
    assert moved[:, 3, 2] == pytest.approx(fish[:, 3, 1] @ matrix)


def test_one_area_with_no_movement_has_the_density_of_a_single_population():
    content = age_stock.values()
    rows = [
        f"Spring,Bank,{year},{age},{value}"
        for year, row in content.pop("Spring").items()
        for age, value in row.items()
    ]
    found = age_stock.dataset(
        age_stock.lowestoft(content)
        | {
            "areas.csv": "area\nBank\n",
            "area_indices.csv": "\n".join(["fleet,area,year,age,value", *rows]),
            "fleets.csv": "fleet,start,end\nSpring,0.25,0.25\n",
            "catch_shares.csv": "year,area,value\n2005,Bank,1\n",
        }
    )
    config = found.configured(age_stock.CONFIG | {"areas": {"structure": "isolated"}})[0]
    one_area, single = AgeModel(stock_of(found.data, config)), AgeModel(age_stock.stock()[0])
    for point in (scattered(single, seed) for seed in range(3)):
        assert one_area.states(np, point).log_density(np) == pytest.approx(
            single.states(np, point).log_density(np), rel=1e-12
        )


def test_equal_areas_that_mix_hold_the_fish_of_one_population():
    """The projection through the years, against the single population's own step."""
    model = spatial_stock.model(areas={"connectivity": 0.4}, survival_centre="mean")
    point = scattered(model, 1)
    point["area_effort"][:], point["survival_noise"][:] = 0, 0.05 / 2
    states = model.states(np, point)
    whole = states.numbers.sum(axis=0)
    expected = survivors(whole, states.fates.survival[0], model.stock.ages)
    assert whole[1:, 1:] == pytest.approx(expected[:-1, 1:], rel=1e-12)
