"""Recent fishing, which forecasts carry on unless told otherwise."""

from collections.abc import Mapping

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.future import recent_mean
from homewater.families.salmon.backward import HOMEWATER_FISHERIES
from homewater.families.salmon.data import Fishery, SalmonData
from homewater.families.salmon.prepare import RECENT_YEARS
from homewater.families.salmon.tables import QUOTAS


class RecentFishing:
    def __init__(self, data: SalmonData, state: Mapping[str, Array]) -> None:
        self.catch, self.rate = {}, {}
        for kind in HOMEWATER_FISHERIES:
            reported = recent_mean(getattr(data, kind).value)
            fitted = state[kind].mean(axis=0, dtype=float)
            self.catch[kind] = np.where(np.isnan(reported), fitted, reported)
            self.rate[kind] = state[f"{kind}_rate"].mean(axis=0, dtype=float)
        pfa = state["pfa"].mean(axis=0, dtype=float)
        self.origin_shares = np.array([_origin_shares(fishery, pfa) for fishery in data.fisheries])
        self.quotas = {
            quota: members
            for quota in QUOTAS
            if (
                members := [i for i, fishery in enumerate(data.fisheries) if fishery.quota == quota]
            )
        }
        self.age_split = np.zeros(len(data.fisheries))
        for members in self.quotas.values():
            catches = np.column_stack([data.fisheries[index].catch.value for index in members])
            fished = catches[catches.sum(axis=1) > 0][-RECENT_YEARS:]
            totals = fished.sum(axis=0) if len(fished) else np.ones(len(members))
            self.age_split[members] = totals / totals.sum()


def _origin_shares(fishery: Fishery, pfa: Array) -> Array:
    """Fixed shares, even for a shared rate, so that one quota cannot shift another's catch."""
    shares = fishery.unit_shares()
    known = shares[~np.isnan(shares).any(axis=1)]
    weights = recent_mean(known) if len(known) else pfa[fishery.sea_age] * fishery.units
    return np.asarray(weights / weights.sum())
