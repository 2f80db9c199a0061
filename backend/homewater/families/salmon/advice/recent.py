"""Recent fishing, which forecasts carry on unless told otherwise."""

from collections.abc import Mapping, Sequence

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.at_sea import Routes
from homewater.families.salmon.inputs.data import Fishery, SalmonData
from homewater.families.salmon.inputs.stock import RECENT_YEARS, recent_mean
from homewater.families.salmon.model.homewaters import HOMEWATER_FISHERIES


class RecentFishing:
    def __init__(self, data: SalmonData, state: Mapping[str, Array]) -> None:
        self.catch, self.rate, self.routes = {}, {}, Routes(data)
        for kind in HOMEWATER_FISHERIES:
            reported = recent_mean(getattr(data, kind).value)
            fitted = state[kind].mean(axis=0, dtype=float)
            self.catch[kind] = np.where(np.isnan(reported), fitted, reported)
            self.rate[kind] = state[f"{kind}_rate"].mean(axis=0, dtype=float)
        pfa = state["pfa"].mean(axis=0, dtype=float)
        self.origin_shares = np.array([_origin_shares(fishery, pfa) for fishery in data.fisheries])
        self.age_split = np.zeros(len(data.fisheries))
        for members in data.quotas.values():
            self.age_split[members] = _age_split([data.fisheries[index] for index in members])


def _age_split(fisheries: Sequence[Fishery]) -> Array:
    catches = np.column_stack([fishery.catch.value for fishery in fisheries])
    years = _last_years(fisheries[0].fished & ~np.isnan(catches).any(axis=1))
    totals = catches[years].sum(axis=0) if len(years) else np.ones(len(fisheries))
    return np.asarray(totals / totals.sum())


def _origin_shares(fishery: Fishery, pfa: Array) -> Array:
    """Fixed shares, even for a shared rate, so that one quota cannot shift another's catch."""
    shares, catch = fishery.unit_shares(), fishery.catch.value
    known = ~np.isnan(shares).any(axis=1)
    if len(years := _last_years(known & fishery.fished & (catch > 0))):
        weights = catch[years] @ shares[years]
    else:
        weights = (
            recent_mean(shares[known]) if known.any() else pfa[fishery.sea_age] * fishery.units
        )
    return np.asarray(weights / weights.sum())


def _last_years(chosen: Array) -> Array:
    return np.flatnonzero(chosen)[-RECENT_YEARS:]
