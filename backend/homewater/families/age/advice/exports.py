"""A fitted stock in the files from which other tools carry on: Lowestoft, and FLR's long table."""

import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.fitted_stock import PARTS, oldest_caught, slots_of
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.counting import before_counting
from homewater.formats.files import File, zipped
from homewater.formats.lowestoft import writer
from homewater.formats.writer import csv_text

# The order of the first eight is that of a Lowestoft index. 27 and 28 are FLR's own codes.
LOWESTOFT = {
    "landings": ("laton.dat", 1, "Landings in tonnes"),
    "landings.n": ("ln.dat", 2, "Landings in thousands"),
    "landings.wt": ("lw.dat", 3, "Weights in the landings in kg"),
    "stock.wt": ("sw.dat", 4, "Weights in the stock in kg"),
    "m": ("nm.dat", 5, "Natural mortality"),
    "mat": ("mo.dat", 6, "Maturity"),
    "harvest.spwn": ("pf.dat", 7, "Share of F before spawning"),
    "m.spwn": ("pm.dat", 8, "Share of M before spawning"),
    "discards.n": ("dn.dat", 22, "Discards in thousands"),
    "discards.wt": ("dw.dat", 23, "Weights in the discards in kg"),
    "catch.n": ("cn.dat", 25, "Catch in thousands"),
    "catch.wt": ("cw.dat", 26, "Weights in the catch in kg"),
    "harvest": ("harvest.dat", 27, "Median F"),
    "stock.n": ("stock_n.dat", 28, "Median stock in thousands"),
}
UNITS = {
    **{
        name + ending: unit
        for name in (*PARTS, "stock")
        for ending, unit in [("", "t"), (".n", "1000"), (".wt", "kg")]
    },
    **{"m": "m", "mat": "", "harvest": "f", "harvest.spwn": "", "m.spwn": ""},
}
FLR_HEADER = ["slot", "age", "year", "unit", "season", "area", "iter", "data", "units"]
FLEET_HEADER = ["fleet", "measures", "first_age", "last_age", "plus_group"]


def flr_table(advisor: Advisor) -> bytes:
    stock, slots = advisor.stock, slots_of(advisor.fitted, advisor.stock)
    note = list(filter(None, [advisor.fitted.marks.caveat()]))
    rows = (
        [slot, age, year, "unique", "all", "unique", 1, float(value), unit, *note]
        for slot, unit in UNITS.items()
        for ages in [stock.ages.all if slots[slot].ndim == 2 else ["all"]]
        for year, values in zip(stock.years, slots[slot].reshape(-1, len(ages)), strict=True)
        for age, value in zip(ages, values, strict=True)
    )
    return csv_text(FLR_HEADER + ["note"] * len(note), rows, digits=9).encode()


def lowestoft_files(advisor: Advisor) -> bytes:
    """Its tables end with the catch, since other tools expect the same years in each."""
    stock, slots = advisor.stock, slots_of(advisor.fitted, advisor.stock)
    years, note = stock.catch_years, list(filter(None, [advisor.fitted.marks.caveat()]))

    def title(about: str) -> str:
        return f"{about} from Homewater" + "".join(f" ({one})" for one in note)

    texts = {
        name: writer.table_text(
            title(about), code, years, stock.ages.all, slots[slot][: len(years)]
        )
        for slot, (name, code, about) in LOWESTOFT.items()
    }
    texts["index.txt"] = writer.index_text(title("A fitted stock"), list(texts))
    if indices := list(_indices(stock)):
        texts["survey.dat"] = writer.tuning_text(title("Indices"), [one for one, _ in indices])
        rows = [[one.name, *about, *note] for one, about in indices]
        texts["fleets.csv"] = csv_text(FLEET_HEADER + ["note"] * len(note), rows)
    settings = "".join(f"{key} = {json.dumps(value)}\n" for key, value in _settings(advisor))
    texts["config.toml"] = f"# {title('The ages of the model')}\n{settings}"
    return zipped(File(name, text.encode()) for name, text in texts.items())


def _indices(stock: Stock) -> Iterator[tuple[writer.Index, list[Any]]]:
    """Those of the whole stock, each with the cells of `fleets` that a tuning file cannot hold."""
    whole = (one for one in stock.series if one.fleet and not one.area)
    for fleet, group in groupby(whole, lambda one: one.fleet or ""):
        series = list(group)
        spans = [stock.ages.first + np.flatnonzero(one.weights.any(axis=0)) for one in series]
        ages = range(spans[0][0], spans[-1][0] + 1)
        values = np.full((len(stock.years), len(ages)), np.nan)
        values[:, [span[0] - ages[0] for span in spans]] = np.array([s.values for s in series]).T
        first, last = np.flatnonzero(~np.isnan(values).all(axis=1))[[0, -1]]
        kept, is_pooled = slice(first, last + 1), series[0].age is None
        about: list[Any] = [None, None, None, "yes" if len(spans[-1]) > 1 else None]
        if is_pooled:
            about = [series[0].label, spans[0][0], spans[0][-1], None]
        name, timing = writer.fleet_name(fleet), series[0].timing
        if timing is None:  # a tuning file has one time for F and M
            timing = float(np.mean(before_counting(stock.biology, series[0])))
        index = writer.Index(
            name, stock.years[kept], None if is_pooled else ages, timing, values[kept]
        )
        yield index, about


def _settings(advisor: Advisor) -> Iterator[tuple[str, Any]]:
    stock = advisor.stock
    yield "plus_group", stock.ages.plus_group and stock.ages.last
    yield "fbar", [int(stock.fbar_ages[0]), int(stock.fbar_ages[-1])]
    oldest = stock.config.pool_catches_from or oldest_caught(advisor.fitted, stock)
    if oldest < stock.ages.last:
        yield "pool_catches_from", oldest
    if advisor.fitted.marks.simulated:
        yield "simulated", True
