"""The backward density is the published one."""

import numpy as np
import pytest
from scipy.special import logit

from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.inputs.stock import stock_of
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.freshwater import egg_to_smolt
from homewater.families.salmon.model.homewaters import HOMEWATER_FISHERIES
from homewater.families.salmon.model.start import implied_survival, start_point
from homewater.families.salmon.results.report import DRAWS_AT_ONCE
from homewater.families.salmon.target import build
from homewater.inference.gradients.flat import flatten, kernel_of, unflatten
from tests.support import small_stock
from tests.support.forward_density import AGES, Forward
from tests.support.gradients import check_against_pymc

OPTIONAL = ["egg_to_smolt_factor", "survival_effect", "survival_reversion", "maturation_reversion"]


def bare_river():
    """One unit, and none of the optional series."""
    content = small_stock.tables()
    kept = {
        name: [row for row in content[name] if row.get("unit", "Cree") == "Cree"]
        for name in ("stock", "units", "returns", "fecundity", "smolt_ages")
    }
    kept["units"][0]["route"] = None
    return kept


def late_start():
    tables = small_stock.tables()
    for row in tables["returns"]:
        if row["unit"] == "Avon" and row["year"] < 2004:
            row["returns"] = None
    return tables


def as_many_units_as_years():
    """There the density takes the smaller of two determinants."""
    tables = bare_river()
    for name in ("units", "returns", "fecundity", "smolt_ages"):
        rows = [row for row in tables[name] if (row.get("year") or 0) <= 2005]
        tables[name] = [row | {"unit": f"Cree {n}"} for n in range(5) for row in rows]
    return tables


def without_last_shares():
    tables = small_stock.tables()
    tables["origin_shares"] = [row for row in tables["origin_shares"] if row["year"] != 2010]
    return tables


def heavily_fished():
    """There the coordinate of the escapement is bent."""
    tables = small_stock.tables()
    for row in tables["homewater_catches"]:
        if row["unit"] in ("Cree", "Dee") and row["catch"]:
            row["catch"] *= 3
    assert BackwardModel(
        stock_of(small_stock.dataset(tables).data, SalmonConfig())
    ).home.bend.is_bent.any()
    return tables


CASES = {
    "reverting, with covariates": (
        small_stock.with_covariates,
        {"marine_process": "reverting", "survival_covariates": ["sst", "food"]},
    ),
    "stated egg-to-smolt survival": (small_stock.tables, {"estimate_egg_to_smolt": False}),
    "wide": (as_many_units_as_years, {"wishart_scale": 0.4}),
    "late start": (late_start, {}),
    "removals": (small_stock.tables, {}),
    "heavy homewater fishing": (heavily_fished, {}),
    "published": (small_stock.tables, {"harvest_prior": "published"}),
    "published, no last shares": (without_last_shares, {"harvest_prior": "published"}),
    "scale-free": (small_stock.tables, {"harvest_prior": "scale-free"}),
    "diagonal": (small_stock.tables, {"covariance": "diagonal", "wishart_scale": 0.3}),
    "density-dependent": (small_stock.tables, {"density_dependence": True, "wishart_scale": 0.5}),
    "one river": (bare_river, {}),
}


@pytest.fixture(params=CASES)
def case(request):
    make_tables, settings = CASES[request.param]
    tables, config = make_tables(), SalmonConfig(**settings)
    stock = stock_of(small_stock.dataset(tables).data, config)
    backward = BackwardModel(stock)
    guessed = dict(by_rate(backward, backward.guessed_rate))
    return Forward(tables, config, guessed), backward, build(stock)


def by_rate(model, blocks):
    """The values in the open cells of each block of catches, under the forward model's keys."""
    data, first = model.data, int(model.data.years[0])
    for name, values in blocks.items():
        for cell in map(tuple, np.argwhere(model.blocks[name].open)):
            if name in HOMEWATER_FISHERIES:
                key = (name, first + cell[0], data.codes[cell[2]], AGES[cell[1]])
            else:
                fishery = data.fisheries[model.harvests.fishery[cell[1]].argmax()]
                unit = data.codes[model.harvests.units[:, cell[1]].argmax()]
                year = first + cell[0] + fishery.lag
                key = ("sea", fishery.name, year, unit if fishery.by_unit else None)
            yield key, values[cell]


def forward_parameters(model, point):
    """The published model's own parameters at a point of the backward coordinates."""
    coordinates = model.unscaled(point)
    states = model.states(np, coordinates)
    pfa = states.maturing + states.non_maturing
    return {
        "first_2sw": np.log(states.returns[0, 1]),
        "survival": logit(pfa / states.smolts[:-1]),
        "maturing": logit(states.maturing / pfa),
        "early_eggs": coordinates["early_eggs"],
        "noise": model.rivers.noise(np, coordinates, states.eggs),
        "weight": coordinates["smolt_age_weights"],
        **{name: coordinates[name] for name in OPTIONAL if name in coordinates},
    } | {name: np.log(odds[model.blocks[name].open]) for name, odds in states.odds.items()}


