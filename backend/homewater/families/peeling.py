"""Data as they stood some years ago: every series that is still running loses the same years."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from homewater.families.scrutiny import edited
from homewater.formats.tables import Record, Tables

MOST_LAG = 1  # years behind the catch; a series that ends earlier has been discontinued


def lead_of(end: int, last: int) -> int:
    """The years by which a series that ends in `end` runs ahead of the catch, in every peel."""
    return end - last if end >= last - MOST_LAG else 0


class Layout(NamedTuple):
    """Of a table with a column `year`."""

    value: str
    series: Sequence[str] = ()  # the columns that tell its series apart

    def of(self, row: Record) -> Hashable:
        return tuple(str(row[column]).casefold() for column in self.series)


class Peel(NamedTuple):
    last: int  # the run's last year with a catch
    horizon: int  # the last year of its model, which is later if an index is
    year: int  # what `last` becomes

    def end(self, lead: int) -> int:
        return self.year + lead

    @property
    def new_horizon(self) -> int:
        return self.horizon - self.last + self.year

    def leads(self, rows: Sequence[Record], layout: Layout) -> dict[Hashable, int]:
        given = [r for r in rows if r[layout.value] is not None and r["year"] is not None]
        given = sorted((r for r in given if r["year"] <= self.horizon), key=lambda r: r["year"])
        return {layout.of(row): lead_of(row["year"], self.last) for row in given}

    def hides(self, row: Record, lead: int) -> bool:
        """Rows beyond the model are left: it never reads them, and settings may name them."""
        return bool(self.end(lead) < (row["year"] or 0) <= self.new_horizon)

    def cut(self, tables: Tables, layouts: Mapping[str, Layout], more: int = 0) -> Tables:
        """Each series of those tables, with `more` years off than the peel takes."""
        for name, layout in layouts.items():
            tables = self._cut(tables, name, layout, more)
        return tables

    def _cut(self, tables: Tables, name: str, layout: Layout, more: int) -> Tables:
        leads = self.leads(tables.get(name, []), layout)
        return edited(
            tables,
            [name],
            lambda r: None if self.hides(r, leads.get(layout.of(r), 0) - more) else {},
        )
