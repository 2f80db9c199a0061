"""Array types shared by the science."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

# A NumPy array or a PyTensor variable: the dynamics are written once for both.
Tensor = Any
