"""What every tool takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BaseModel, Field

from homewater.charts.figure import Drawing, Figure, Marks, Panel
from homewater.formats.frame import Frame, frames_with
from homewater.formats.problems import InputError, Place, Problem, listed, quoted, refusal
from homewater.formats.reader import HEADER_SEARCH_ROWS
from homewater.formats.sheets import Sheet
from homewater.formats.tables import Column
from homewater.formats.writer import csv_text
from homewater.inference.settings import Settings

Row = dict[str, str | int | float | None]
ColumnName = Annotated[str, Field(min_length=1, max_length=120)]
MONTH = Column("month", "", "integer", at_least=1, at_most=12)


class ToolSettings(Settings):
    simulated: bool = Field(False, description="Mark the result as coming from simulated data.")


class Prepared(BaseModel):
    simulated: bool
    notes: list[str] = Field(description="What was assumed, and what to check.")
    rows: list[Row] = Field(description="The result as a table.")
    csv: str = Field(description="The same table.")
    figure: Figure


Chosen = TypeVar("Chosen", bound=ToolSettings)


@dataclass(frozen=True)
class Tool(Generic[Chosen]):
    name: str
    title: str
    about: str
    files: str  # a sentence on what to give; empty when it takes none
    settings_type: type[Chosen]
    result_type: type[Prepared]
    run: Callable[[Sequence[Sheet], Chosen], Prepared]


def prepared(
    name: str, settings: ToolSettings, rows: list[Row], notes: list[str], drawing: Drawing
) -> dict[str, Any]:
    """The fields of `Prepared`."""
    note = {"note": "simulated"} if settings.simulated else {}
    csv = csv_text([*rows[0], *note], [[*row.values(), *note.values()] for row in rows], digits=8)
    marks = Marks(simulated=settings.simulated)
    figure = drawing.finished(name.lower().replace(" ", "-"), name, marks)
    return {
        "simulated": marks.simulated,
        "notes": notes,
        "rows": rows,
        "csv": csv,
        "figure": figure,
    }


def drawn_from(rows: list[Row], caption: str, panels: Sequence[Panel]) -> Drawing:
    return Drawing(caption, panels, list(rows[0]), [list(row.values()) for row in rows])


def only_frame(sheets: Sequence[Sheet], *needed: Sequence[str]) -> Frame:
    """The one table that has a name from each of the lists."""
    frames = frames_with(sheets, *needed)
    wanted = " and ".join(f"({' or '.join(one)})" if one[1:] else one[0] for one in needed)
    if len(frames) > 1:
        sources = listed(one.sheet.source for one in frames)
        raise refusal(f"Several tables have the columns {wanted}: {sources}. Give one.")
    if not frames:
        raise InputError(_lacking(sheet, wanted) for sheet in sheets)
    return frames[0]


def _lacking(sheet: Sheet, wanted: str) -> Problem:
    if not sheet.rows:
        return Problem(Place(sheet.source), "is empty")
    row, header = max(sheet.rows[:HEADER_SEARCH_ROWS], key=lambda one: len(one[1]))
    found = listed((quoted(cell) for cell in header if cell != ""), 20)
    return Problem(
        Place(sheet.source, row),
        f"expected the columns {wanted}; found {found}. A setting can name another column",
    )
