"""Whose fish a quota takes."""

from collections.abc import Mapping, Sequence

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.abundance import LEVELS, groups, summed
from homewater.families.salmon.advice.answers import Origin
from homewater.families.salmon.advice.at_sea import Sea
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.order import quantiles
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.requests import Level

INTERVAL = (0.05, 0.5, 0.95)


@unbuffered()
def origins_of(
    future: Future,
    plan: Plan,
    options: Mapping[str, float],
    seasons: Sequence[int],
    levels: Sequence[Level],
) -> list[Origin]:
    data = plan.data
    fished = Projector(future, plan, options, seasons[-1] + 1)
    for _ in fished.outcomes():
        pass
    sea = fished.sea
    returns = [one.returns for one in Projector(future, plan, {}, seasons[-1] + 2).outcomes()]
    members = {
        (level, name): units
        for level in LEVELS
        if level in levels
        for name, units in groups(data, level).items()
    }
    origins = []
    for quota, fisheries in plan.quotas.items():
        reached = data.caught_units(quota)
        own = {key: units for key, units in members.items() if reached[units].any()}
        fish = np.zeros((len(own), len(seasons)))
        shares = np.zeros((2, *fish.shape, future.draws))  # of all returns, and of 2SW returns
        for column, season in enumerate(seasons):
            for index in fisheries:
                if not fished.sea_catches[season, index].any():
                    continue
                one, cohort = data.fisheries[index], int(sea.cohort(index, season))
                by_unit = _lost(sea, index, cohort)
                fish[:, column] += summed(
                    by_unit.mean(axis=1) / sea.routes.survival_home[index], own
                )
                lost, home = summed(by_unit.T, own), summed(returns[season + one.delay], own)
                shares[0, :, column] += _share(lost, home[:, 0] + home[:, 1])
                if one.sea_age:
                    shares[1, :, column] += _share(lost, home[:, 1])
        of_all, of_2sw = quantiles(shares, INTERVAL).round(6).tolist()
        removed = fish.round(2).tolist()
        origins += [
            Origin(
                quota=quota,
                level=level,
                name=name,
                complex=data.units[units[0]].complex,
                fish=removed[row],
                share_of_returns=of_all[row],
                share_of_2sw_returns=of_2sw[row],
            )
            for row, ((level, name), units) in enumerate(own.items())
        ]
    return sorted(origins, key=lambda one: LEVELS.index(one.level))


def _lost(sea: Sea, fishery: int, cohort: int) -> Array:
    """The returns that a fishery takes, by (unit, draw)."""
    short = sea.shortfall(cohort)
    lost = np.repeat(sea.lost_in[cohort, fishery, :, None], short.returns.shape[1], axis=1)
    own = short.fisheries == fishery
    lost[short.units[own]] -= short.returns[own]
    return lost


def _share(lost: Array, returns: Array) -> Array:
    """At most 1, and 0 where no fish return."""
    if returns.min() <= 0:
        returns = np.where(returns > 0, returns, np.inf)
    share: Array = lost / returns
    return share.clip(0, 1, out=share)
