"""Array types shared by the science."""

from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# A NumPy array or a PyTensor variable: the dynamics are written once for both.
Tensor = Any


def placed(xp: ModuleType, values: Tensor, where: Array) -> Tensor:
    """Zeros, with the values in order where the mask is set."""
    # PyTensor 2 compiles the gradient of a flat index only.
    source = where.cumsum() * where.ravel()
    return xp.concatenate([np.zeros(1), values])[source].reshape(where.shape)
