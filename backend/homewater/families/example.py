"""A bundled example: simulated tables, and the truth from which they were drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from homewater.arrays import Array
from homewater.formats.tables import STOCK, Rows, Tables
from homewater.inference.posterior import TOTAL

README = """\
These data are SIMULATED. They are not estimates of any real stock.

truth.csv holds the values from which the observations were drawn; it is not read as input.
"""

TruthRow = tuple[str, str, int | None, float]  # quantity, unit, year and value


@dataclass(frozen=True)
class Example:
    tables: Tables
    truth: Sequence[TruthRow]
    config_toml: str
    readme: str = README


def simulated_stock(title: str) -> Rows:
    """The table that names an example, and marks every result of it as simulated."""
    return {STOCK.name: [{"title": title, "simulated": "yes"}]}


def yearly_truth(series: Mapping[str, Array], first_year: int) -> list[TruthRow]:
    """Of the whole stock, from each quantity's values by year."""
    return [
        (quantity, TOTAL, year, float(value))
        for quantity, values in series.items()
        for year, value in enumerate(values, first_year)
    ]
