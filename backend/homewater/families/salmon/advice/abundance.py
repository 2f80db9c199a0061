"""PFA, returns, spawners and eggs by unit, limit and complex: fitted, and forecast."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import Series
from homewater.families.salmon.advice.order import quantiles
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.requests import Abundance, Level
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.model.forward import Outcome

LEVELS: tuple[Level, ...] = ("unit", "limit", "complex")
# Each quantity's title, and the parts of which it is the sum.
QUANTITIES: dict[Abundance, tuple[str, list[str]]] = {
    "pfa": ("PFA", ["pfa_maturing", "pfa_non_maturing"]),
    "pfa_maturing": ("Maturing PFA", ["pfa_maturing"]),
    "pfa_non_maturing": ("Non-maturing PFA", ["pfa_non_maturing"]),
    "returns": ("Returns", ["returns_1sw", "returns_2sw"]),
    "returns_1sw": ("1SW returns", ["returns_1sw"]),
    "returns_2sw": ("2SW returns", ["returns_2sw"]),
    "spawners": ("Spawners", ["spawners_1sw", "spawners_2sw"]),
    "spawners_1sw": ("1SW spawners", ["spawners_1sw"]),
    "spawners_2sw": ("2SW spawners", ["spawners_2sw"]),
    "eggs": ("Eggs", ["eggs"]),
}
_PARTS: dict[str, Callable[[Outcome], Array]] = {
    "pfa_maturing": lambda one: one.maturing,
    "pfa_non_maturing": lambda one: one.non_maturing,
    "returns_1sw": lambda one: one.returns[:, 0],
    "returns_2sw": lambda one: one.returns[:, 1],
    "spawners_1sw": lambda one: one.spawners[:, 0],
    "spawners_2sw": lambda one: one.spawners[:, 1],
    "eggs": lambda one: one.eggs,
}

LoadDraws = Callable[[Collection[str]], Mapping[str, Array]]


def groups(data: SalmonData, level: Level) -> dict[str, Array]:
    """The positions of the units in each."""
    names = [unit.code if level == "unit" else getattr(unit, level) for unit in data.units]
    members: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        members.setdefault(name, []).append(position)
    return {name: np.array(units) for name, units in members.items()}


def summed(by_unit: Array, members: Mapping[Any, Array]) -> Array:
    """By (group, ..., draw), from values by (draw, ..., unit)."""
    rows = by_unit.T
    sums = np.empty((len(members), *rows.shape[1:]), rows.dtype)
    for position, units in enumerate(members.values()):
        first, *others = units.tolist()
        own = sums[position, ...]
        own[...] = rows[first]
        for unit in others:
            own += rows[unit]
    return sums


@unbuffered()
def forecast(
    projector: Projector, wanted: Sequence[Abundance], levels: Sequence[Level]
) -> list[Series]:
    members = {level: groups(projector.plan.data, level) for level in levels}
    by_year: dict[tuple[Abundance, Level], list[Array]] = {}
    for outcome in projector.outcomes():
        for quantity in wanted:
            whole = _whole(
                quantity, {name: _PARTS[name](outcome) for name in QUANTITIES[quantity][1]}
            )
            for level in levels:
                found = quantiles(summed(whole, members[level]))
                by_year.setdefault((quantity, level), []).append(found.round(1))
    return [
        Series(level=level, name=name, quantity=quantity, quantiles=own.tolist())
        for (quantity, level), found in by_year.items()
        for name, own in zip(members[level], np.stack(found, axis=1), strict=True)
    ]


class History:
    """From the draws, since a summary has few of these sums. A run of any release has them."""

    def __init__(self, data: SalmonData, load: LoadDraws) -> None:
        self._data, self._load = data, load
        self.quantiles = cache(self._quantiles)

    def parts(self, names: Sequence[str]) -> dict[str, Array]:
        """By (draw, year, unit)."""
        is_pfa = names[0].startswith("pfa")
        stored = self._load(["pfa", "proportion_maturing"] if is_pfa else names)
        found = {name: values.reshape(-1, *values.shape[2:]) for name, values in stored.items()}
        if is_pfa:
            maturing = found["pfa"] * found["proportion_maturing"]
            return {"pfa_maturing": maturing, "pfa_non_maturing": found["pfa"] - maturing}
        return found

    def _quantiles(self, quantity: Abundance, level: Level) -> dict[str, Array]:
        """For each name, by (year, quantile)."""
        members = groups(self._data, level)
        values = _whole(quantity, self.parts(QUANTITIES[quantity][1]))
        return dict(zip(members, quantiles(summed(values, members)), strict=True))


def _whole(quantity: Abundance, parts: Mapping[str, Array]) -> Array:
    first, *others = (parts[name] for name in QUANTITIES[quantity][1])
    return sum(others, first)
