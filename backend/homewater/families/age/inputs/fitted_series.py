"""The series that are fitted: each age of the catch, and of each index."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fleets import FleetSettings
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.biology import Biology
from homewater.families.age.inputs.data import Fleet
from homewater.families.age.inputs.pool_and_fill import pooled_sum
from homewater.families.age.inputs.sharing import group_names
from homewater.formats.problems import Findings, Place, listed, quoted, year_spans

CATCH = "Catch"
LEAST_VALUES = 3
MID_YEAR = 0.5
SELECTED = ("exploitable", "fishable")


@dataclass(frozen=True)
class Series:
    fleet: str | None  # None for the catch
    label: str
    values: Array  # by year; what is not above 0 is not fitted
    weights: Array  # by (year, age): how much a fish adds to it
    age: int | None = None  # the youngest that it counts; None for a pooled index
    timing: float | None = 0  # None is when the fish spawn
    selected: str | None = None  # a kind of `SELECTED` biomass, in which each age counts by its F
    area: str | None = None  # None counts all areas
    q_group: str | None = None  # series of one group share a catchability; None has a known one
    known_q: float = 1
    sd_group: str = ""
    known_sd: float | None = None
    given_sd: Array | None = None  # by year. Unless the SD is known, only their ratios count
    outlier_share: float = 0
    link: str | None = None  # the group of its correlation with the next age
    below: Array | None = None  # by year: True where a zero is fitted as less than any value seen

    @property
    def source(self) -> str:
        return "@".join(filter(None, [self.fleet or CATCH, self.area]))

    @property
    def name(self) -> str:
        return f"{self.source}@{self.label}"

    @property
    def seen(self) -> Array:
        return self.values > 0


def catch_series(
    numbers: Array, years: int, ages: Ages, oldest: int, fished: Array, early: Mapping[int, int]
) -> Iterator[Series]:
    """`numbers` is by (catch year, age from the model's first); `oldest` gathers all older.

    So does a younger age in the rows that `early` gives one for.
    """
    pooled = np.full((years, oldest - ages.first + 1), np.nan)
    pooled[: len(numbers)] = pooled_sum(numbers, pooled.shape[1])
    for age, values in enumerate(pooled.T, ages.first):
        span = range(age, (ages.last if age == oldest else age) + 1)
        label = _label(ages, span)
        weights = _counting(years, ages, span)
        for row, plus_group in early.items():
            if age == plus_group:
                weights[row, age - ages.first :] = 1
            elif age > plus_group:
                values[row] = np.nan
        if (values > 0).any():
            yield Series(None, label, values, weights * fished, age)


def chosen_fleets(
    fleets: list[Fleet], settings: Mapping[str, FleetSettings], findings: Findings
) -> list[tuple[Fleet, FleetSettings]]:
    by_name = {name.casefold(): one for name, one in settings.items()}
    for name in settings:
        if name.casefold() not in {fleet.name.casefold() for fleet in fleets}:
            known = listed(dict.fromkeys(quoted(fleet.name) for fleet in fleets))
            findings.error(
                Place(column=f"fleets.{name}"), f"there is no such index; expected {known}"
            )
    pairs = [(fleet, by_name.get(fleet.name.casefold(), FleetSettings())) for fleet in fleets]
    wanted = {fleet.name.casefold() for fleet, one in pairs if one.use}
    chosen = []
    for fleet, one in pairs:
        holders = [name for name in wholes(fleet, fleets) if name.casefold() in wanted]
        if one.use and holders:
            findings.warn(
                f"{fleet.name} is not fitted, since it repeats values of {holders[-1]}. To fit it "
                f'instead, set `fleets."{holders[-1]}".use = false`.'
            )
        elif one.use:
            chosen.append((fleet, one))
    return chosen


def wholes(fleet: Fleet, fleets: Sequence[Fleet]) -> list[str]:
    """The indices that this one is part of, from the smallest."""
    part_of = {one.name.casefold(): one.part_of for one in fleets}
    names, name = [fleet.name.casefold()], fleet.part_of
    found = []
    while name and name.casefold() not in names:
        found.append(name)
        names.append(name.casefold())
        name = part_of.get(name.casefold())
    return found


def index_series(
    fleet: Fleet,
    settings: FleetSettings,
    years: range,
    ages: Ages,
    biology: Biology,
    findings: Findings,
) -> list[Series]:
    timing = fleet.timing if settings.timing is None else settings.timing
    if timing is None:
        findings.warn(f"No timing is given for {fleet.name}; mid-year is used.")
    for unused in ("same_q_from", "plus_group") if fleet.pooled else ("measures",):
        if getattr(settings, unused) is not None:
            kind = "pooled over ages" if fleet.pooled else "at age"
            findings.error(
                Place(column=f"fleets.{fleet.name}.{unused}"), f"does not apply to an index {kind}"
            )
    if settings.catchability and (settings.q_groups or settings.same_q_from is not None):
        findings.warn(f"The catchability of {fleet.name} is given, so no ages share an estimate.")
    first, last = settings.years or (fleet.index.years[0], fleet.index.years[-1])
    wanted = set(range(first, last + 1)) - set(settings.leave_out_years or ())
    if not (kept := fleet.index.only(wanted)).cells:
        findings.warn(f"{fleet.name} has no values in the years that are chosen, and is not used.")
        return []
    fleet = replace(fleet, index=kept)
    if fleet.pooled:
        found = _pooled(fleet, settings, years, ages, biology, findings)
    else:
        found = list(_at_age(fleet, settings, years, ages, findings))
    if outside := [year for year in fleet.index.years if year not in years]:
        findings.warn(
            f"{fleet.name}: {year_spans(outside)} is outside the years of the model, and is not "
            "used."
        )
    if short := [one.label for one in found if one.seen.sum() < LEAST_VALUES]:
        findings.warn(
            f"{fleet.name}: {listed(short)} has fewer than {LEAST_VALUES} values, and is not used."
        )
    found = [one for one in found if one.label not in short]
    labels = {one.age or 0: one.label for one in found}
    groups = group_names(labels, settings.q_groups, settings.same_q_from, fleet.name)
    return [
        replace(
            one,
            timing=None if timing == "spawning" else MID_YEAR if timing is None else float(timing),
            q_group=None if settings.catchability else groups[one.age or 0],
            known_q=settings.catchability or 1,
        )
        for one in found
    ]


def _at_age(
    fleet: Fleet, settings: FleetSettings, years: range, ages: Ages, findings: Findings
) -> Iterator[Series]:
    given = fleet.index.ages
    low, high = settings.ages or (given[0], given[-1])
    if low < given[0] or high > given[-1]:
        findings.error(
            Place(column=f"fleets.{fleet.name}.ages"),
            f"the index has the ages {given[0]}-{given[-1]}",
        )
        return
    used = range(max(low, ages.first), (high if ages.plus_group else min(high, ages.last)) + 1)
    if outside := [age for age in range(low, high + 1) if age not in used]:
        findings.warn(
            f"{fleet.name}: age {listed(outside)} is outside the ages of the model, and is not "
            "used." + f" To use it, set `first_age = {low}`." * (low < ages.first)
        )
    if not used:
        return
    oldest = min(used[-1], ages.last)
    if used[-1] > oldest:
        findings.warn(
            f"{fleet.name}: ages {max(oldest, used[0])}-{used[-1]} are summed to follow the plus "
            "group."
        )
    first = min(used[0], oldest)
    # A plus group that is set below the index's oldest age gathers the rest.
    top = given[-1] if settings.plus_group and ages.plus_group else used[-1]
    values = pooled_sum(fleet.index.on(years, range(used[0], top + 1)), oldest - first + 1)
    shared = settings.same_q_from
    if shared is not None and not first <= shared < oldest:
        findings.error(
            Place(column=f"fleets.{fleet.name}.same_q_from"), f"expected {first} to {oldest - 1}"
        )
    plus_group = fleet.plus_group if settings.plus_group is None else settings.plus_group
    for age, column in enumerate(values.T, first):
        span = range(
            age, (ages.last if plus_group and top == given[-1] and age == oldest else age) + 1
        )
        label = _label(ages, span)
        yield Series(fleet.name, label, column, _counting(len(years), ages, span), age)


def _pooled(
    fleet: Fleet,
    settings: FleetSettings,
    years: range,
    ages: Ages,
    biology: Biology,
    findings: Findings,
) -> list[Series]:
    measures = settings.measures or fleet.measures
    low, high = settings.ages or (
        fleet.first_age or 0,
        ages.last if fleet.last_age is None else fleet.last_age,
    )
    span = range(min(max(low, ages.first), ages.last), min(high, ages.last) + 1)
    kilograms = {
        "numbers": 1,
        "biomass": biology.stock_weight,
        "ssb": biology.stock_weight * biology.maturity,
        **dict.fromkeys(SELECTED, biology.catch_weight),
    }
    weights = _counting(len(years), ages, span) * kilograms[measures or "biomass"]
    if not weights.any(axis=1).all():
        findings.error(
            Place(fleet.index.file),
            f"{fleet.name} covers ages {low}-{high}, where the model has no fish for it",
        )
        return []
    if measures is None:
        setting = f'`fleets."{fleet.name}".measures = "ssb"`'
        findings.warn(
            f"{fleet.name} is pooled over ages, and is taken to follow the biomass of "
            f"{_label(ages, span)}."
            + f" If it follows SSB, as SAM assumes, set {setting}."
            * (fleet.first_age is None)
        )
    label = measures or "biomass"
    values = fleet.index.on(years, [None])[:, 0]
    return [
        Series(fleet.name, label, values, weights, selected=label if label in SELECTED else None)
    ]


def _counting(years: int, ages: Ages, span: range) -> Array:
    return np.tile(np.isin(ages.all, span), (years, 1)).astype(float)


def _label(ages: Ages, span: range) -> str:
    if len(span) == 1:
        return ages.label(span[0])
    return f"ages {span[0]}+" if span[-1] == ages.last else f"ages {span[0]}-{span[-1]}"
