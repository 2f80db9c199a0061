"""Whose fish a quota takes."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.abundance import LEVELS, groups, summed
from homewater.families.salmon.advice.answers import Origin
from homewater.families.salmon.advice.order import quantiles
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.requests import Level, OriginsRequest
from homewater.recently_used import RecentlyUsed

INTERVAL = (0.05, 0.5, 0.95)
REMEMBERED = 8


class _Homes(NamedTuple):
    """The groups that a quota catches, and their returns with no catch under any quota."""

    groups: dict[tuple[Level, str], Array]
    members: Array  # (group, unit)
    per_fish: list[Array]  # for each year, one over all returns and 2SW returns, by (group, draw)


class Origins:
    def __init__(self) -> None:
        self._homes: RecentlyUsed[str, dict[str, _Homes]] = RecentlyUsed(REMEMBERED)

    @unbuffered()
    def of(self, plan: Plan, request: OriginsRequest, seasons: Sequence[int]) -> list[Origin]:
        homes = self._homes.get(
            plan.asked.but_for_options(),
            lambda: _homes(plan, request.levels, seasons[-1] + 2),
        )
        fished = Projector(plan.future, plan, request.options(), seasons[-1] + 1)
        for _ in fished.outcomes():
            pass
        found = [one for quota in homes for one in _of_quota(fished, quota, homes[quota], seasons)]
        return sorted(found, key=lambda one: LEVELS.index(one.level))


def _homes(plan: Plan, levels: Sequence[Level], years: int) -> dict[str, _Homes]:
    data, homes = plan.data, {}
    returns = [one.returns for one in Projector(plan.future, plan, {}, years).outcomes()]
    for quota in plan.quotas:
        own = {
            (level, name): units
            for level in LEVELS
            if level in levels
            for name, units in groups(data, level).items()
            if data.caught_units(quota)[units].any()
        }
        members = np.array(
            [np.isin(range(len(data.units)), units) for units in own.values()], float
        )
        by_age = (summed(fish, own) for fish in returns)
        both = (np.array([fish.sum(axis=1), fish[:, 1]]) for fish in by_age)
        homes[quota] = _Homes(own, members, [1 / np.where(one > 0, one, np.inf) for one in both])
    return homes


def _of_quota(fished: Projector, quota: str, homes: _Homes, seasons: Sequence[int]) -> list[Origin]:
    data, sea, members = fished.plan.data, fished.sea, homes.members
    fish = np.zeros((len(members), len(seasons)))
    shares = np.zeros((2, *fish.shape, fished.future.draws))  # of all returns, and of 2SW returns
    for (column, season), index in product(enumerate(seasons), fished.plan.quotas[quota]):
        one, cohort = data.fisheries[index], int(sea.cohort(index, season))
        short = sea.shortfall(cohort)
        of_short = members[:, short.units] * (short.fisheries == index)
        lacking = short.returns.mean(axis=1) * short.fish_per_return
        fish[:, column] += members @ fished.sea_catches[season, index] - of_short @ lacking
        lost = (members @ sea.lost_in[cohort, index])[:, None] - of_short @ short.returns
        kinds = slice(1 + one.sea_age)
        shares[kinds, :, column] += (lost * homes.per_fish[season + one.delay][kinds]).clip(0, 1)
    of_all, of_2sw = quantiles(shares, INTERVAL).round(6).tolist()
    removed = np.maximum(fish, 0).round(2).tolist()
    return [
        Origin(
            quota=quota,
            level=level,
            name=name,
            complex=data.units[units[0]].complex,
            fish=removed[row],
            share_of_returns=of_all[row],
            share_of_2sw_returns=of_2sw[row],
        )
        for row, ((level, name), units) in enumerate(homes.groups.items())
    ]
