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
    return between(at_ranks(values, shares), values.shape[-1], shares)


def ranks_of(draws: int, shares: Sequence[float] = QUANTILES) -> Array:
    """Those just below each quantile, and then those just above."""
    return _places(draws, tuple(shares))[0]


def at_ranks(values: Array, shares: Sequence[float] = QUANTILES) -> Array:
    """Exactly `np.sort(values)[..., ranks_of(draws)]`."""
    rows = np.ascontiguousarray(values, float).reshape(-1, values.shape[-1])
    ranks = ranks_of(rows.shape[1], shares)
    found = np.empty((len(rows), len(ranks)))
    for start in range(0, len(rows), ROWS_AT_ONCE):
        found[start : start + ROWS_AT_ONCE] = _ranked(rows[start : start + ROWS_AT_ONCE], ranks)
    return found.reshape(*values.shape[:-1], len(ranks))


def between(ranked: Array, draws: int, shares: Sequence[float] = QUANTILES) -> Array:
    """The quantiles, from the values `at_ranks`."""
    low, high = ranked[..., : len(shares)], ranked[..., len(shares) :]
    return np.asarray(low + _places(draws, tuple(shares))[1] * (high - low))


@lru_cache(32)
def _places(draws: int, shares: tuple[float, ...]) -> tuple[Array, Array]:
    at = np.array(shares) * (draws - 1)
    return np.concatenate([np.floor(at), np.ceil(at)]).astype(int), at % 1


def _ranked(rows: Array, ranks: Array) -> Array:
    """It counts the values in each bin, and sorts only the bins that hold a rank."""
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
    chosen = is_wanted.take(bins, mode="wrap").nonzero()[0]
    # Shifted like their bins, the values of all the rows can be sorted as one.
    shift <<= FINE_BITS
    ordered = np.append(bits.take(chosen) + shift.take(chosen // rows.shape[1]), 0)
    ordered[:-1].sort()
    at = ordered[:-1].searchsorted((holding + 1) << FINE_BITS) + places - ends[holding]
    found: Array = (ordered.take(at, mode="clip") - shift).view(float)

    if (is_rest := holding == first).any():
        found[is_rest] = 0  # mostly so: there the fish have run out
        low = is_rest.any(axis=1).nonzero()[0]
        zeros = (bits[low] == 0).sum(axis=1, keepdims=True, dtype=np.int32)
        if len(unsure := low[(is_rest[low] & (ranks >= zeros)).any(axis=1)]):
            found[unsure] = np.sort(rows[unsure])[:, ranks]
    return found
