"""A cuttlefish stock as its data stood in an earlier season."""

from typing import Any

from homewater.families.cuttlefish.inputs.stock import Stock, stock_of
from homewater.families.cuttlefish.results.report import CuttlefishFit
from homewater.families.peeling import Layout, Peel, lead_of
from homewater.families.scrutiny import Variant, edited
from homewater.formats.tables import Record, Tables

CATCHES = {"catches": Layout("catch", ["group", "series"])}


def last_year(fitted: CuttlefishFit) -> int:
    return _last(stock_of(fitted.data, fitted.config))


def until(fitted: CuttlefishFit, tables: Tables, year: int, unseen: int = 0) -> Variant:
    """If the run has a season in progress, so has this. Each index loses `unseen` years more."""
    stock, config = stock_of(fitted.data, fitted.config), fitted.config
    peel = Peel(_last(stock), stock.years[-1], year)
    ahead = {name.casefold(): lead for name, lead in _leads(stock).items()}

    def index(row: Record) -> dict[str, Any] | None:
        if not peel.hides(row, ahead.get(row["index"].casefold(), 0) - unseen):
            return {}
        # A 0 is "not recorded", and keeps a season that has no other data.
        return {"value": 0.0} if row["year"] > peel.last else None

    changes: dict[str, Any] = {"last_year": peel.new_horizon}
    # A catch by calendar year is a part of the season before it too.
    later = bool(config.catch_before_july)
    catches = Peel(peel.last + later, peel.horizon + later, year + later)
    cut = catches.cut(edited(tables, ["indices"], index), CATCHES)
    if incomplete := config.incomplete_catches:
        # A catch that is still coming in was so in the peel's season too.
        coming = {one - peel.last + year for one in incomplete if one > catches.last}
        left = {row["year"] for row in cut["catches"] if row["catch"] is not None}
        if (doubted := {*incomplete, *coming} & left) != set(incomplete):
            changes["incomplete_catches"] = sorted(doubted) or None
    return Variant(changes, None if cut == tables else cut)


def leads(fitted: CuttlefishFit) -> dict[tuple[str, str], int]:
    return {(name, name): n for name, n in _leads(stock_of(fitted.data, fitted.config)).items()}


def _leads(stock: Stock) -> dict[str, int]:
    return {one.name: lead_of(max(one.values), _last(stock)) for one in stock.indices}


def _last(stock: Stock) -> int:
    return stock.years[stock.past][-1]
