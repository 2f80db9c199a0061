"""An age-structured stock as its data stood in an earlier year."""

from typing import Any

import numpy as np

from homewater.families.age.config.fleets import FleetSettings
from homewater.families.age.inputs.stock import Stock, stock_of
from homewater.families.age.results.report import AgeFit
from homewater.families.peeling import Layout, Peel, lead_of
from homewater.families.scrutiny import Variant, changed
from homewater.formats.tables import Tables

# `last_year` cuts the catch, all that describes it, and the tags.
BESIDE_THE_CATCH = {
    "stock_weights": Layout("value"),
    "natural_mortality": Layout("value"),
    "maturity": Layout("value"),
    "f_before_spawning": Layout("value"),
    "m_before_spawning": Layout("value"),
    "catch_shares": Layout("value"),
    "drift": Layout("probability"),
}
NURSERY_INDICES = {"nursery_indices": Layout("value", ["nursery", "age"])}


def until(fitted: AgeFit, tables: Tables, year: int, unseen: int = 0) -> Variant:
    """Each index loses `unseen` years more. Its rows stay, since settings may name its ages."""
    stock, config = stock_of(fitted.data, fitted.config), fitted.config
    peel = Peel(stock.catch_years[-1], stock.years[-1], year)
    fleets: dict[str, Any] = {}
    by_name = {name.casefold(): one for name, one in config.fleets.items()}
    for name, (first, last) in _spans(stock).items():
        end = peel.end(lead_of(last, peel.last)) - unseen
        if end < min(last, peel.new_horizon):
            first, _ = by_name.get(name.casefold(), FleetSettings()).years or (first, last)
            fleets |= changed(name, config.fleets, years=[min(first, end), end])
    changes = _same_ages(stock, fitted) | {"last_year": year, "fleets": fleets}
    cut = peel.cut(peel.cut(tables, BESIDE_THE_CATCH), NURSERY_INDICES, unseen)
    return Variant(changes, None if cut == tables else cut)


def leads(fitted: AgeFit) -> dict[tuple[str, str], int]:
    stock = stock_of(fitted.data, fitted.config)
    spans = _spans(stock)
    return {
        (one.source, one.label): lead_of(spans[one.fleet][1], stock.catch_years[-1])
        for one in stock.series
        if one.fleet
    }


def _spans(stock: Stock) -> dict[str, tuple[int, int]]:
    """The first and the last year in which each index is fitted."""
    years: dict[str, list[int]] = {}
    for one in stock.series:
        if one.fleet:
            fitted = one.seen if one.below is None else one.seen | one.below
            years.setdefault(one.fleet, []).extend(np.array(stock.years)[fitted].tolist())
    return {name: (min(own), max(own)) for name, own in years.items()}


def _same_ages(stock: Stock, fitted: AgeFit) -> dict[str, Any]:
    """Ages that were chosen from the data must not move when some data go."""
    ages: dict[str, Any] = {"fbar": [stock.fbar_ages[0], stock.fbar_ages[-1]]}
    if fitted.config.plus_group is None:
        ages["plus_group"] = stock.ages.last
    return ages if stock.grounds else ages | {"first_age": stock.ages.first}
