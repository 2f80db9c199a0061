"""Array types shared by the science."""

from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[Any]

# A NumPy array, one that is being recorded, or a PyTensor variable: dynamics are written once.
Tensor = Any


def placed(xp: ModuleType, values: Tensor, where: Array) -> Tensor:
    """Zeros, with the values in order where the mask is set."""
    # PyTensor 2 compiles the gradient of a flat index only.
    source = where.cumsum() * where.ravel()
    return xp.concatenate([np.zeros(1), values])[source].reshape(where.shape)


def log_gamma(xp: ModuleType, values: Tensor) -> Tensor:
    return special.gammaln(values) if xp is np else xp.gammaln(values)


def normal_below(xp: ModuleType, values: Tensor) -> Tensor:
    """The chance that a standard normal variable is below each."""
    return special.ndtr(values) if xp is np else xp.erfc(-values / np.sqrt(2)) / 2


def sums(xp: ModuleType, values: Tensor, group: Array) -> Tensor:
    """By group, for groups in rising order with none empty."""
    if len(group) == group[-1] + 1:
        return values
    if xp is np:
        return np.bincount(group, values)
    return xp.zeros(int(group[-1]) + 1)[group].inc(values)
