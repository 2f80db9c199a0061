"""Length frequencies as bins, from counts by class or from one row for each animal."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from homewater.arrays import Array
from homewater.formats.frame import Frame
from homewater.formats.problems import refusal
from homewater.formats.sheets import Sheet
from homewater.formats.tables import YEAR, Column
from homewater.prepare.tool import MONTH, ColumnName, ToolSettings, only_frame

LENGTH = Column("length", "", at_least=0, at_most=1e6)
COUNT = Column("count", "", at_least=0, at_most=1e12)
COUNT_NAMES = ("count", "counts", "freq", "frequency", "number", "numbers", "n")
MOST_SAMPLES, MOST_BINS = 120, 500


class LengthSettings(ToolSettings):
    length: ColumnName = Field("length", title="Length column", description="In any unit.")
    count: ColumnName | None = Field(
        None,
        title="Count column",
        description="Empty looks for count, freq or number. With none, each row is one animal.",
    )
    edges: Literal["lower", "middle", "upper"] | None = Field(
        None,
        description=(
            "The point of its class that a length gives. Empty takes upper if the last is inf, and "
            "otherwise lower, as for lengths measured to the unit below."
        ),
    )
    bin_width: float | None = Field(
        None, ge=1e-6, le=1e6, description="Empty takes the smallest step between the lengths."
    )


class Sample(NamedTuple):
    year: int | None
    month: int | None
    cuts: Array  # between the bins; the first and the last bin are open
    counts: Array

    @property
    def name(self) -> str:
        parts = [str(self.year)] * bool(self.year) + [f"month {self.month}"] * bool(self.month)
        return ", ".join(parts) or "The sample"


def samples_in(sheets: Sequence[Sheet], settings: LengthSettings, notes: list[str]) -> list[Sample]:
    frame = only_frame(sheets, [settings.length])
    lengths = frame.edges(settings.length, LENGTH)
    is_open, counted = np.isinf(lengths), settings.count or frame.first_of(*COUNT_NAMES)
    counts = frame.numbers(counted, COUNT) if counted else np.ones(len(lengths))
    edges = settings.edges or ("upper" if is_open.any() else "lower")
    if is_open.any() and edges != "upper":
        raise frame.refusal(int(is_open.argmax()), settings.length, "only an upper edge can be inf")
    distinct = np.unique(lengths[~is_open])
    if len(distinct) < 3:
        raise refusal("has fewer than 3 different lengths", frame.place.file)
    step = float(f"{np.diff(distinct).min():.6g}")
    width = settings.bin_width or step
    steps = (distinct - distinct[0]) / step
    if not np.allclose(steps, steps.round(), atol=1e-3) and counted:
        message = "the classes are not all of one width; give classes of one width"
        raise refusal(message, frame.place.file, settings.length)
    if not np.isclose(width / step, max(1, round(width / step)), atol=1e-3) and counted:
        raise refusal(f"expected a multiple of the classes' width, {step:g}", column="bin_width")
    if (distinct[-1] - distinct[0]) / width > MOST_BINS:
        message = f"a width of {width:g} would give over {MOST_BINS} bins; set a larger one"
        raise refusal(message, column="bin_width")
    lower = lengths - step * {"lower": 0, "middle": 0.5, "upper": 1}[edges]
    notes.append(
        f"{f'Counts are from the column {counted}' if counted else 'Each row is one animal'}. "
        f"Each length is taken as the {edges} {'point' if edges == 'middle' else 'edge'} of a "
        f"class {step:g} wide."
    )
    if counted and (absent := round(steps[-1]) + 1 - len(distinct)):
        notes.append(
            f"{absent} classes between the first and the last have no row, and count as 0."
        )
    if (counts % 1).any():
        notes.append(
            "Some counts are not whole. If they were raised, the test of fit is too strict."
        )
    if not counted and len(distinct) == len(lengths) and np.allclose(steps, np.arange(len(steps))):
        message = "each length occurs once, as in a table of classes; name the column of its counts"
        raise refusal(message, frame.place.file, "count")
    keys, which = np.unique(
        np.column_stack([_optional(frame, one) for one in (YEAR, MONTH)]),
        axis=0,
        return_inverse=True,
    )
    if len(keys) > MOST_SAMPLES:
        raise refusal(f"has {len(keys)} samples; the limit is {MOST_SAMPLES}", frame.place.file)
    return [
        Sample(int(year) or None, int(month) or None, *_binned(lower[own], counts[own], width))
        for n, (year, month) in enumerate(keys)
        for own in [which.ravel() == n]
    ]


def _optional(frame: Frame, column: Column) -> Array:
    found = frame.first_of(column.name)
    return frame.numbers(column.name, column) if found else np.zeros(len(frame.rows))


def _binned(lower: Array, counts: Array, width: float) -> tuple[Array, Array]:
    """With an empty bin beyond each end, unless the table itself has open ends."""
    closed = np.isfinite(lower)
    first = lower[closed].min() if closed.any() else 0
    bins = np.floor((lower[closed] - first) / width + 1e-3).astype(int)
    inner = np.bincount(bins, counts[closed])
    cuts = first + width * np.arange(len(inner) + 1)
    if closed.all():
        return cuts, np.r_[0, inner, 0]
    return cuts[1:], np.r_[inner, counts[~closed].sum()]
