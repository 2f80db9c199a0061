"""Fish stock advice from Bayesian life-cycle models.

The names in `__all__` are the public Python interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from homewater.formats.problems import InputError
    from homewater.library.datasets import Dataset, read
    from homewater.library.fitting import fit
    from homewater.library.folder import load, save
    from homewater.library.public import compare, compare_published, diagnose, export, study
    from homewater.library.results import Fit

__all__ = [
    "Dataset",
    "Fit",
    "InputError",
    "compare",
    "compare_published",
    "diagnose",
    "export",
    "fit",
    "load",
    "read",
    "save",
    "study",
]

_HOMES = {
    "Dataset": "library.datasets",
    "Fit": "library.results",
    "InputError": "formats.problems",
    "fit": "library.fitting",
    "load": "library.folder",
    "read": "library.datasets",
    "save": "library.folder",
    **dict.fromkeys(
        ["compare", "compare_published", "diagnose", "export", "study"], "library.public"
    ),
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `homewater --help` does not wait for NumPy.
    if name not in _HOMES:
        raise AttributeError(f"module 'homewater' has no attribute {name!r}")
    return getattr(import_module(f"homewater.{_HOMES[name]}"), name)
