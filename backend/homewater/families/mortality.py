"""Fishing and other deaths that compete within one step, for NumPy or PyTensor."""

from types import ModuleType

from homewater.arrays import Tensor

TINY = 1e-12


def baranov(xp: ModuleType, fishing: Tensor, other: Tensor) -> tuple[Tensor, Tensor]:
    """The shares that survive and that are caught."""
    total = fishing + (other + TINY)
    survival = xp.exp(-total)
    return survival, fishing / total * (1 - survival)
