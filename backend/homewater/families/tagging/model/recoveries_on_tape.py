"""The tag likelihood, with its own gradient, as one term of a model's density."""

from types import ModuleType

import numpy as np

from homewater.arrays import Tensor
from homewater.families.tagging.inputs.visits import Visits
from homewater.families.tagging.model.recoveries import tag_likelihood
from homewater.families.tagging.model.recoveries_in_loops import likelihood_kernel
from homewater.inference.gradients.traced import Traced


def log_likelihood(
    xp: ModuleType,
    moves: Tensor,
    survival: Tensor,
    seen: Tensor,
    visits: Visits,
    reporting: Tensor = 1,
) -> Tensor:
    """`reporting`, by cohort, multiplies `seen`. Given apart, it can leave `seen` a constant."""
    reporting = reporting * np.ones(len(visits.released))
    if any(isinstance(one, Traced) for one in (moves, survival, seen, reporting)):
        rates: Tensor = np.concatenate([moves.ravel(), reporting])
        fates: Tensor = np.concatenate([survival.ravel(), seen.ravel()])
        if not isinstance(fates, Traced):
            return rates.through(likelihood_kernel(visits, fates))
        both: Tensor = np.concatenate([rates, fates])
        return both.through(likelihood_kernel(visits, np.zeros(0)))
    seen = seen * reporting[visits.cohort][:, None]
    if xp is np:
        return tag_likelihood(moves, survival, seen, visits).log
    from homewater.families.tagging.model.recoveries_in_pymc import (
        TagLikelihood,  # PyTensor is slow to import
    )

    return TagLikelihood(visits)(moves, survival, seen)[0]
