"""Which ages share a parameter, from the groups in the settings."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.groups import ages_as_text, by_age, group_of
from homewater.formats.problems import Findings, listed, quoted

SHARED = "Shared"  # in place of a fleet, for a group with a name


class Sharing(NamedTuple):
    """Of one kind of parameter, among some things that each have one."""

    names: list[str]
    of_each: Array  # by thing: its place among the names

    @classmethod
    def of(cls, names: Sequence[str]) -> "Sharing":
        distinct = list(dict.fromkeys(names))
        return cls(distinct, np.array([distinct.index(name) for name in names], int))


def members_of(
    ages: Iterable[int], groups: Sequence[str] | None, same_from: int | None = None
) -> dict[object, list[int]]:
    """The ages of each group, by its name if it has one. `same_from` goes over the groups."""
    given, members = by_age(groups), dict[object, list[int]]()
    for age in ages:
        key: object = (group.name or group) if (group := given.get(age)) else age
        members.setdefault(None if same_from is not None and age >= same_from else key, []).append(
            age
        )
    return members


def group_names(
    labels: Mapping[int, str],
    groups: Sequence[str] | None,
    same_from: int | None = None,
    fleet: str | None = None,
) -> dict[int, str]:
    """For each age, the name of its parameter. `labels` name the ages that are on their own."""
    names: dict[int, str] = {}
    for key, ages in members_of(labels, groups, same_from).items():
        name = labels[ages[0]] if len(ages) == 1 else f"ages {ages_as_text(ages)}"
        if fleet:
            name = f"{SHARED}@{key}" if isinstance(key, str) else f"{fleet}@{name}"
        names |= dict.fromkeys(ages, name)
    return {age: names[age] for age in labels}


def warn_of_idle(
    groups: Sequence[str] | None, ages: Sequence[int], setting: str, findings: Findings
) -> None:
    if idle := [quoted(text) for text in groups or () if group_of(text).ages.isdisjoint(ages)]:
        findings.warn(f"In `{setting}`, {listed(idle)} holds no age that is fitted there.")
