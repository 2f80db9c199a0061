"""What the yearly data call must know of a family, beyond its tables' keys."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from homewater.formats.problems import Findings
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Tables


@dataclass(frozen=True)
class DataCall:
    """A table with the key `year` runs by year, and its other keys but ages name its series."""

    # Columns that say whose a row is. A row with none of them goes by its table's name.
    owners: Sequence[str] = ()
    # Tables that list whatever happened, each with the column that dates a row.
    events: Mapping[str, str] = field(default_factory=dict)
    not_awaited: Collection[str] = ()  # tables without which a year is complete
    # For some of the tables, where the family's reader needs to see them all.
    read: Callable[[list[Sheet], Findings], Tables] | None = None
