"""From checked tables to `SalmonData`, with every check that spans rows or tables."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.inputs.biology import read_biology
from homewater.families.salmon.inputs.covariates import read_covariates
from homewater.families.salmon.inputs.data import Observed, SalmonData
from homewater.families.salmon.inputs.fisheries import read_fisheries
from homewater.families.salmon.inputs.goals import with_goals
from homewater.families.salmon.inputs.rows_to_arrays import (
    Labels,
    observed,
    of_sea_age,
    stacked,
    warn_outside,
)
from homewater.families.salmon.inputs.tables import SEA_AGES, UNKNOWN_CATCH
from homewater.families.salmon.inputs.units import read_units
from homewater.formats.problems import Findings, listed, year_spans
from homewater.formats.tables import Record, Tables

MIN_YEARS, MAX_YEARS = 5, 300
STRAY_GAP_YEARS = 10
DEFAULTS = {"monthly_mortality": 0.03, "smolt_age_sample_size": 100.0, "early_eggs_cv": 0.5}


def understand(tables: Tables, findings: Findings) -> SalmonData:
    units, limits = read_units(tables, findings)
    years = _years(tables["returns"], findings)
    labels = Labels("unit", [unit.code for unit in units])
    smolt_years = np.arange(years[0] - 1, years[-1] + 1)
    for name, rows in tables.items():
        if name != "covariates":  # which usually come from a longer record
            warn_outside(name, rows, smolt_years if name == "smolt_counts" else years, findings)
    series = _HomewaterSeries(tables, labels, years, findings)
    returns = series.returns()
    catches = [
        series.catches(f"{kind}_catches", column)
        for kind, column in [
            ("homewater", "catch"),
            ("supplementary", "supplementary_catch"),
            ("delayed", "delayed_catch"),
        ]
    ]
    counts = labels.group(tables.get("smolt_counts", []), "unit", findings)
    biology = read_biology(tables, labels, years, findings)
    fisheries, legs = read_fisheries(tables, units, years, findings)
    stock = tables["stock"][0].values if tables.get("stock") else {}
    constants = DEFAULTS | {name: value for name, value in stock.items() if value is not None}
    data = SalmonData(
        years=years,
        units=units,
        limits=limits,
        returns=returns,
        homewater_catch=catches[0],
        supplementary_catch=catches[1],
        delayed_catch=catches[2],
        smolt_counts=stacked([observed(rows, "smolts", smolt_years) for rows in counts]),
        biology=biology,
        fisheries=fisheries,
        legs=legs,
        early_eggs=np.array([row["early_eggs"] for row in tables["units"]], float),
        early_eggs_cv=constants["early_eggs_cv"],
        monthly_mortality=constants["monthly_mortality"],
        smolt_age_sample_size=constants["smolt_age_sample_size"],
        covariates=read_covariates(tables.get("covariates", []), units, years, findings),
    )
    series.check_catches(data)
    findings.raise_errors()
    data = with_goals(data, tables, findings)
    findings.raise_errors()
    return data


def _years(returns: list[Record], findings: Findings) -> Array:
    rows = [row for row in returns if row["returns"] is not None]
    years = sorted({row["year"] for row in rows})
    span = years[-1] - years[0] + 1 if years else 0
    if not MIN_YEARS <= span <= MAX_YEARS:
        findings.error(
            returns[-1].place, f"the returns span {span} years; expected {MIN_YEARS} to {MAX_YEARS}"
        )
        findings.raise_errors()
    # A mistyped year would otherwise stretch the series, and move the forecast, unnoticed.
    for end, neighbour in [years[:2], years[:-3:-1]]:
        strays = [row for row in rows if row["year"] == end]
        if abs(end - neighbour) > STRAY_GAP_YEARS and len(strays) == 1:
            findings.error(
                strays[0].at("year"),
                f"{end} stands alone, {abs(end - neighbour)} years from any other returns",
            )
            findings.raise_errors()
    if empty := [year for a, b in pairwise(years) for year in range(a + 1, b)]:
        findings.warn(f"No unit has returns in {year_spans(empty)}.")
    return np.arange(years[0], years[-1] + 1)


class _HomewaterSeries:
    """The observations by (year, sea age, unit)."""

    def __init__(self, tables: Tables, units: Labels, years: Array, findings: Findings) -> None:
        self.tables, self.units, self.years, self.findings = tables, units, years, findings
        self.rows: dict[str, list[list[Record]]] = {}

    def returns(self) -> Observed:
        series = self._read("returns", "returns")
        for sea_age, unit in np.argwhere(np.isnan(series.value).all(axis=0)):
            message = f"{self.units.names[unit]} has no {SEA_AGES[sea_age]} returns in any year"
            self.findings.error(self.tables["units"][unit].place, message)
        self._warn(np.isnan(series.value), "Returns are missing for {}; the model fills the gap.")
        self._warn(
            series.value == 0,
            "Returns are 0 for {}. Each is fitted as half a fish with a log SD of at least 1; "
            "leave the cell blank if the fish were not counted.",
        )
        return series

    def catches(self, table: str, column: str) -> Observed:
        """A unit and sea age with no catch in any year has no such fishery."""
        series = self._read(table, column)
        never = np.isnan(series.value).all(axis=0)
        series.value[:, never] = 0
        if table == "homewater_catches" and never.any():
            names = [f"{self.units.names[u]} {SEA_AGES[a]}" for u, a in np.argwhere(never.T)]
            whom = "any unit" if never.all() else listed(names)
            self.findings.warn(
                f"No homewater catch is given for {whom}: all returns are taken to escape."
            )
        if table != "delayed_catches":
            self._warn_unknown(np.isnan(series.value), table)
        return series

    def check_catches(self, data: SalmonData) -> None:
        catch, returns = data.homewater_catch.value, data.returns.value
        # Beyond four SDs of the two estimates, an excess is a mistake and not sampling error.
        spread = np.hypot(
            np.fmax(np.nan_to_num(data.returns.log_sd, nan=0.2), 0.05),
            np.nan_to_num(data.homewater_catch.log_sd, nan=0.05),
        )
        for cell in np.argwhere(catch > np.maximum(returns, 1) * np.exp(4 * spread)):
            message = f"{catch[*cell]:.0f} fish were caught, but only {returns[*cell]:.0f} returned"
            self.findings.error(self._row("homewater_catches", cell).at("catch"), message)
        self._warn(catch > returns, "The homewater catch exceeds the estimate of returns for {}.")

        waiting = np.zeros(catch.shape, bool)
        waiting[1:] = data.biology.delayed_proportion[:-1] > 0
        delayed = data.delayed_catch.value
        for cell in np.argwhere((delayed > 0) & ~waiting):
            if cell[0] > 0:
                message = (
                    "no fish delayed spawning the year before; set delayed_proportion in spawning"
                )
                self.findings.error(self._row("delayed_catches", cell).at("delayed_catch"), message)
        delayed[~waiting] = 0
        self._warn_unknown(np.isnan(delayed), "delayed_catches")

    def _read(self, table: str, column: str) -> Observed:
        groups = self.units.group(self.tables.get(table, []), "unit", self.findings)
        self.rows[table] = groups
        return stacked(
            [
                stacked([observed(of_sea_age(rows, age), column, self.years) for age in range(2)])
                for rows in groups
            ]
        )

    def _row(self, table: str, cell: Array) -> Record:
        year, sea_age, unit = cell
        rows = of_sea_age(self.rows[table][unit], sea_age)
        return next(row for row in rows if row["year"] == self.years[year])

    def _warn_unknown(self, cells: Array, table: str) -> None:
        self._warn(
            cells,
            table + " is missing for {}. " + UNKNOWN_CATCH,
        )

    def _warn(self, cells: Array, template: str) -> None:
        names: dict[str, list[str]] = defaultdict(list)
        for unit, sea_age in np.argwhere(cells.any(axis=0).T):
            spans = year_spans(self.years[cells[:, sea_age, unit]])
            names[spans].append(f"{self.units.names[unit]} {SEA_AGES[sea_age]}")
        if names:
            self.findings.warn(
                template.format(listed(f"{listed(n)} ({spans})" for spans, n in names.items()))
            )
