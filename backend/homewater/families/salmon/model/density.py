"""The posterior density: Annex 1 of Rivot et al. (2020), in backward coordinates.

Priors are evaluated on the derived logit rates. Every change of coordinates has a constant
Jacobian, except the one from logit survival to log PFA, and the bends of the escapement and smolts.
"""

from collections.abc import Mapping
from types import ModuleType

from homewater.arrays import Tensor
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.harvest_prior import harvest_density
from homewater.families.salmon.model.observations import (
    counts_likelihood,
    origins_likelihood,
)
from homewater.families.salmon.model.survival_and_maturation import (
    walks_density,
)


def log_density(model: BackwardModel, xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
    states = model.states(xp, model.unscaled(point))
    terms = (walks_density, harvest_density, counts_likelihood, origins_likelihood)
    return sum((term(xp, model, states) for term in terms), states.log_density)
