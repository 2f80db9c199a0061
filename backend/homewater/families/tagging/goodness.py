"""Pearson's test of fit, on cells that are pooled until enough recoveries are expected in each."""

from typing import NamedTuple

import numpy as np
from scipy import special

from homewater.arrays import Array
from homewater.families.tagging.likelihood import Visits

LEAST_EXPECTED = 5
LEAST_FREEDOM = 5


class Goodness(NamedTuple):
    chi_squared: float
    freedom: float

    @property
    def tested(self) -> bool:
        return self.freedom >= LEAST_FREEDOM

    @property
    def p_value(self) -> float | None:
        return float(special.chdtrc(self.freedom, self.chi_squared)) if self.tested else None

    @property
    def overdispersion(self) -> float:
        """ĉ, which never narrows an interval."""
        return max(self.chi_squared / self.freedom, 1) if self.tested else 1


def goodness(visits: Visits, chances: Array, release_step: Array, parameters: int) -> Goodness:
    expected, found = visits.released[visits.cohort, None] * chances, visits.counts()
    cohort, area = np.broadcast_arrays(visits.cohort[:, None], np.arange(chances.shape[1]))
    home = visits.start.argmax(axis=1)[cohort]
    liberty = np.log2(visits.step[:, None] - release_step[cohort] + 1).astype(int)
    visit = np.broadcast_to(np.arange(len(chances))[:, None], chances.shape)

    chi_squared, cells, left = 0.0, 0, expected > 0
    # From fine to coarse: what is too small at one level goes on to the next.
    for keys in [
        (visit, area),
        (cohort, area, liberty),
        (home, area, liberty),
        (home, area),
        (0 * home,),
    ]:
        if not left.any():
            break
        pool = np.unique(np.array([key[left] for key in keys]), axis=1, return_inverse=True)[
            1
        ].ravel()
        due, seen = np.bincount(pool, expected[left]), np.bincount(pool, found[left])
        enough = due >= LEAST_EXPECTED
        chi_squared += ((seen - due) ** 2 / due)[enough].sum()
        cells += int(enough.sum())
        left[left] = ~enough[pool]
    due, seen = (np.bincount(visits.cohort, one.sum(axis=1)) for one in (expected, found))
    chi_squared += ((seen - due) ** 2 / np.maximum(visits.released - due, 1e-9)).sum()
    return Goodness(float(chi_squared), cells - parameters)
