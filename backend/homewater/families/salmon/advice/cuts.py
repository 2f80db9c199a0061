"""Catches that were more than the fish present."""

from itertools import compress

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Cut
from homewater.families.salmon.advice.at_sea import Shortfall
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.tally import Tally

HOMEWATER_NAMES = {
    "homewater_catch": "Homewater fisheries",
    "supplementary_catch": "Supplementary catches",
    "delayed_catch": "Fisheries on delayed spawners",
}


class CutTally:
    """It only collects, until `cuts`. The fisheries at home are numbered after those at sea."""

    def __init__(self, plan: Plan, years: int, draws: int) -> None:
        self._plan, self._years, self._draws = plan, years, draws
        self._at_sea: list[tuple[int, Array, Array, Array, Array]] = []
        self._at_home: list[tuple[str, int, Array, Array, Array]] = []

    def at_sea(self, cohort: int, short: Shortfall) -> None:
        bits, lacking = (
            Tally.bits(short.returns > 0),
            np.einsum("rd->r", short.returns) * short.fish_per_return,
        )
        self._at_sea.append((cohort, short.fisheries, short.units, bits, lacking))

    def at_home(self, kind: str, year: int, units: Array, bits: Array, lacking: Array) -> None:
        """The last two are by (unit, sea age), and the fish are summed over the draws."""
        self._at_home.append((kind, year, units, bits, lacking))

    def cuts(self, wanted_at_sea: Array) -> list[Cut]:
        """From the catches by (season, fishery)."""
        data, routes = self._plan.data, self._plan.recent.routes
        names = [fishery.name for fishery in data.fisheries] + list(HOMEWATER_NAMES.values())
        of_catch = np.zeros((len(names), self._years))
        rows, bits = [], []  # a row is a fishery, a year and a unit
        for cohort, fisheries, units, was_cut, lacking in self._at_sea:
            seasons = cohort - 1 + routes.lags[fisheries]
            np.add.at(of_catch, (fisheries, seasons), lacking / wanted_at_sea[seasons, fisheries])
            rows.append((fisheries, seasons, units))
            bits.append(was_cut)
        for kind, year, units, was_cut, lacking in self._at_home:
            fishery = len(data.fisheries) + list(HOMEWATER_NAMES).index(kind)
            of_catch[fishery, year] = lacking.sum() / self._plan.homewater[kind].sum()
            rows.append((0 * units + fishery, 0 * units + year, units))
            bits.append(was_cut[:, 0] | was_cut[:, 1])
        fisheries, years, units = map(np.concatenate, zip(*rows, strict=True))
        tally = Tally.of_bits(np.concatenate(bits), self._draws)
        by_unit = np.zeros((len(names), len(data.units), self._years))
        by_unit[fisheries, units, years] = tally.probability()
        # The rows of one fishery in one year follow each other.
        starts = np.diff(fisheries * self._years + years, prepend=-1).nonzero()[0]
        of_draws = np.zeros_like(of_catch)
        of_draws[fisheries[starts], years[starts]] = tally.any_from(starts).probability()

        lags = [*routes.lags.tolist(), *[0] * len(HOMEWATER_NAMES)]
        turns, codes = [*routes.turns.tolist(), *range(len(routes.turns), len(names))], data.codes
        first, was_cut = (of_draws > 0).argmax(axis=1).tolist(), of_draws.any(axis=1).nonzero()[0]
        ever, of_catch = by_unit.any(axis=2).tolist(), np.minimum(of_catch / self._draws, 1)
        return [
            Cut(
                fishery=names[one],
                share_of_draws=of_draws[one].tolist(),
                by_unit=dict(compress(zip(codes, by_unit[one].tolist(), strict=True), ever[one])),
                share_of_catch=of_catch[one].tolist(),
            )
            for one in sorted(
                was_cut.tolist(), key=lambda one: (first[one] - lags[one], turns[one])
            )
        ]
