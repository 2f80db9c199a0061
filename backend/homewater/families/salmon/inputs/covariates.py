"""Covariates of post-smolt survival: as they are given, and as a fit takes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.inputs.data import SalmonData, Unit
from homewater.families.salmon.inputs.rows_to_arrays import Labels, placed
from homewater.families.salmon.inputs.tables import MOST_YEARS_AHEAD
from homewater.formats.problems import Findings, Place, listed, undeclared, year_spans
from homewater.formats.tables import Record

SETTING = "survival_covariates"
LEAST_VARIATION = 1e-9  # of its size; less is rounding
ONE_YEARS_SHARE, ALIKE = 0.7, 0.9  # of the variance, and as a correlation: each brings a warning


@dataclass(frozen=True)
class Effect:
    """One covariate in one complex. Arrays are by (smolt year, unit) or by unit."""

    covariate: str
    complex: str
    units: Array  # true for the members
    values: Array  # as in `SalmonData.covariates`, with the fitted years whole; 0 in other units
    mean: Array  # over each unit's fitted years
    sd: float  # about those means, pooled, so that a degree counts the same in every member

    @property
    def name(self) -> str:
        return f"{self.covariate}@{self.complex}"

    def in_sds(self, values: Array) -> Array:
        return np.asarray((values - self.mean) / self.sd * self.units)


def read_covariates(
    rows: Sequence[Record], units: Sequence[Unit], years: Array, findings: Findings
) -> dict[str, Array]:
    """In any year, a unit's own row comes before its complex's, and that before the one for all."""
    members = members_by_name(units)
    places, given = Labels("unit", members), []
    for row in rows:
        name = row["unit"]
        if name is not None and name in places:
            place = places.names[places.position(name)]
            given.append((1 + any(unit.code == place for unit in units), members[place], row))
        elif name in (None, "NA"):  # as R writes a blank
            given.append((0, np.ones(len(units), bool), row))
        else:
            undeclared(findings, row.at("unit"), "unknown unit or complex", name, places.names)
    spelt = {row["covariate"].casefold(): row["covariate"] for row in reversed(rows)}
    shape = (len(years) + MOST_YEARS_AHEAD, len(units))
    found = {spelt[row["covariate"].casefold()]: np.full(shape, np.nan) for row in rows}
    for _, own, row in sorted(given, key=lambda one: one[0]):
        if row["value"] is not None and 0 <= (year := row["year"] - years[0] + 1) < shape[0]:
            found[spelt[row["covariate"].casefold()]][year, own] = row["value"]
    return found


def members_by_name(units: Sequence[Unit]) -> dict[str, Array]:
    """Of each complex and each unit."""
    complexes = np.array([unit.complex for unit in units])
    alone = zip(units, np.eye(len(units), dtype=bool), strict=True)
    return {name: complexes == name for name in complexes.tolist()} | {
        unit.code: own for unit, own in alone
    }


def effects_of(data: SalmonData, names: Sequence[str], findings: Findings) -> list[Effect]:
    known, effects = list(data.covariates), list[Effect]()
    if names and not known:
        message = "needs the table covariates, with the columns covariate, unit, year and value"
        findings.error(Place(column=SETTING), message)
        return []
    if known and not names:
        findings.warn(f"The covariates are not used. To use {listed(known)}, set {SETTING}.")
    for position in dict(placed(findings, SETTING, dict.fromkeys(names), known)):
        effects += _by_complex(data, known[position], findings)
    for one, other in combinations(effects, 2):
        if one.complex == other.complex:
            first, second = (_fitted_cells(data, effect) for effect in (one, other))
            if abs(correlation := np.mean(first * second)) > ALIKE:
                findings.warn(
                    f"{one.name} and {other.name} have a correlation of {correlation:.2f}, so "
                    "their effects can hardly be told apart."
                )
    return effects


def _by_complex(data: SalmonData, name: str, findings: Findings) -> list[Effect]:
    given = ~np.isnan(data.covariates[name][: len(data.years)]).all(axis=0)
    members = dict(zip(data.complexes, data.complex_members().T > 0, strict=True))
    covered = [group for group, units in members.items() if given[units].any()]
    if not covered:
        span = year_spans(data.years - 1)
        findings.error(Place("covariates"), f"{name} has no value in the smolt years {span}")
    elif others := [group for group in members if group not in covered]:
        findings.warn(f"{name} is not given for {listed(others)}, and has no effect there.")
    found = [_effect(data, name, group, members[group], findings) for group in covered]
    return [one for one in found if one]


def _effect(
    data: SalmonData, name: str, group: str, units: Array, findings: Findings
) -> Effect | None:
    values, fitted = np.where(units, data.covariates[name], 0), data.since_first_returns()
    past, smolt_years = values[: len(fitted)], data.years - 1
    # A table that spans the years of the returns lacks just the first smolt year.
    gaps = np.isnan(past) & (fitted.cumsum(axis=0) > 1)
    for unit in np.flatnonzero(gaps.any(axis=0)):
        span = year_spans(smolt_years[gaps[:, unit]])
        findings.error(
            Place("covariates", column=data.codes[unit]),
            f"{name} has no value for the smolt years {span}. Fill the gap, or take {name} out "
            f"of {SETTING}",
            cause=(name, span),
        )
    if gaps.any():
        return None
    for unit in np.flatnonzero((np.isnan(past) & fitted).any(axis=0)):
        year = smolt_years[fitted[:, unit].argmax()]
        findings.warn(f"{name} has no value for the smolts of {year}; that of {year + 1} is used.")
    for year in reversed(range(len(past) - 1)):
        past[year] = np.where(np.isnan(past[year]), past[year + 1], past[year])
    mean = np.average(past, axis=0, weights=fitted)
    squares = (past - mean) ** 2 * fitted
    sd = float(np.sqrt(squares.sum() / fitted[:, units].sum()))
    if not sd > LEAST_VARIATION * np.abs(past).max():
        findings.error(
            Place("covariates", column=group),
            f"{name} is the same in every year, so it can explain nothing. Take it out of "
            f"{SETTING}, or leave out its rows for this complex",
            cause=name,
        )
        return None
    year, unit = np.unravel_index(squares.argmax(), squares.shape)
    if len(past) >= 10 and squares[year].sum() > ONE_YEARS_SHARE * squares.sum():
        findings.warn(
            f"Most of the variation of {name} is its value of {past[year, unit]:g} in "
            f"{smolt_years[year]}. Check that this is no code for a missing value."
        )
    return Effect(name, group, units, values, mean, sd)


def _fitted_cells(data: SalmonData, effect: Effect) -> Array:
    in_sds = effect.in_sds(effect.values[: len(data.years)])
    return np.asarray(in_sds[data.since_first_returns() & effect.units])
