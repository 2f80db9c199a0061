"""What looks unlike the past, among the values that an upload adds or revises."""

import difflib
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

from pydantic import BaseModel

from homewater.formats.problems import listed, year_spans
from homewater.formats.tables import Column, folded
from homewater.library.call.series import Dating, Series, datings, last_year_of, series_of
from homewater.library.corrections import Change
from homewater.library.datasets import Dataset

ENOUGH_YEARS = 5  # to know how a series varies
NEAR_YEARS = 5  # that give its present level
LEAST_FACTOR, FACTOR_IF_SHORT = 2, 8  # beyond its range
UNIT_FACTOR = 100
LEAST_SHARE_GAP = 0.1
FEW_AGES = 3

Kind = Literal["unit", "range", "zero", "repeat", "name", "year", "undo"]


class Doubt(BaseModel):
    kind: Kind
    series: str
    message: str


class Sent(NamedTuple):
    """A number, with the known values of its cell in every year."""

    year: int
    age: int | None
    value: float
    past: dict[int, float]

    @property
    def where(self) -> str:
        return f" in {self.year}" * bool(self.year) + f" at age {self.age}" * (self.age is not None)


def doubts(dataset: Dataset, changes: Sequence[Change]) -> list[Doubt]:
    family = dataset.family
    dated, known, last = datings(family), series_of(family, dataset.tables), last_year_of(dataset)
    columns = {(spec.name, c.name): c for spec in family.tables for c in spec.columns}
    groups: dict[Hashable, list[Change]] = defaultdict(list)
    found: list[Doubt] = []
    for one in changes:
        dating = dated.get(one.table)
        if dating and dating.year_of(one.key):
            groups[dating.series_key(one.key)].append(one)
        elif isinstance(one.before, float) and isinstance(one.after, float):
            sent = [Sent(0, None, one.after, {0: one.before})]
            found += _of_numbers(one.row_name, columns[one.table, one.column], sent)
    for key, group in groups.items():
        dating, series = dated[group[0].table], known.get(key)
        name = dating.name_of(group[0].key)
        found += _of_keys(name, dating, series, group, list(known.values()), last)
        for column in (columns[dating.spec.name, one] for one in dating.spec.value_columns):
            if series and column.kind == "number":
                sent = [_sent(series, one) for one in group if one.column == column.name]
                found += _of_numbers(name, column, sent)
    return found


def _sent(series: Series, change: Change) -> Sent:
    ages = [column.name for column in series.spec.columns if column.is_age]
    past = {
        year: row[change.column]
        for year in series.years
        for row in series.by_year[year]
        if row[change.column] is not None and all(row[age] == change.key[age] for age in ages)
    }
    age = change.key[ages[0]] if ages else None
    year = series.dating.year_of(change.key) or 0
    return Sent(year, None if age is None else int(age), float(change.after or 0), past)


def _of_keys(
    name: str,
    dating: Dating,
    series: Series | None,
    changes: Sequence[Change],
    known: Sequence[Series],
    last: int,
) -> Iterator[Doubt]:
    """A mistyped name or year would otherwise pass for new data."""
    others = {folded(one.name): one.name for one in known if one.dating == dating}
    if series is None and others:
        close = difflib.get_close_matches(folded(name), others, 1, 0.85)
        hint = f" Is it {others[close[0]]}?" if close else ""
        yield Doubt(kind="name", series=name, message=f"There is no such series so far.{hint}")
    end = max(last, series.end if series else 0)
    sent = {dating.year_of(one.key) or 0 for one in changes}
    if skipped := set(range(end + 1, max(sent))) - sent:
        message = f"It has {max(sent)}, but nothing for {year_spans(skipped)}."
        yield Doubt(kind="year", series=name, message=message)


