"""nutpie, without waiting for ArviZ. That takes over a second to import, and no chain needs it."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _ArvizWhenUsed(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules.get("arviz") is self:
            del sys.modules["arviz"]
        return getattr(import_module("arviz"), name)


def _imported() -> Any:
    stand_in = _ArvizWhenUsed("arviz")
    sys.modules.setdefault("arviz", stand_in)
    try:
        return import_module("nutpie")
    finally:
        if sys.modules.get("arviz") is stand_in:
            del sys.modules["arviz"]


nutpie = _imported()
