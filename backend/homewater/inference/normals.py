"""Normal errors, each of which may lean on a few that come before it."""

from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor

NONE = -1
T_OVER_NORMAL = np.sqrt(8 / (3 * np.pi))  # their densities at 0, for 3 degrees of freedom


class Normals(NamedTuple):
    """An error times its factor, plus those before it times theirs, is standard normal.

    Errors of one kind have the same factors, so there are few of those to work out.
    """

    errors: Tensor  # flat
    kind: Array  # by error
    factors: Sequence[Tensor]  # each by kind: the error's own, and then one for each of `before`
    before: Sequence[Array] = ()  # each by error: the place of another
    outliers: Array | float = 0  # by error: the chance that it is Student's t in place of normal

    def whitened(self) -> Tensor:
        own, *others = (factor[self.kind] for factor in self.factors)
        leaning = (f * self.errors[at] for f, at in zip(others, self.before, strict=True))
        return sum(leaning, own * self.errors)

    def shares(self) -> Array:
        return np.broadcast_to(self.outliers, self.kind.shape)

    def outlier_chances(self) -> Array:
        """By error, given its size."""
        return _outlier_chance(self.whitened() ** 2, self.shares())

    def log_density(self, xp: ModuleType) -> Tensor:
        counts = np.bincount(self.kind)
        scale = (counts * xp.log(self.factors[0][: len(counts)])).sum()
        squares = self.whitened() ** 2
        if not np.any(self.outliers):
            return scale - squares.sum() / 2
        heavy = np.flatnonzero(self.outliers)
        share, own = np.asarray(self.outliers)[heavy], squares[heavy]
        mixed = sum(_two_kinds(xp, own, share))
        return scale - (squares * np.equal(self.outliers, 0)).sum() / 2 + xp.log(mixed).sum()


def _two_kinds(xp: ModuleType, squares: Tensor, share: Array) -> tuple[Tensor, Tensor]:
    """The density of errors as normal ones, and as outliers."""
    return (1 - share) * xp.exp(-squares / 2), share * T_OVER_NORMAL / (1 + squares / 3) ** 2


def _outlier_chance(squares: Array, share: Array) -> Array:
    normal, outlier = _two_kinds(np, squares, share)
    return np.asarray(outlier / (normal + outlier + 1e-300))


def relative_pull(squares: Array, share: Array) -> Array:
    """The slope of an error's log density, over what it would be with no outliers."""
    return np.asarray(1 - _outlier_chance(squares, share) * (1 - 4 / (3 + squares)))


def independent(errors: Tensor, kind: Array, sd: Tensor) -> Normals:
    """`kind` has the shape of the errors, and picks each one's SD."""
    return Normals(errors.T.ravel(), kind.T.ravel(), [1 / sd])


def with_known_sd(errors: Tensor, count: int, sd: float) -> Normals:
    return independent(errors, np.zeros(count, int), np.array([sd]))


class Chains:
    """Errors that are each correlated with one before them, and through it with the rest: AR(1)."""

    def __init__(self, sd: Array, before: Array, links: Sequence[Sequence[int]]) -> None:
        """By error: which SD it has, the place of the one before or `NONE`, and which correlations
        multiply to give theirs, as when the ages between the two are missing.
        """
        self.before = np.where(before == NONE, np.arange(len(before)), before)
        steps = np.full((len(sd), max([1, *map(len, links)])), NONE)
        for row, own in zip(steps, links, strict=True):
            row[: len(own)] = own
        kinds, kind = np.unique(
            np.column_stack([sd, sd[self.before], before != NONE, steps]),
            axis=0,
            return_inverse=True,
        )
        self.kind, (self._sd, self._sd_before, self._linked, *self._steps) = kind.ravel(), kinds.T

    @classmethod
    def along_rows(cls, rows: int, sd: Array) -> "Chains":
        """For errors by (column, row), flattened, with an SD by column and one correlation."""
        before = np.maximum(np.arange(rows * len(sd)) - rows, NONE)
        return cls(sd.repeat(rows), before, [[0]] * len(before))

    def correlations(self, xp: ModuleType, rho: Tensor) -> Tensor:
        """With the error before, by kind."""
        table, product = xp.concatenate([rho, np.ones(1)]), self._linked
        for step in self._steps:
            product = table[step] * product
        return product

    def normals(self, xp: ModuleType, errors: Tensor, sd: Tensor, rho: Tensor) -> Normals:
        if not self._linked.any():
            return Normals(errors, self.kind, [1 / sd[self._sd]])
        rho = self.correlations(xp, rho)
        left = xp.sqrt(1 - rho**2)
        factors = [1 / (sd[self._sd] * left), -rho / (sd[self._sd_before] * left)]
        return Normals(errors, self.kind, factors, [self.before])


def equally_correlated(
    xp: ModuleType, errors: Tensor, shape: tuple[int, int], sd: Tensor, rho: Tensor
) -> Normals:
    """For errors by (column, row), flattened, with an SD by column. Rows are independent."""
    (columns, rows), place = shape, np.arange(shape[0] * shape[1])
    earlier = np.arange(columns)
    share = rho / (1 + np.maximum(earlier - 1, 0) * rho)  # of each earlier column, in the mean
    left = xp.sqrt(1 - earlier * rho * share)
    lags = range(1, columns)
    factors = [
        -share / (sd[np.maximum(earlier - lag, 0)] * left) * (earlier >= lag) for lag in lags
    ]
    before = [np.where(place >= lag * rows, place - lag * rows, place) for lag in lags]
    return Normals(errors, earlier.repeat(rows), [1 / (sd * left), *factors], before)
