"""From draws of the coordinates to the reported quantities, and the state that advice needs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.inputs.data import AgeData
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.density import AgeModel
from homewater.families.age.model.life_cycle import total
from homewater.families.age.results.doubts import doubts, read_in_two_ways
from homewater.families.age.results.expected import Expected
from homewater.families.age.results.f_msy_by_area import ConstantF, area_curves, area_optima
from homewater.families.age.results.msy_points import MSY_POINTS, MsyPoints
from homewater.families.age.results.one_draw import derived_draws
from homewater.families.age.results.posterior_state import KEPT_YEARS, Draws
from homewater.families.age.results.sources import sources
from homewater.families.age.results.spatial_report import spatial_quantities, spatial_state
from homewater.families.protocol import Fitted
from homewater.inference.posterior import TOTAL, Point, Quantity, Report, chains_and_draws

AgeFit = Fitted[AgeData, AgeConfig]


def report(model: AgeModel, points: Point, rng: np.random.Generator) -> Report:
    stock, expected = model.stock, Expected(model)
    draws = derived_draws(model, expected, points, rng)

    def by_chain(one: Quantity) -> Quantity:
        cells = (*([len(one.years)] if one.years else []), len(one.units))
        return replace(one, values=one.values.reshape(*chains_and_draws(points), *cells))

    fits = list(expected.quantities(draws.pop("counted"), draws))
    numbers, caught = draws.pop("numbers_at_age"), draws.pop("caught_at_age")
    series = list(_series(stock, draws, numbers, caught))
    rest = [*_by_age(stock, draws, numbers), *spatial_quantities(model, draws), *fits]
    rest += _parameters(model, draws)

    def completed() -> Report:
        state = _with_msy(stock, draws, rng)
        return Report(
            list(map(by_chain, [*series, *_against_msy(stock, draws), *rest])),
            _single(state),
            sources=partial(sources, model, points, draws),
            warnings=[*doubts(stock, draws), *read_in_two_ways(model, draws)],
        )

    return Report(list(map(by_chain, [*series, *rest])), {}, completed)


def _with_msy(stock: Stock, draws: dict[str, Array], rng: np.random.Generator) -> dict[str, Array]:
    """Adds the reference points to the draws, and gives the state."""
    # From the state as it will be stored, so that the advice finds the same curves and limits.
    state = _single(_state(draws) | spatial_state(stock, draws))
    points = MsyPoints(stock, state)
    draws |= points.draws
    if len(stock.areas) > 1:
        runs = ConstantF.of(stock, points.curved, rng)
        optima = area_optima(runs, points.constant.optima[:, 0])
        by_area = {f"area_{name}": getattr(optima, name).T for name in MSY_POINTS}
        draws |= by_area
        state |= by_area | {"area_yield_curves": area_curves(runs, optima)}
    return state | points.as_state()


def _single(state: Draws) -> dict[str, Array]:
    return {name: values.astype(np.float32) for name, values in state.items()}


def _units(stock: Stock) -> list[str]:
    return [*stock.areas.names, TOTAL] if len(stock.areas) > 1 else [TOTAL]


def _by_unit(stock: Stock, draws: Draws, name: str, whole: Array | None = None) -> Array:
    """With the unit last."""
    whole = (draws[name] if whole is None else whole)[..., None]
    if len(stock.areas) == 1:
        return whole
    return np.concatenate([np.moveaxis(draws[f"area_{name}"], 1, -1), whole], axis=-1)


def _series(stock: Stock, draws: Draws, numbers: Array, caught: Array) -> Iterator[Quantity]:
    years, fished, end = list(stock.years), list(stock.catch_years), len(stock.catch_years)
    units, biology, tonnes = _units(stock), stock.biology, draws["area_catch"].sum(axis=1)
    yield Quantity("ssb", _by_unit(stock, draws, "ssb"), units, years)
    yield Quantity("fbar", _by_unit(stock, draws, "fbar"), units, fished)
    yield Quantity("recruitment", _by_unit(stock, draws, "recruits"), units, years)
    yield Quantity("catch", _by_unit(stock, draws, "catch", tonnes), units, fished)
    if stock.has_discards:
        yield Quantity("landings", total(caught, biology.landed_weight)[:, :end], [TOTAL], fished)
    yield Quantity("total_biomass", total(numbers, biology.stock_weight), [TOTAL], years)


def _against_msy(stock: Stock, draws: Draws) -> Iterator[Quantity]:
    for ratio, name, point, years in [
        ("f_over_fmsy", "fbar", "f_msy", stock.catch_years),
        ("ssb_over_ssbmsy", "ssb", "ssb_msy", stock.years),
    ]:
        official = getattr(stock.config.reference_points, point)
        if official and point == "f_msy":
            official = min(official, stock.config.reference_points.f_pa or official)
        whole = np.full_like(draws[point], official) if official else None
        values = _by_unit(stock, draws, name) / _by_unit(stock, draws, point, whole)[:, None]
        yield Quantity(ratio, values, _units(stock), list(years))
    for name in MSY_POINTS:
        yield Quantity(name, _by_unit(stock, draws, name), _units(stock))


def _by_age(stock: Stock, draws: Draws, numbers: Array) -> Iterator[Quantity]:
    years, fished = list(stock.years), list(stock.catch_years)
    ages = list(map(stock.ages.label, stock.ages.all))
    yield Quantity("numbers_at_age", numbers, ages, years)
    yield Quantity("f_at_age", draws["fbar"][..., None] * draws["selectivity"], ages, fished)
    yield Quantity("selectivity", draws["selectivity"], ages, fished, keep_draws=False)


def _parameters(model: AgeModel, draws: Draws) -> Iterator[Quantity]:
    stock, observations, config = model.stock, model.observations, model.stock.config
    by_group = {
        "observation_sd": observations.sd_groups.names,
        "catchability": observations.q_groups.names,
        "observation_correlation": observations.link_groups,
        "unrecorded_share": observations.with_zeros.names,
    }
    for name, groups in by_group.items():
        if groups:
            yield Quantity(name, draws[name], groups, hyperparameter=True)
    if "survival_sd" in draws:
        names, index = stock.processes.noise_sds
        used, ages = np.unique(index[1:], return_index=True)
        units = [names[n] for n in used]
        yield Quantity("survival_sd", draws["survival_sd"][:, ages + 1], units, hyperparameter=True)
    names = [
        "recruitment_ceiling",
        *["recruitment_knee"] * (config.recruitment != "constant"),
        "recruitment_sd",
        "recruitment_step_sd",
        *["recruitment_correlation"] * config.recruitment_autocorrelation,
        *["autumn_sd"] * (config.nurseries.autumn_sd is None),
        "f_step_sd",
        "area_step_sd",
        "f_age_correlation",
        "f_youngest_step_ratio",
        "age_at_half_selection",
        "selection_range",
        "steepness",
    ]
    for name in filter(draws.__contains__, names):
        units = stock.processes.f_sds.names if name == "f_step_sd" else list(stock.areas.names)
        yield Quantity(
            name, draws[name], units if draws[name].ndim > 1 else [TOTAL], hyperparameter=True
        )
    if "mortality_scale" in draws:
        yield Quantity("mortality_scale", draws["mortality_scale"], [TOTAL])


def _state(draws: Draws) -> dict[str, Array]:
    by_place = ["numbers", "last_deviation", "recruitment_ceiling", "recruitment_knee"]
    whole = ["fbar", "recruits", "ssb", "recruitment_sd", "recruitment_correlation"]
    whole += ["mortality_scale", "survival_sd"]
    return {
        **{
            name: draws[name][:, 0] if draws[name].shape[1] == 1 else draws[name]
            for name in filter(draws.__contains__, by_place)
        },
        **{name: draws[name] for name in filter(draws.__contains__, whole)},
        "selectivity": draws["selectivity"][:, -KEPT_YEARS:],
    }
