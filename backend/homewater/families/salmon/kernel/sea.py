"""From the returns back through the sea fisheries to the PFA."""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.backward import BackwardModel
from homewater.families.salmon.kernel.terms import Counts, lognormal, pack_counts, rate_prior
from homewater.families.salmon.priors import rate_power
from homewater.inference.kernels import compiled, log_gamma


class Sea(NamedTuple):
    """Item i of a `_start` and its list covers `list[start[i] : start[i + 1]]`."""

    still_at_sea: Array  # positions in `fish`
    position: Array  # (year, harvest)
    rate_power: Array
    fishery: Array  # (harvest,)
    centre: Array  # (year, fishery)
    stretch: Array
    totals: Counts
    leg_start: Array  # harvests of each leg
    leg_survival: Array
    member_start: Array  # sea ages and units of each harvest
    members: Array
    origin_start: Array  # harvests of each origin
    origin_harvests: Array
    level: Array
    log_share: Array  # (year, origin)
    sample_size: Array  # 0 where there is nothing to fit


def pack(model: BackwardModel, positions: dict[str, Array]) -> Sea:
    harvests, shares = model.harvests, model.harvests.share_likelihood()
    seen = shares.observed > 0
    member_start, members = _lists(harvests.takes)
    origin_start, origin_harvests = _lists(shares.harvests)
    return Sea(
        still_at_sea=positions["still_at_sea"][0],
        position=positions["sea_catch"],
        rate_power=rate_power(model, "sea_catch"),
        fishery=np.nonzero(harvests.fishery)[1],
        centre=model.sea_centre,
        stretch=model.sea_stretch,
        totals=pack_counts(harvests.total),
        leg_start=np.array([0, *(leg.harvests.stop for leg in harvests.legs)]),
        leg_survival=np.array([leg.survival for leg in harvests.legs]),
        member_start=member_start,
        members=members,
        origin_start=origin_start,
        origin_harvests=origin_harvests,
        level=shares.level,
        log_share=np.log(np.where(seen, shares.observed, 1)),
        sample_size=shares.sample_size * seen,
    )


def _lists(membership: Array) -> tuple[Array, Array]:
    """Where each column's rows start, and those rows end to end."""
    columns, rows = np.nonzero(membership.T)
    return np.searchsorted(columns, np.arange(membership.shape[1] + 1)), rows


@compiled
def catches(fish: Array, sea: Sea, sums: Array, landed: Array, catch: Array) -> None:
    for year in range(len(catch)):
        for harvest, f in enumerate(sea.fishery):
            sums[year, f] += fish[sea.position[year, harvest]]
        for f in range(sums.shape[1]):
            centre = sea.centre[year, f]
            landed[year, f] = centre * (sums[year, f] / centre) ** sea.stretch[year, f]
        for harvest, f in enumerate(sea.fishery):
            if sums[year, f] > 0:
                catch[year, harvest] = (
                    fish[sea.position[year, harvest]] * landed[year, f] / sums[year, f]
                )


@compiled
def catches_gradient(
    d_fish: Array, sea: Sea, sums: Array, d_sums: Array, landed: Array, catch: Array, d_catch: Array
) -> float:
    total = 0.0
    for year in range(len(catch)):
        for harvest, f in enumerate(sea.fishery):
            d_sums[year, f] += (
                d_catch[year, harvest] * catch[year, harvest] * (sea.stretch[year, f] - 1)
            )
        for f in range(sums.shape[1]):
            cell = (year, f)
            term, d_landed = lognormal(
                landed[cell], sea.totals.log_value[cell], sea.totals.precision[cell]
            )
            total += term
            d_sums[cell] = (d_sums[cell] + d_landed * landed[cell] * sea.stretch[cell]) / sums[cell]
        for harvest, f in enumerate(sea.fishery):
            if sums[year, f] > 0:
                direct = d_catch[year, harvest] * landed[year, f] / sums[year, f]
                d_fish[sea.position[year, harvest]] += direct + d_sums[year, f]
    return total


