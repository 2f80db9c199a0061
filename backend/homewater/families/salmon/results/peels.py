"""Salmon data as they stood in an earlier year."""

from dataclasses import replace
from typing import Any

import numpy as np

from homewater.families.peeling import Layout, Peel, lead_of
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.results.report import SalmonFit
from homewater.families.salmon.results.sources import SMOLTS, source_name
from homewater.families.scrutiny import Variant, edited
from homewater.formats.tables import Record, Tables

BY_SEA_AGE = ["unit", "sea_age"]
RETURNS = Layout("returns", BY_SEA_AGE)
SMOLT_COUNTS = {"smolt_counts": Layout("smolts", ["unit"])}
OTHERS = {
    "homewater_catches": Layout("catch", BY_SEA_AGE),
    "supplementary_catches": Layout("supplementary_catch", BY_SEA_AGE),
    "delayed_catches": Layout("delayed_catch", BY_SEA_AGE),
    "sea_catches": Layout("catch", ["fishery"]),
    "origin_shares": Layout("share", ["fishery"]),
    "fecundity": Layout("eggs_per_spawner", BY_SEA_AGE),
    "smolt_ages": Layout("proportion", ["unit"]),
    "freshwater": Layout("egg_to_smolt", ["unit"]),
}
NO_INFORMATION = 5  # as a log SD


def last_year(fitted: SalmonFit) -> int:
    return int(fitted.data.years[-1])


def until(fitted: SalmonFit, tables: Tables, year: int) -> Variant:
    return Variant(tables=_cut(_peel(fitted, year), tables, unseen=0))


def as_of(_: SalmonFit, tables: Tables, year: int) -> Variant:
    """Unlike a peel, it does not ask where each series now ends.

    Returns that were first counted later get a stand-in with no weight. They have no past, and so
    are never scored.
    """
    known = _up_to(tables, year)
    counted = [row for row in known["returns"] if row["returns"]]
    begun = {RETURNS.of(row) for row in known["returns"] if row["returns"] is not None}
    guess = {
        "returns": max((row["returns"] for row in counted), default=None),
        "log_sd": NO_INFORMATION,
    }
    later = {RETURNS.of(row): row for row in tables["returns"] if RETURNS.of(row) not in begun}
    stand_ins = [replace(row, values=row.values | guess | {"year": year}) for row in later.values()]
    others = [row for row in known["returns"] if RETURNS.of(row) in begun]
    return Variant(tables=known | {"returns": others + stand_ins})


def blind(fitted: SalmonFit, tables: Tables, year: int) -> Variant:
    """The last returns end the model, so they stay: as the year before's, with no weight."""
    peel = _peel(fitted, year)
    ahead, tables = peel.leads(tables["returns"], RETURNS), _cut(peel, tables, unseen=1)

    def is_newest(row: Record) -> bool:
        return peel.hides(row, ahead.get(RETURNS.of(row), 0) - 1)

    before = {
        RETURNS.of(row): row["returns"]
        for row in sorted(tables["returns"], key=lambda row: row["year"])
        if row["returns"] and not is_newest(row)
    }

    def returns(row: Record) -> dict[str, Any]:
        guess = {"returns": before.get(RETURNS.of(row)), "log_sd": NO_INFORMATION}
        return guess if is_newest(row) else {}

    return Variant(tables=edited(tables, ["returns"], returns))


def leads(fitted: SalmonFit) -> dict[tuple[str, str], int]:
    data, last = fitted.data, last_year(fitted)
    by_source = {SMOLTS: data.smolt_counts.value} | {
        source_name("returns", age): data.returns.value[:, n] for n, age in enumerate(SEA_AGES)
    }
    return {
        (source, unit): lead_of(last - int(given[::-1].argmax()), last)
        for source, values in by_source.items()
        for unit, given in zip(data.codes, np.isfinite(values).T, strict=True)
    }


def _peel(fitted: SalmonFit, year: int) -> Peel:
    return Peel(last_year(fitted), last_year(fitted), year)


def _cut(peel: Peel, tables: Tables, unseen: int) -> Tables:
    tables = peel.cut(peel.cut(tables, OTHERS | {"returns": RETURNS}), SMOLT_COUNTS, unseen)
    return _up_to(tables, peel.year)


def _up_to(tables: Tables, year: int) -> Tables:
    return edited(tables, list(tables), lambda row: None if (row["year"] or 0) > year else {})
