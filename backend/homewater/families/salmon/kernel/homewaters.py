"""From the escapement back to the returns, and on to the eggs."""

from typing import NamedTuple

from homewater.arrays import Array
from homewater.families.salmon.backward import HOMEWATER_FISHERIES, BackwardModel
from homewater.families.salmon.kernel.terms import Counts, lognormal, pack_counts, rate_prior
from homewater.families.salmon.priors import rate_power, returns_with_early_prior
from homewater.inference.kernels import compiled

Cell = tuple[int, int, int]


class Removals(NamedTuple):
    position: Array
    rate_power: Array
    counts: Counts


class Homewaters(NamedTuple):
    """By (year, sea age, unit)."""

    escapement: Array  # positions in `fish`
    returns: Counts
    homewater: Removals
    supplementary: Removals
    delayed: Removals
    delayed_proportion: Array
    survival: Array
    stocked: Array
    eggs_per_spawner: Array


def pack(model: BackwardModel, positions: dict[str, Array]) -> Homewaters:
    biology = model.data.biology
    homewater, supplementary, delayed = (
        Removals(positions[name], rate_power(model, name), pack_counts(getattr(model.data, name)))
        for name in HOMEWATER_FISHERIES
    )
    return Homewaters(
        escapement=positions["escapement"],
        returns=pack_counts(returns_with_early_prior(model)),
        homewater=homewater,
        supplementary=supplementary,
        delayed=delayed,
        delayed_proportion=biology.delayed_proportion,
        survival=biology.post_return_survival,
        stocked=biology.stocked,
        eggs_per_spawner=biology.eggs_per_spawner,
    )


@compiled
def states(fish: Array, home: Homewaters, escapement: Array, returns: Array, eggs: Array) -> None:
    years, _, units = returns.shape
    for year in range(years):
        for age in range(2):
            for unit in range(units):
                cell, next_year = (year, age, unit), (year + 1, age, unit)
                delaying = home.delayed_proportion[cell]
                escapement[cell] = fish[home.escapement[cell]]
                if year + 1 < years and delaying > 0:
                    late = escapement[cell] * delaying
                    eggs[year + 1, unit] += late * home.eggs_per_spawner[next_year]
                    escapement[cell] += fish[home.delayed.position[next_year]] / delaying
                survivors = escapement[cell] + fish[home.supplementary.position[cell]]
                returns[cell] = (
                    survivors / home.survival[cell] + fish[home.homewater.position[cell]]
                )
                spawners = escapement[cell] * (1 - delaying) + home.stocked[cell]
                eggs[year, unit] += spawners * home.eggs_per_spawner[cell]


@compiled
def states_gradient(
    fish: Array, d_fish: Array, home: Homewaters, escapement: Array, d_returns: Array, d_eggs: Array
) -> float:
    years, _, units = d_returns.shape
    total, counts = 0.0, home.returns
    for year in range(years):
        for age in range(2):
            for unit in range(units):
                cell, next_year = (year, age, unit), (year + 1, age, unit)
                caught, removed = home.homewater.position[cell], home.supplementary.position[cell]
                in_river = (escapement[cell] + fish[removed]) / home.survival[cell]
                seen, d_returned = lognormal(
                    in_river + fish[caught], counts.log_value[cell], counts.precision[cell]
                )
                d_returned += d_returns[cell]
                d_fish[caught] += d_returned
                fished, d_in_river = _removal(fish, d_fish, home.homewater, cell, in_river)
                d_survivors = (d_returned + d_in_river) / home.survival[cell]
                d_fish[removed] += d_survivors
                extra, d_escapement = _removal(
                    fish, d_fish, home.supplementary, cell, escapement[cell]
                )
                total += seen + fished + extra

                delaying, coordinate = home.delayed_proportion[cell], home.escapement[cell]
                d_spawners = d_eggs[year, unit] * home.eggs_per_spawner[cell]
                d_escapement += d_survivors + d_spawners * (1 - delaying)
                d_fish[coordinate] += d_escapement
                if year + 1 < years and delaying > 0:
                    late = fish[coordinate] * delaying
                    term, d_late = _removal(fish, d_fish, home.delayed, next_year, late)
                    total += term
                    d_late += d_eggs[year + 1, unit] * home.eggs_per_spawner[next_year]
                    d_fish[coordinate] += d_late * delaying
                    d_fish[home.delayed.position[next_year]] += d_escapement / delaying
    return total


@compiled
def _removal(
    fish: Array, d_fish: Array, removals: Removals, cell: Cell, escaped: float
) -> tuple[float, float]:
    """The prior and likelihood of a catch, and their derivative by the escapement."""
    position, counts = removals.position[cell], removals.counts
    if position == len(fish) - 1:
        return 0.0, 0.0
    prior, d_catch, d_escaped = rate_prior(fish[position], escaped, removals.rate_power[cell])
    likelihood, d_observed = lognormal(
        fish[position], counts.log_value[cell], counts.precision[cell]
    )
    d_fish[position] += d_catch + d_observed
    return prior + likelihood, d_escaped
