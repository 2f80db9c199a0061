"""Quantiles of many rows of draws. Sorting them all would be a third of a scenario's work."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from homewater.arrays import Array
from homewater.inference.summaries.summary import QUANTILES

# Doubles that are not negative stand in the order of their bits. Less these last ones, the bits
# number a bin, of which there are 32 from any value to its double.
FINE_BITS, BINS = 47, 384
ROWS_AT_ONCE = 48  # their bins stay in the processor's cache, and their numbers fit in 63 bits


def quantiles(values: Array, shares: Sequence[float] = QUANTILES) -> Array:
    """In place of the last axis, as np.quantile gives them."""
    ranking, rows = Ranking(shares), np.asarray(values, float).reshape(-1, values.shape[-1])
    ranking.add(rows)
    return ranking.quantiles(rows.shape[1]).reshape(*values.shape[:-1], len(shares))


def ranks_of(draws: int, shares: Sequence[float] = QUANTILES) -> Array:
    """Those just below each quantile, and then those just above."""
    return _places(draws, tuple(shares))[0]


class Ranking:
    """Keeps of each row the values at `ranks_of`, and gives the quantiles of all at the end."""

    def __init__(self, shares: Sequence[float] = QUANTILES) -> None:
        self._shares, self._ranked = tuple(shares), [np.empty((0, 2 * len(shares)))]

    def add(self, rows: Array) -> None:
        ranks = ranks_of(rows.shape[1], self._shares)
        for start in range(0, len(rows), ROWS_AT_ONCE):
            self.add_ranked(
                _ranked(np.ascontiguousarray(rows[start : start + ROWS_AT_ONCE]), ranks)
            )

    def add_ranked(self, ranked: Array) -> None:
        self._ranked.append(ranked)

    def quantiles(self, draws: int) -> Array:
        low, high = np.hsplit(np.concatenate(self._ranked), 2)
        return np.asarray(low + _places(draws, self._shares)[1] * (high - low))


@lru_cache(32)
def _places(draws: int, shares: tuple[float, ...]) -> tuple[Array, Array]:
    at = np.array(shares) * (draws - 1)
    return np.concatenate([np.floor(at), np.ceil(at)]).astype(int), at % 1


def _ranked(rows: Array, ranks: Array) -> Array:
    """Exactly `np.sort(rows)[:, ranks]`, but it sorts only the bins that hold a rank."""
    bits, number = rows.view(np.int64), np.arange(len(rows))[:, None]
    bins = (rows.view(np.uint64) >> FINE_BITS).view(np.int64)
    highest = bins.max(axis=1, keepdims=True)
    if highest.max() >> (63 - FINE_BITS):  # a sign
        return np.sort(rows)[:, ranks]
    # Each row has its own run of bins, down from its highest value. The first takes all the rest.
    first = number * BINS
    shift = first + (BINS - 1) - highest
    bins += shift
    bins = np.maximum(bins, first, out=bins).ravel()
    counts = np.bincount(bins, minlength=len(rows) * BINS)
    ends, places = counts.cumsum(), number * rows.shape[1] + ranks
    holding = ends.searchsorted(places, side="right")

    is_wanted = np.zeros(len(counts), bool)
    is_wanted[holding], is_wanted[first] = True, False
    chosen = is_wanted.take(bins, mode="clip").nonzero()[0]
    # With their bins in front of their last bits, the values of all the rows are sorted as one.
    ordered = bins.take(chosen) << FINE_BITS
    ordered |= bits.take(chosen) & ((1 << FINE_BITS) - 1)
    ordered.sort()
    at = ordered.searchsorted((holding + 1) << FINE_BITS) + places - ends[holding]
    picked = ordered.take(at, mode="clip") if len(ordered) else at
    found: Array = (picked - (shift << FINE_BITS)).view(float)

    if (is_rest := holding == first).any():
        found[is_rest] = 0  # mostly so: there the fish have run out
        low = is_rest.any(axis=1).nonzero()[0]
        zeros = (bits[low] == 0).sum(axis=1, keepdims=True, dtype=np.int32)
        if len(unsure := low[(is_rest[low] & (ranks >= zeros)).any(axis=1)]):
            found[unsure] = np.sort(rows[unsure])[:, ranks]
    return found