@compiled
def swim_back(
    fish: Array, sea: Sea, returns: Array, catch: Array, escaped: Array, alive: Array
) -> None:
    """Leaves the PFA in `alive`, by (year, sea age × unit)."""
    years, _, units = returns.shape
    for year in range(years):
        for unit in range(units):
            alive[year, unit] = returns[year, 0, unit]
            last = year == years - 1
            alive[year, units + unit] = (
                fish[sea.still_at_sea[unit]] if last else returns[year + 1, 1, unit]
            )
        for leg in range(len(sea.leg_survival) - 1, -1, -1):
            for harvest in range(sea.leg_start[leg], sea.leg_start[leg + 1]):
                cell, members = (
                    (year, harvest),
                    range(sea.member_start[harvest], sea.member_start[harvest + 1]),
                )
                for member in members:
                    escaped[cell] += alive[year, sea.members[member]]
                for member in members:
                    alive[year, sea.members[member]] *= 1 + catch[cell] / escaped[cell]
            for column in range(2 * units):
                alive[year, column] /= sea.leg_survival[leg, column]


@compiled
def swim_back_gradient(
    d_fish: Array,
    sea: Sea,
    d_returns: Array,
    catch: Array,
    d_catch: Array,
    escaped: Array,
    alive: Array,
    d_alive: Array,
) -> float:
    """Swims `alive` and `d_alive` forward again, in place."""
    years, _, units = d_returns.shape
    total, closed = 0.0, len(d_fish) - 1
    for year in range(years):
        for leg in range(len(sea.leg_survival)):
            for column in range(2 * units):
                alive[year, column] *= sea.leg_survival[leg, column]
                d_alive[year, column] /= sea.leg_survival[leg, column]
            for harvest in range(sea.leg_start[leg], sea.leg_start[leg + 1]):
                cell, members = (
                    (year, harvest),
                    range(sea.member_start[harvest], sea.member_start[harvest + 1]),
                )
                if sea.position[cell] == closed:
                    continue
                term, d_caught, d_escaped = rate_prior(
                    catch[cell], escaped[cell], sea.rate_power[cell]
                )
                total += term
                odds, d_odds = catch[cell] / escaped[cell], 0.0
                for member in members:
                    at = (year, sea.members[member])
                    alive[at] /= 1 + odds
                    d_odds += d_alive[at] * alive[at]
                d_catch[cell] = d_caught + d_odds / escaped[cell]
                for member in members:
                    at = (year, sea.members[member])
                    d_alive[at] = (
                        d_alive[at] * (1 + odds) + d_escaped - d_odds * odds / escaped[cell]
                    )
        for unit in range(units):
            d_returns[year, 0, unit] = d_alive[year, unit]
            if year < years - 1:
                d_returns[year + 1, 1, unit] = d_alive[year, units + unit]
            else:
                d_fish[sea.still_at_sea[unit]] += d_alive[year, units + unit]
    return total


@compiled
def origin_shares(sea: Sea, catch: Array, d_catch: Array, room: Array) -> float:
    """The Dirichlet likelihood. `room` is by (year, 4, origin)."""
    total, origins = 0.0, len(sea.level)
    for year in range(len(catch)):
        part, d_part, whole, d_whole = room[year, 0], room[year, 1], room[year, 2], room[year, 3]
        for origin, level in enumerate(sea.level):
            for item in range(sea.origin_start[origin], sea.origin_start[origin + 1]):
                part[origin] += catch[year, sea.origin_harvests[item]]
            whole[level] += part[origin]
        for origin, level in enumerate(sea.level):
            if sea.sample_size[year, origin] > 0:
                per_fish = sea.sample_size[year, origin] / whole[level]
                weight = per_fish * part[origin]
                normaliser, d_normaliser = log_gamma(weight)
                total += weight * sea.log_share[year, origin] - normaliser
                d_part[origin] = (sea.log_share[year, origin] - d_normaliser) * per_fish
                d_whole[level] -= d_part[origin] * part[origin] / whole[level]
        for origin in range(origins):
            for item in range(sea.origin_start[origin], sea.origin_start[origin + 1]):
                d_catch[year, sea.origin_harvests[item]] += (
                    d_part[origin] + d_whole[sea.level[origin]]
                )
    return total
