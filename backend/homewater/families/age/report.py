"""From draws of the coordinates to the reported quantities, and the state that advice needs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from homewater.arrays import Array
from homewater.families.age.density import AgeModel
from homewater.families.age.dynamics import total
from homewater.families.age.equilibrium import Equilibria, Productivity, equilibria
from homewater.families.age.prepare import Stock
from homewater.families.age.recruitment import Curve
from homewater.inference.posterior import Point, Quantity, Report
from homewater.inference.summary import QUANTILES

TOTAL = "total"
KEPT_YEARS = 20  # of selectivity, for the averages that a forecast may ask for
NEARLY_MSY = 0.95

Draws = Mapping[str, Array]  # by draw first, with the chains one after another


def report(model: AgeModel, points: Point, rng: np.random.Generator) -> Report:
    chains, length = points["log_numbers"].shape[:2]
    columns = defaultdict(list)
    for draw in np.ndindex(chains, length):
        point = {name: values[draw].astype(float) for name, values in points.items()}
        for name, value in _derived(model, point, rng).items():
            columns[name].append(value)
    draws = {name: np.array(values) for name, values in columns.items()}
    found = equilibria(productivity(model.stock, draws), rng)

    def by_chain(one: Quantity) -> Quantity:
        shape = (chains, length, *([len(one.years)] if one.years else []), len(one.units))
        return Quantity(
            one.name,
            one.values.reshape(shape),
            one.units,
            one.years,
            one.hyperparameter,
            one.keep_draws,
        )

    quantities = [
        *_stock(model.stock, draws, found),
        *_fits(model, draws),
        *_parameters(model, draws),
    ]
    return Report(list(map(by_chain, quantities)), _state(model.stock, draws, found))


def productivity(stock: Stock, draws: Draws) -> Productivity:
    """Over the last years of the catch, wherever a retrospective has put those."""
    count, end = stock.config.msy_years, len(stock.catch_years)
    biology = stock.biology.map(lambda values: values[end - count : end].mean(axis=0))
    return Productivity(
        ages=stock.ages,
        biology=biology,
        yield_weight=biology.landed_weight
        if stock.config.msy_yield == "landings"
        else biology.catch_weight,
        selectivity=draws["selectivity"][:, -count:].mean(axis=1, dtype=float),
        curve=curve_of(stock, draws),
        recruitment_sd=draws["recruitment_sd"],
        recruitment_correlation=draws["recruitment_correlation"],
        survival_sd=stock.config.survival_sd,
    )


def curve_of(stock: Stock, draws: Draws) -> Curve:
    return Curve(stock.config.recruitment, draws["recruitment_ceiling"], draws["recruitment_knee"])


def _derived(model: AgeModel, point: Point, rng: np.random.Generator) -> dict[str, Array]:
    states = model.states(np, point)
    sd = states.observed.draw_sd(rng)
    groups = model.observations
    return {
        "numbers": states.numbers,
        "f": states.f,
        "caught": states.numbers * states.fates.caught,
        "selectivity": model.selectivity(np.exp(states.fishing.log_f)),
        "ssb": states.ssb,
        "observation_sd": sd,
        "catchability": np.exp(
            rng.normal(states.log_q, groups.is_index * sd / np.sqrt(groups.counts))
        ),
        "recruitment_ceiling": states.curve.ceiling,
        "recruitment_knee": states.curve.knee,
        "recruitment_sd": states.recruitment.draw_sd(rng),
        "recruitment_correlation": states.recruitment_correlation,
        "last_deviation": states.recruitment_deviations[-1],
        "f_step_sd": states.fishing.steps.draw_sd(rng),
        **states.fishing.parameters,
    }


def _stock(stock: Stock, draws: Draws, found: Equilibria) -> Iterator[Quantity]:
    years, fished, end = list(stock.years), list(stock.catch_years), len(stock.catch_years)
    official, biology = stock.config.reference_points, stock.biology
    fbar = draws["f"][:, :end] @ stock.fbar_weights
    yield Quantity("ssb", draws["ssb"], [TOTAL], years)
    yield Quantity("fbar", fbar, [TOTAL], fished)
    yield Quantity("recruitment", draws["numbers"][..., 0], [TOTAL], years)
    yield Quantity("catch", total(draws["caught"], biology.catch_weight)[:, :end], [TOTAL], fished)
    if stock.has_discards:
        yield Quantity(
            "landings", total(draws["caught"], biology.landed_weight)[:, :end], [TOTAL], fished
        )
    yield Quantity("total_biomass", total(draws["numbers"], biology.stock_weight), [TOTAL], years)
    yield Quantity("f_over_fmsy", fbar / (official.f_msy or found.f_msy[:, None]), [TOTAL], fished)
    yield Quantity(
        "ssb_over_ssbmsy",
        draws["ssb"] / (official.ssb_msy or found.ssb_msy[:, None]),
        [TOTAL],
        years,
    )
    for name in ("f_msy", "ssb_msy", "msy"):
        yield Quantity(name, getattr(found, name), [TOTAL])
    ages = list(map(stock.ages.label, stock.ages.all))
    yield Quantity("numbers_at_age", draws["numbers"], ages, years)
    yield Quantity("f_at_age", draws["f"][:, :end], ages, fished)
    yield Quantity("selectivity", draws["selectivity"], ages, fished, keep_draws=False)


def _fits(model: AgeModel, draws: Draws) -> Iterator[Quantity]:
    stock = model.stock
    mortality = draws["f"] + stock.biology.natural_mortality
    for one in stock.series:
        first, last = np.flatnonzero(one.seen)[[0, -1]]
        cells = np.s_[..., first : last + 1, one.weights.any(axis=0)]
        fish = draws["caught"][cells]
        if one.fleet:
            fish = draws["numbers"][cells] * np.exp(-one.timing * mortality[cells])
        if one.selected:
            fish *= draws["selectivity"][:, model.catch_row][cells]
        catchability = draws["catchability"][:, [model.observations.groups.index(one.group)]]
        values = catchability * total(fish, one.weights[cells])
        yield Quantity(
            "fitted", values, [one.name], list(stock.years[first : last + 1]), keep_draws=False
        )


def _parameters(model: AgeModel, draws: Draws) -> Iterator[Quantity]:
    config, groups = model.stock.config, model.observations
    yield Quantity("observation_sd", draws["observation_sd"], groups.groups, hyperparameter=True)
    indices = np.array(groups.groups)[groups.is_index].tolist()
    yield Quantity(
        "catchability", draws["catchability"][:, groups.is_index], indices, hyperparameter=True
    )
    names = [
        "recruitment_ceiling",
        *["recruitment_knee"] * (config.recruitment != "constant"),
        "recruitment_sd",
        *["recruitment_correlation"] * config.recruitment_autocorrelation,
        "f_step_sd",
        "f_age_correlation",
        "f_youngest_step_ratio",
        "age_at_half_selection",
        "selection_range",
    ]
    for name in filter(draws.__contains__, names):
        yield Quantity(name, draws[name], [TOTAL], hyperparameter=True)
    if config.recruitment == "beverton-holt":
        compensation = model.compensation(curve_of(model.stock, draws))
        yield Quantity("steepness", compensation / (compensation + 4), [TOTAL], hyperparameter=True)


def _state(stock: Stock, draws: Draws, found: Equilibria) -> dict[str, Array]:
    recruitment = [f"recruitment_{name}" for name in ("ceiling", "knee", "sd", "correlation")]
    state = {
        "numbers": draws["numbers"][:, -1],
        "selectivity": draws["selectivity"][:, -KEPT_YEARS:],
        "fbar": draws["f"][:, : len(stock.catch_years)] @ stock.fbar_weights,
        "recruits": draws["numbers"][..., 0],
        **{name: draws[name] for name in ["ssb", "last_deviation", *recruitment]},
        **{name: getattr(found, name) for name in ("f_msy", "ssb_msy", "msy")},
        "flat_top": found.yields[:, -1] >= NEARLY_MSY * found.msy,
        "yield_curve": np.quantile(found.yields, QUANTILES, axis=0).T,
        "ssb_curve": np.quantile(found.ssb, QUANTILES, axis=0).T,
    }
    return {name: values.astype(np.float32) for name, values in state.items()}
