"""The catch at age and its weights, from whichever of catch, landings and discards are given."""

from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.inputs.data import AgeData
from homewater.families.age.inputs.pool_and_fill import (
    carried_up,
    cells_in_words,
    filled,
    lacking_in_words,
)
from homewater.families.age.inputs.units import MISMATCH, TONNES
from homewater.formats.problems import Findings, Place, refusal, year_spans

NO_WEIGHT = 1e-9  # kg; files write a weight that is unknown as 0, or nearly
DISCARD_YEARS = 5
LEAST_LANDED_SHARE = 0.25  # below this, landings say too little about the catch to be raised


class Catches(NamedTuple):
    """By (year, age), with NaN for what is unknown."""

    numbers: Array
    weight: Array
    landed_weight: Array  # kg landed for each fish caught
    has_discards: bool
    file: str
    discarded_share: Array  # of the numbers
    discarded_weight: Array  # kg discarded for each fish caught


def catches(data: AgeData, years: range, missing_discards: str, findings: Findings) -> Catches:
    given = _Given(data, years)
    total, landed, discarded = (
        given.of(f"{part}_numbers") for part in ("catch", "landings", "discards")
    )
    if "catch_numbers" in data.grids:
        file, landed = (
            given.file("catch_numbers"),
            _landed(given, total, landed, discarded, findings),
        )
    else:
        file = given.file("landings_numbers")
        total = _with_discards(given, landed, discarded, missing_discards, findings)
    if "landed_fraction" in data.grids and "landings_numbers" in data.grids:
        findings.warn(
            f"{given.file('landed_fraction')} was not used: {given.file('landings_numbers')} "
            "gives the landings."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.nan_to_num(
            filled(np.where(total > 0, np.minimum(landed / total, 1), np.nan)), nan=1
        )

    weight, landed_weight, discard_weight = (
        given.weights(part) for part in ("catch", "landings", "discards")
    )
    # The oldest fish are discarded so rarely that they may never have been weighed.
    usable = carried_up(filled(discard_weight), 0)
    borrowed = np.isnan(discard_weight).all(axis=0) & ~np.isnan(usable)
    if (used := borrowed & (total * (1 - share) > 0)).any():
        findings.warn(
            f"{given.lacks('discards_weights', used)}, where fish were caught; the age below is "
            "used."
        )
    discard_weight = np.where(borrowed, usable, discard_weight)
    has_discards = bool((share < 1).any())
    parts = [
        np.where(part > 0, part * filled(kg), 0)
        for part, kg in [(share, landed_weight), (1 - share, discard_weight)]
    ]
    if "catch_weights" not in data.grids:
        weight = parts[0] + parts[1]
        for name, kg, fish in [
            ("landings", landed_weight, share),
            ("discards", discard_weight, 1 - share),
        ]:
            _report_weights(given, f"{name}_weights", kg, total * fish > 0, findings)
    else:
        _report_weights(given, "catch_weights", weight, total > 0, findings)
        weight = filled(weight)
    landed_weight = (
        np.where(np.isnan(parts[0]), share * weight, parts[0]) if has_discards else weight
    )
    landed_weight = np.minimum(landed_weight, weight)
    discarded_weight = np.where(np.isnan(parts[1]), weight - landed_weight, parts[1])
    return Catches(total, weight, landed_weight, has_discards, file, 1 - share, discarded_weight)


def raised_to_total(
    caught: Catches, data: AgeData, config: AgeConfig, years: range, findings: Findings
) -> Catches:
    """The total may be of the landings or of the whole catch, and is taken for the nearer."""
    if not (grid := data.grids.get("landings_tonnes")):
        raise refusal("needs the yearly totals in landings_tonnes", column="catch.raise_to_total")
    stated = grid.on(years, [None])[:, 0] * TONNES[config.units.totals]
    sums = [
        np.where(caught.numbers == 0, 0, caught.numbers * kg).sum(axis=1)
        for kg in (caught.landed_weight, caught.weight)
    ]
    if not (known := (stated > 0) & (sums[0] > 0)).any():
        raise refusal("has no total for a year whose catch is known at every age", grid.file)
    factors = np.ones(len(years))
    factors[known] = min(
        (stated[known] / one[known] for one in sums), key=lambda r: abs(np.log(np.median(r)))
    )
    if not 1 / MISMATCH < (typical := np.median(factors[known])) < MISMATCH:
        message = f"would multiply the catch by {typical:.3g}; check `units`"
        raise refusal(message, column="catch.raise_to_total")
    as_given = f", but for {year_spans(np.array(years)[~known])}" if not known.all() else ""
    findings.warn(
        f"The numbers caught are multiplied by {factors[known].min():.3g} to "
        f"{factors[known].max():.3g}, to weigh the totals in {grid.file}{as_given}."
    )
    return caught._replace(numbers=caught.numbers * factors[:, None])


class _Given(NamedTuple):
    data: AgeData
    years: range

    def of(self, table: str) -> Array:
        if table not in self.data.grids:
            return np.full((len(self.years), len(self.data.ages)), np.nan)
        return self.data.grids[table].on(self.years, self.data.ages)

    def weights(self, part: str) -> Array:
        values = self.of(f"{part}_weights")
        return np.where(values > NO_WEIGHT, values, np.nan)

    def file(self, table: str) -> str:
        return self.data.grids[table].file if table in self.data.grids else f"{table}.csv"

    def where(self, cells: Array) -> str:
        return cells_in_words(cells, self.years, self.data.ages)

    def lacks(self, table: str, cells: Array) -> str:
        words = lacking_in_words(cells, self.of(table) <= NO_WEIGHT, self.years, self.data.ages)
        return f"{self.file(table)} has {words}"


def _landed(
    given: _Given, total: Array, landed: Array, discarded: Array, findings: Findings
) -> Array:
    """The landed part of a total catch."""
    grids = given.data.grids
    if "landings_numbers" not in grids:
        if "landed_fraction" in grids:
            return np.asarray(total * given.of("landed_fraction"))
        return np.asarray(total - discarded if "discards_numbers" in grids else total)
    parts = landed + np.nan_to_num(discarded)
    too_many, too_few = parts > 1.02 * total + 1, landed + discarded < 0.98 * total - 1
    if (too_many | too_few).any():
        findings.warn(
            f"The landings in {given.file('landings_numbers')} and any discards do not add up to "
            f"the catch in {given.file('catch_numbers')} in {given.where(too_many | too_few)}. "
            "The catch is fitted."
        )
    bare = np.isnan(discarded).all(axis=1) & np.isclose(landed, total, rtol=1e-3).all(axis=1)
    if "discards_numbers" in grids and bare.any():
        findings.warn(
            f"{given.file('discards_numbers')} has no discards for "
            f"{year_spans(np.array(given.years)[bare])}, "
            f"where {given.file('catch_numbers')} holds the landings alone. It is fitted as it is."
        )
    return landed


def _with_discards(
    given: _Given, landed: Array, discarded: Array, missing: str, findings: Findings
) -> Array:
    if "discards_numbers" not in given.data.grids:
        findings.warn(
            f"No discards are given, so {given.file('landings_numbers')} is taken as the whole "
            "catch."
        )
        return landed
    total = landed + discarded
    unknown = np.isnan(discarded) & ~np.isnan(landed)
    if not unknown.any():
        return np.asarray(total)
    gap = f"{given.file('discards_numbers')} has no discards for {given.where(unknown)}"
    if missing == "zero":
        findings.warn(f"{gap}. They are taken as 0.")
        return np.where(unknown, landed, total)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.nan_to_num(filled(landed / total, DISCARD_YEARS), nan=1)
        raised = np.where(share >= LEAST_LANDED_SHARE, landed / share, np.nan)
    findings.warn(
        f"{gap}. The landings are raised by the discard share of the nearest {DISCARD_YEARS} "
        "years; "
        f"where under {LEAST_LANDED_SHARE:.0%} is landed, the catch is left unknown."
    )
    return np.where(unknown, raised, total)


def _report_weights(
    given: _Given, table: str, kg: Array, caught: Array, findings: Findings
) -> None:
    lacking = np.isnan(kg) & caught
    never = lacking & np.isnan(kg).all(axis=0)
    if never.any():
        message = f"has no weights for the fish caught in {given.where(never)}"
        findings.error(Place(given.file(table)), message)
    elif lacking.any():
        findings.warn(
            f"{given.lacks(table, lacking)}, where fish were caught; the mean of the nearest "
            "years is used."
        )
