"""A harvest rule: from the SSB that is thought to be there to an F, and limits on the TAC."""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.rule_limits import Limits
from homewater.formats.rounding import grouped, ratio

BELOW_B_LIM = {"slope": "", "close": ", closed below B_lim", "floor": ", level below B_lim"}


class Rule(NamedTuple):
    f_target: float
    b_trigger: float
    b_lim: float
    limits: Limits

    def f_at(self, ssb: Array) -> Array:
        counted = np.maximum(ssb, self.b_lim) if self.limits.below_b_lim == "floor" else ssb
        share = np.minimum(counted / self.b_trigger, 1) if self.b_trigger else np.ones_like(ssb)
        return np.where(self._closed(ssb), 0, self.f_target * share)

    def limited(self, advised: Array, previous: Array, ssb: Array) -> Array:
        """The limits on size come before those on change, and a closure before both."""
        limits, tac = self.limits, advised
        held = (previous > 0) & ((ssb >= self.b_trigger) | limits.limits_below_trigger)
        if limits.most_decrease is not None:
            tac = np.where(held, np.maximum(tac, previous * (1 - limits.most_decrease / 100)), tac)
        if limits.most_increase is not None:
            tac = np.where(held, np.minimum(tac, previous * (1 + limits.most_increase / 100)), tac)
        return np.where(self._closed(ssb), 0, tac.clip(limits.least_catch or 0, limits.most_catch))

    def corners(self, up_to: float) -> list[tuple[float, float]]:
        """SSB and F, from no SSB to at least `up_to`."""
        end = max(up_to, 1.25 * self.b_trigger, 1.25 * self.b_lim)
        ssb = np.unique([0, np.nextafter(self.b_lim, 0), self.b_lim, self.b_trigger, end])
        return list(zip(ssb.tolist(), self.f_at(ssb).tolist(), strict=True))

    def in_words(self) -> str:
        limits, words = self.limits, f"F = {ratio(self.f_target)}"
        if self.b_trigger:
            words += f", falling below an SSB of {grouped(self.b_trigger)} t"
        words += BELOW_B_LIM[limits.below_b_lim]
        changes = [
            f"{sign}{limit:g}%"
            for sign, limit in [("−", limits.most_decrease), ("+", limits.most_increase)]
            if limit is not None
        ]
        if changes:
            words += f", with TAC changes limited to {' and '.join(changes)}"
        for bound, tonnes in [("least", limits.least_catch), ("most", limits.most_catch)]:
            words += "" if tonnes is None else f", a TAC of at {bound} {grouped(tonnes)} t"
        return words

    def _closed(self, ssb: Array) -> Array:
        return (ssb < self.b_lim) & (self.limits.below_b_lim == "close")
