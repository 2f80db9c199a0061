"""Ages in groups that share a parameter, as they are written: `["1", "2-6", "7+"]`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from homewater.formats.lowestoft.lines import OLDEST_AGE
from homewater.formats.problems import quoted
from homewater.inference.typed_settings import span_of

ALL = "all"
SPAN = re.compile(r"([0-9]{1,3})(?:\s*(\+)|\s*[-–]\s*([0-9]{1,3}))?")
MOST_NAME = 40

Age = Annotated[int, Field(ge=0, le=OLDEST_AGE)]
_AGES = span_of("age", "[2, 4]")
AgeSpan = Annotated[list[Age], _AGES[0], _AGES[1]]


class Group(NamedTuple):
    ages: frozenset[int]
    name: str | None  # groups of one name share their parameter, even in different fleets


def group_of(text: str) -> Group:
    """Such as "3", "2-6", "7+", "1, 8+", "all" or "4-7 as old"."""
    spans, _, name = (part.strip() for part in text.partition(" as "))
    ages: set[int] = set()
    for span in spans.split(","):
        match = SPAN.fullmatch("0+" if span.strip().casefold() == ALL else span.strip())
        if not match or len(name) > MOST_NAME:
            raise ValueError(
                f'expected ages such as "1", "2-6", "7+" or "2-6 as NAME", found {quoted(text)}'
            )
        first, last = int(match[1]), OLDEST_AGE if match[2] else int(match[3] or match[1])
        if not first <= last <= OLDEST_AGE:
            raise ValueError(f"expected ages from young to old, found {quoted(text)}")
        ages.update(range(first, last + 1))
    return Group(frozenset(ages), name or None)


def ages_as_text(ages: Iterable[int], oldest: int | None = None) -> str:
    """A span that reaches `oldest` is left open."""
    spans = []
    for _, run in groupby(enumerate(sorted(ages)), lambda one: one[1] - one[0]):
        first, *rest = (age for _, age in run)
        last = max([first, *rest])
        spans.append(f"{first}+" if last == oldest else f"{first}-{last}" if rest else str(first))
    return ", ".join(spans)


def by_age(groups: Sequence[str] | None) -> Mapping[int, Group]:
    return {age: group for group in map(group_of, groups or ()) for age in group.ages}


def _typed(value: Any) -> Any:
    if isinstance(value, str):
        return [one.strip() for one in value.split(";") if one.strip()]
    if isinstance(value, list | tuple):
        return [str(one) if type(one) is int else one for one in value]
    return [str(value)] if type(value) is int else value


def _apart(groups: list[str]) -> list[str]:
    seen: set[int] = set()
    for group in map(group_of, groups):
        if twice := seen & group.ages:
            raise ValueError(f"age {min(twice)} is in two groups")
        seen |= group.ages
    return groups


AgeGroups = Annotated[
    list[str],
    Field(max_length=OLDEST_AGE + 1, json_schema_extra={"format": "age-groups"}),
    BeforeValidator(_typed),
    AfterValidator(_apart),
]
