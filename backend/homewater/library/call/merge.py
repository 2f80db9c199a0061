"""The three-way merge. A change holds the value that its sender started from, and the new one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from homewater.formats.problems import InputError, UndecidedError
from homewater.library.corrections import Cells, Change
from homewater.library.datasets import Dataset


class Part(NamedTuple):
    """What one upload changes."""

    changes: Sequence[Change]
    simulated: bool = False


class Merged(NamedTuple):
    dataset: Dataset
    taken: list[int]
    left: dict[int, list[str]]  # each with why the model's checks refuse it


def clashing(changes: Iterable[Change], cells: Cells) -> list[Change]:
    """Those whose cells someone else has changed too, to another value."""
    return [one for one in changes if cells[one] not in (one.before, one.after)]


def merged(dataset: Dataset, parts: Mapping[int, Part]) -> Merged:
    """Takes as many of the parts as pass the family's checks together. They must not clash.

    Catches may need someone else's weights, but one faulty part must not hold up the others.
    """
    taken: list[int] = []
    while rest := [number for number in parts if number not in taken]:
        faults: dict[tuple[int, ...], list[str]] = {}
        for group in dict.fromkeys(_groups(rest)):
            try:
                dataset = _with(dataset, [parts[number] for number in group])
            except InputError as error:
                faults[group] = list(map(str, error.problems))
            else:
                taken += group
                break
        else:
            of_all = faults[*rest]
            # What another of them brings is not lacking.
            own = {n: [one for one in faults[n,] if one in of_all] or faults[n,] for n in rest}
            return Merged(dataset, taken, own)
    return Merged(dataset, taken, {})


def _groups(numbers: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """All of them, all but one, the last with each other one, and each alone."""
    yield tuple(numbers)
    yield from filter(None, combinations(numbers, len(numbers) - 1))
    yield from ((number, numbers[-1]) for number in numbers[:-1])
    yield from combinations(numbers, 1)


def _with(dataset: Dataset, parts: Sequence[Part]) -> Dataset:
    cells = Cells.of(dataset, (one for part in parts for one in part.changes))
    simulated = dataset.simulated or any(part.simulated for part in parts)
    after = cells.in_place_of(replace(dataset, simulated=simulated))
    with suppress(UndecidedError):  # the form of the fit is where to decide
        after.configured({})
    return after
