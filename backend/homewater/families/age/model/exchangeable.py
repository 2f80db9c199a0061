"""Priors on values that vary among places, with the SD among them integrated out.

Each takes the SD of their centre, and a guess of the SD among them.
"""

from types import ModuleType

import numpy as np

from homewater.arrays import Tensor
from homewater.families.distributions import PRIOR_FREEDOM, Spread, normal

RELATIVE_SDS = np.geomspace(0.1, 100, 48)  # evenly spaced in the logarithm, for the integral


def around_their_average(
    xp: ModuleType, values: Tensor, count: int, centre: float, sds: tuple[float, float]
) -> Tensor:
    spread = Spread(((values - values.mean()) ** 2).sum(), count - 1, sds[1])
    return normal(values.mean(), centre, sds[0]) + spread.log_density(xp)


def around_a_mean(
    xp: ModuleType, values: Tensor, count: int, centre: float, sds: tuple[float, float]
) -> Tensor:
    """Their average strays from that mean, and the more so the more they differ."""
    if count == 1:
        return normal(values, centre, sds[0])
    among = (sds[1] * RELATIVE_SDS) ** 2
    of_average = sds[0] ** 2 + among / count
    squares = ((values - values.mean()) ** 2).sum() + PRIOR_FREEDOM * sds[1] ** 2
    weights = among ** (-(PRIOR_FREEDOM + count - 1) / 2) / np.sqrt(of_average)
    misfit = squares / among + (values.mean() - centre) ** 2 / of_average
    return xp.log((weights * xp.exp(-misfit / 2)).sum())