def labelled(model, parameters):
    """Under the forward model's keys."""
    first, codes = int(model.data.years[0]), model.data.codes
    found = {("first_2sw", code): parameters["first_2sw"][u] for u, code in enumerate(codes)}
    for name, lag in [("survival", 0), ("maturing", 0), ("early_eggs", 8), ("noise", 8)]:
        cells = np.ndenumerate(parameters[name].reshape(-1, len(codes)))
        found |= {(name, first - lag + t, codes[u]): value for (t, u), value in cells}
    ages = np.argwhere(model.blocks["smolt_age_weights"].open)
    weights = zip(ages, parameters["weight"], strict=True)
    found |= {("weight", first - 8 + t, codes[u], age + 1): value for (t, age, u), value in weights}
    counted = np.array(codes)[model.rivers.counted]
    keys = [
        [("factor", code) for code in counted],
        [("effect", one.name) for one in model.stock.effects],
        *([(walk, "pull"), (walk, "memory")] for walk in ("survival", "maturing")),
    ]
    for name, own in zip(OPTIONAL, keys, strict=True):
        found |= dict(zip(own, parameters.get(name, []), strict=False))
    rates = [name for name in parameters if name in model.unknown]
    blocks = {name: model.blocks[name].filled(np, parameters[name]) for name in rates}
    return found | dict(by_rate(model, blocks))


def central_differences(function, point, step=1e-5):
    return np.array(
        [
            (function(point + d) - function(point - d)) / (2 * step)
            for d in step * np.eye(len(point))
        ]
    )


def test_backward_density_is_the_forward_density_plus_the_log_jacobian(case):
    forward, backward, target = case
    rng = np.random.default_rng(3)
    densities, gaps = [], []
    for _ in range(4):
        point = target.start(rng)
        jacobian = central_differences(
            lambda x, at=point: flatten(forward_parameters(backward, unflatten(x, at))),
            flatten(point),
        )
        parameters = labelled(backward, forward_parameters(backward, point))
        expected = forward.density(parameters) + np.linalg.slogdet(jacobian)[1]
        densities.append(target.log_density(np, point))
        gaps.append(densities[-1] - expected)
    assert np.ptp(densities) > 1
    assert np.ptp(gaps) < 1e-5


def test_fast_density_is_the_model_and_has_its_gradient(case):
    _, _, target = case
    rng = np.random.default_rng(4)
    points = [target.start(rng) for _ in range(3)]
    density = kernel_of(target, points)
    flat = flatten(points[0])
    slopes = central_differences(lambda x: density(x)[0], flat, 1e-4)
    np.testing.assert_allclose(density(flat)[1], slopes, rtol=1e-5, atol=1e-5)


# PyMC compiles each anew. The other cases differ from these only in their constants.
@pytest.mark.parametrize(
    "case",
    ["wide", "reverting, with covariates", "heavy homewater fishing", "diagonal", "one river"],
    indirect=True,
)
def test_fast_density_has_the_gradient_that_pymc_finds(case):
    _, _, target = case
    check_against_pymc(target, target.start(np.random.default_rng(4)))


def test_draws_reported_in_batches_are_those_reported_one_at_a_time():
    target = build(stock_of(small_stock.dataset().data, SalmonConfig()))
    starts = [target.start(np.random.default_rng(n)) for n in range(2 * (DRAWS_AT_ONCE + 3))]
    draws = {
        name: np.reshape([one[name] for one in starts], (2, DRAWS_AT_ONCE + 3, -1))
        for name in starts[0]
    }
    whole, rng = target.report(draws, np.random.default_rng(1)), np.random.default_rng(1)
    for number, start in enumerate(starts):
        alone = target.report({name: one[None, None] for name, one in start.items()}, rng)
        for many, one in zip(whole.quantities, alone.quantities, strict=True):
            found = np.concatenate(many.values)[number]
            np.testing.assert_allclose(found, one.values[0, 0], rtol=1e-5, atol=1e-6)
        for name, values in alone.state.items():
            np.testing.assert_array_equal(whole.state[name][number], values[0])


def test_start_points_keep_survival_below_one_where_the_data_alone_would_not():
    tables = small_stock.tables()
    for row in tables["returns"]:
        if row["year"] == 2007:
            row["returns"] *= 30
    model = BackwardModel(stock_of(small_stock.dataset(tables).data, SalmonConfig()))
    assert implied_survival(model).max() > 1
    for seed in range(20):
        assert implied_survival(model, start_point(model, np.random.default_rng(seed))).max() < 1


def test_compensation_keeps_the_stated_survival_at_average_eggs():
    tables = bare_river()
    for row in tables["returns"]:
        row["returns"] = 1000
    config = SalmonConfig(density_dependence=True, compensation=3)
    river = egg_to_smolt(stock_of(small_stock.dataset(tables).data, config))
    np.testing.assert_allclose(river.survival, 3 * 0.007)
    np.testing.assert_allclose(river.survival / (1 + river.crowding * 1000 * (1500 + 5500)), 0.007)
