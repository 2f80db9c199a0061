"""From draws of the coordinates to the reported quantities and the state that forecasts need."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from scipy.special import expit, logit

from homewater.arrays import Array
from homewater.families.protocol import Fitted
from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.stock import RECENT_YEARS
from homewater.families.salmon.model import freshwater
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.drivers import WALKS
from homewater.families.salmon.model.homewaters import HOMEWATER_FISHERIES
from homewater.families.salmon.model.survival_and_maturation import logits_of, walk_of
from homewater.families.salmon.results import one_sided_catches
from homewater.families.salmon.results.covariances import covariance_quantities
from homewater.families.salmon.results.drivers import driver_quantities, explained_shares
from homewater.families.salmon.results.exploitation import exploitation_quantities
from homewater.families.salmon.results.sources import sources
from homewater.inference.posterior import TOTAL, Point, Quantity, Report, chains_and_draws

SalmonFit = Fitted[SalmonData, SalmonConfig]


DRAWS_AT_ONCE = 50  # the series behind the quantities take more memory than they do


def report(model: BackwardModel, draws: Point, rng: np.random.Generator) -> Report:
    shape = chains_and_draws(draws)
    quantities: list[Quantity] = []
    state: dict[str, Array] = {}
    for chain, first in product(range(shape[0]), range(0, shape[1], DRAWS_AT_ONCE)):
        batch = (slice(chain, chain + 1), slice(first, first + DRAWS_AT_ONCE))
        part = _of_batch(model, {name: values[batch] for name, values in draws.items()}, rng)
        if not quantities:
            quantities = [replace(one, values=_room(shape, one.values)) for one in part.quantities]
            state = {name: _room(shape, values) for name, values in part.state.items()}
        for whole, one in zip(quantities, part.quantities, strict=True):
            whole.values[batch] = one.values
        for name, values in part.state.items():
            state[name][batch] = values
    state = {name: values.reshape(-1, *values.shape[2:]) for name, values in state.items()}
    sea = {one.units[0]: one.values[..., 0] for one in quantities if one.name == "sea_catch"}
    warnings = one_sided_catches.at_sea(
        model.data, lambda name: np.median(sea[name], (0, 1)), model.stock.config.harvest_prior
    ) + one_sided_catches.at_home(model, draws)
    return Report(quantities, state, sources=partial(sources, model, draws), warnings=warnings)


def _room(shape: tuple[int, ...], batch: Array) -> Array:
    return np.empty((*shape, *batch.shape[2:]), np.float32)


def _of_batch(model: BackwardModel, draws: Point, rng: np.random.Generator) -> Report:
    """Of one chain. The state is by (chain, draw) too."""
    each = [
        _one_draw(model, {name: values[0, n] for name, values in draws.items()}, rng)
        for n in range(chains_and_draws(draws)[1])
    ]
    series = {name: np.array([[one[name] for one in each]], np.float32) for name in each[0]}
    data, full = model.data, model.stock.config.covariance == "full"
    quantities = [*_life_cycle(data, series), *exploitation_quantities(model.harvests, series)]
    for walk in WALKS:
        quantities += covariance_quantities(walk, series[f"{walk}_covariance"], data, full)
    state = {
        name.removeprefix("state_"): values
        for name, values in series.items()
        if name.startswith("state_")
    }
    quantities += driver_quantities(model, series)
    return Report(quantities, state)


def _one_draw(model: BackwardModel, point: Point, rng: np.random.Generator) -> dict[str, Array]:
    states = model.states(np, coordinates := model.unscaled(point))
    pfa = states.maturing + states.non_maturing
    values = {
        "returns": states.returns,
        "spawners": states.spawners,
        "eggs": states.eggs,
        "smolts": states.smolts,
        "pfa": pfa,
        "pfa_maturing": states.maturing,
        "pfa_non_maturing": states.non_maturing,
        "proportion_maturing": states.maturing / pfa,
        "post_smolt_survival": states.post_smolt_survival,
        "state_smolts": freshwater.smolts_to_come(states.smolts_by_age),
        "state_delayed": states.delayed[-1],
        # The last cohort's survivors, put back to 1 January: a forecast swims them on from there.
        "state_non_maturing": states.still_at_sea
        / np.prod([leg.survival[model.units :] for leg in model.harvests.legs], axis=0),
    }
    for name, logits in logits_of(np, states)[0].items():
        walk = walk_of(name, logits, model, states)
        values[f"{name}_covariance"] = covariance = walk.draw_covariance(model.stock.config, rng)
        values |= {f"state_{name}_{part}": one for part, one in walk.end(covariance).items()}
    if model.stock.effects:
        values["state_survival_effect"] = states.driven.effects
        values["survival_explained"] = explained_shares(model, states)
    if model.rivers.counted.any():
        values["state_egg_to_smolt_factor"] = model.rivers.factor(np, coordinates)
    for name, odds in states.odds.items():
        values[f"{name}_rate"] = odds / (1 + odds)
    if "sea_catch" in states.catch:
        values["sea_catch"] = states.catch["sea_catch"]
        values["sea_present"] = states.catch["sea_catch"] + states.sea_escapement
    for name in HOMEWATER_FISHERIES:
        closed = np.zeros_like(states.returns)
        values[f"state_{name}"] = states.catch.get(name, closed)[-RECENT_YEARS:].mean(axis=0)
        values[f"state_{name}_rate"] = values.get(f"{name}_rate", closed)[-RECENT_YEARS:].mean(
            axis=0
        )
    values["state_pfa"] = np.stack([states.maturing, states.non_maturing])[:, -RECENT_YEARS:].mean(
        axis=1
    )
    return values


def _life_cycle(data: SalmonData, series: dict[str, Array]) -> Iterator[Quantity]:
    years = data.years.tolist()
    smolt_years = [years[0] - 1, *years]
    groups = [*data.complexes, TOTAL]
    members = np.column_stack([data.complex_members(), np.ones(len(data.units))]).astype(np.float32)

    def of_groups(name: str, values: Array, years: list[int] = years) -> Quantity:
        return Quantity(name, values, groups, years, keep_draws=False)

    numbers = {
        f"{stage}_{age}sw": series[stage][..., age - 1, :]
        for stage in ("returns", "spawners")
        for age in (1, 2)
    } | {
        name: series[name] for name in ("eggs", "smolts", "pfa", "pfa_maturing", "pfa_non_maturing")
    }
    sums = {name: values @ members for name, values in numbers.items()}
    for name, values in numbers.items():
        dates = smolt_years if name == "smolts" else years
        yield Quantity(name, values, data.codes, dates)
        yield of_groups(name, sums[name], dates)

    pooled = {
        "proportion_maturing": sums["pfa_maturing"] / sums["pfa"],
        "post_smolt_survival": sums["pfa"] / sums["smolts"][:, :, :-1],
    }
    for name, dates in [("proportion_maturing", years), ("post_smolt_survival", smolt_years[:-1])]:
        yield Quantity(name, series[name], data.codes, dates)
        yield of_groups(name, pooled[name], dates)
        yield of_groups(
            f"average_{name}", expit(logit(series[name]) @ members / members.sum(0)), dates
        )

    for stage in ("returns", "spawners"):
        both = sums[f"{stage}_1sw"] + sums[f"{stage}_2sw"]
        yield of_groups(stage, both)
        yield of_groups(f"share_1sw_in_{stage}", sums[f"{stage}_1sw"] / both)
    by_age = (series["spawners"] * data.biology.eggs_per_spawner.astype(np.float32)) @ members
    yield of_groups("share_1sw_in_eggs", by_age[..., 0, :] / by_age.sum(axis=-2))

    limits, covered = [limit.name for limit in data.limits], data.limit_members().astype(np.float32)
    for name in ("eggs", "spawners_2sw"):
        yield Quantity(f"{name}_by_limit", numbers[name] @ covered, limits, years, keep_draws=False)