def _of_numbers(name: str, column: Column, sent: Sequence[Sent]) -> Iterator[Doubt]:
    by_year: dict[int, list[Sent]] = defaultdict(list)
    for one in sent:
        if one.past:
            by_year[one.year].append(one)

    def doubt(kind: Kind, message: str) -> Doubt:
        return Doubt(kind=kind, series=name, message=f"{column.name} {message}")

    factors = {year: _factor(some) for year, some in by_year.items() if _is_amount(column)}
    if scaled := {year: factor for year, factor in factors.items() if factor}:
        factor = median(scaled.values())
        size = f"{float(f'{max(factor, 1 / factor):.2g}'):,.0f}"
        how = f"about {size} times" if factor > 1 else f"about 1/{size} of"
        when = f"in {year_spans(scaled)} " * any(scaled)
        yield doubt("unit", f"{when}is {how} its earlier level. Is the unit the same?")
    others = {year: some for year, some in by_year.items() if year not in scaled}
    if far := [one for some in others.values() for one in some if _is_far(one, column)]:
        cases = (
            f"{one.value:,.6g}{one.where}, against {min(one.past.values()):,.6g}"
            + f" to {max(one.past.values()):,.6g}" * (len(set(one.past.values())) > 1)
            for one in far
        )
        yield doubt("range", f"is far outside its history: {listed(cases, 4, '; ')}.")
    if zeros := [year for year, some in others.items() if _is_first_zero(some)]:
        message = f"is 0 in {year_spans(zeros)}, and never was. Leave it empty if it is unknown."
        yield doubt("zero", message)
    if repeats := [year for year, some in others.items() if _is_repeat(some)]:
        yield doubt("repeat", f"in {year_spans(repeats)} is a copy of the year before.")


def _is_amount(column: Column) -> bool:
    """It varies by factors, unlike a share or a value that may be negative."""
    return 0 in (column.at_least, column.above) and 1 not in (column.at_most, column.below)


def _logs(one: Sent) -> dict[int, float]:
    return {year: math.log(value) for year, value in one.past.items() if value > 0}


def _largest_step(values: Sequence[float]) -> float:
    return max((abs(after - before) for before, after in pairwise(values)), default=0)


def _factor(year: Sequence[Sent]) -> float | None:
    """By which all the ages of a year differ from their level, if that suggests another unit."""
    gaps, steps = [], []
    for one in year:
        if one.value > 0 and (logs := _logs(one)):
            near = sorted(logs, key=lambda other: abs(other - one.year))[:NEAR_YEARS]
            level = logs.get(one.year, median(logs[other] for other in near))
            gaps.append(math.log(one.value) - level)
            steps.append(_largest_step(list(logs.values())))
    if not gaps:
        return None
    # One age alone may swing a hundredfold. The median of several does not.
    least = max(math.log(UNIT_FACTOR), max(steps) * (len(gaps) < FEW_AGES))
    return math.exp(min(max(median(gaps), -99), 99)) if abs(median(gaps)) >= least else None


def _is_far(one: Sent, column: Column) -> bool:
    """Beyond its range, by more than it ever moved from one year to the next."""
    is_short = len(one.past) < ENOUGH_YEARS
    if _is_amount(column):
        past = list(_logs(one).values())
        # A series that has been 0 can be as small as it likes.
        if (
            not past
            or one.value <= 0
            or (len(past) < len(one.past) and one.value < math.exp(min(past)))
        ):
            return False
        value, least = math.log(one.value), math.log(FACTOR_IF_SHORT if is_short else LEAST_FACTOR)
    elif is_short:
        return False
    else:
        past, value = list(one.past.values()), one.value
        least = LEAST_SHARE_GAP if 1 in (column.at_most, column.below) else max(past) - min(past)
    margin = max(least, _largest_step(past))
    return not min(past) - margin <= value <= max(past) + margin


def _is_first_zero(year: Sequence[Sent]) -> bool:
    """Of several ages, one may well be."""
    is_whole = year[0].age is None or len(year) >= FEW_AGES
    return (
        is_whole
        and not any(one.value for one in year)
        and any(len(one.past) >= ENOUGH_YEARS and all(one.past.values()) for one in year)
    )


def _is_repeat(year: Sequence[Sent]) -> bool:
    def copies(when: int) -> bool:
        return all(one.past.get(when) == one.past.get(when - 1) for one in year)

    return (
        len(year) >= FEW_AGES
        and all(one.value == one.past.get(one.year - 1) for one in year)
        and len(earlier := list(year[0].past)[1:]) >= ENOUGH_YEARS
        and not any(map(copies, earlier))
    )
