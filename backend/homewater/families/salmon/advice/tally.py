"""In which draws something holds, kept as one bit for each so that it is quick to count."""

from functools import cache
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array

BATCHES = 20
WORD = 64


class Tally(NamedTuple):
    words: Array  # (..., word)
    draws: int

    @staticmethod
    def bits(holds: Array) -> Array:
        """From booleans by (..., draw), eight to a byte."""
        return np.packbits(holds, axis=-1, bitorder="little")

    @classmethod
    def of_bits(cls, bits: Array, draws: int) -> "Tally":
        """It always has a spare bit, at which the last batch ends."""
        words = np.zeros((*bits.shape[:-1], draws // WORD + 1), "<u8")
        words.view(np.uint8)[..., : bits.shape[-1]] = bits
        return cls(words, draws)

    def any_from(self, starts: Array) -> "Tally":
        """In any of the rows from each start to the next."""
        return Tally(np.bitwise_or.reduceat(self.words, starts), self.draws)

    def probability(self) -> Array:
        return np.asarray(np.bitwise_count(self.words).sum(axis=-1) / self.draws)

    def mc_error(self) -> Array:
        """By batch means, since draws are autocorrelated; never below the binomial error."""
        chance = self.probability()
        binomial = np.sqrt(chance * (1 - chance) / self.draws)
        if self.draws < 2 * BATCHES:
            return np.asarray(binomial)
        sizes, word, bit = _batches(self.draws)
        to_end_of_word = np.bitwise_count(self.words).cumsum(axis=-1)[..., word]
        so_far = to_end_of_word - np.bitwise_count(self.words[..., word] >> bit)
        means = np.diff(so_far.astype(float), prepend=0) / sizes
        return np.asarray(np.maximum(binomial, means.std(axis=-1, ddof=1) / np.sqrt(BATCHES)))


@cache
def _batches(draws: int) -> tuple[Array, Array, Array]:
    """Their sizes, and the word and the bit that follow each."""
    sizes = draws // BATCHES + (np.arange(BATCHES) < draws % BATCHES)
    word, bit = np.divmod(sizes.cumsum(), WORD)
    return sizes, word, bit.astype(np.uint64)
