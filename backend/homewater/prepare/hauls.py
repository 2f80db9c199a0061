"""What the two index tools share: catch rates from hauls or trips, and a yearly index from them."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field
from scipy.special import ndtri

from homewater.arrays import Array
from homewater.charts.figure import panel
from homewater.charts.traces import BLUE, points, whiskers
from homewater.formats.frame import Frame
from homewater.formats.problems import listed, refusal, year_spans
from homewater.formats.sheets import Sheet
from homewater.formats.tables import YEAR, Column
from homewater.prepare.tool import (
    MONTH,
    ColumnName,
    Prepared,
    Row,
    ToolSettings,
    drawn_from,
    only_frame,
    prepared,
)

RATE_NAMES = ("density", "cpue", "lpue", "catch rate")
CATCH_NAMES = ("catch", "landings", "weight")
EFFORT_NAMES = ("effort", "hours", "swept area")
AMOUNT = Column("amount", "", blank=True, at_least=0, at_most=1e15)
Z_90 = float(ndtri(0.95))


class HaulSettings(ToolSettings):
    name: ColumnName = Field(
        "Index", title="Name of the index", description="As a dataset will know it."
    )
    timing: Literal["july", "october", "season"] | None = Field(
        None, description="The biomass that it follows, for a dataset."
    )
    group: Literal["1+", "0"] = Field("1+", description="Its age group, for a dataset.")
    year: ColumnName = Field("year", title="Year column", description="The year, or the season.")
    response: ColumnName | None = Field(
        None,
        title="Catch column",
        description=(
            "Empty looks for density, cpue or lpue, and then for catch, landings or weight."
        ),
    )
    effort: ColumnName | None = Field(
        None,
        title="Effort column",
        description=(
            "Divides the catch. Empty looks for effort, hours or swept area, beside a catch."
        ),
    )
    first_month: int = Field(
        1,
        ge=1,
        le=12,
        description="7 turns calendar years and a `month` column into seasons that start in July.",
    )


class Series(BaseModel):
    """Ready for `POST /datasets/ID/indices`."""

    name: str
    timing: Literal["july", "october", "season"] | None = None
    group: Literal["1+", "0"] = "1+"
    values: dict[int, float] = Field(description="By season.", min_length=1, max_length=400)
    simulated: bool = False


class YearlyIndex(Prepared):
    index: Series


class Hauls(NamedTuple):
    frame: Frame
    years: Array
    rates: Array  # NaN where a cell is empty

    def complete(self, others: Sequence[Array], notes: list[str]) -> Array:
        """Which rows have a rate, and each of the other values."""
        usable = np.logical_and.reduce([np.isfinite(self.rates), *others])
        if not (self.rates[usable] > 0).any():
            raise refusal("has no complete row with a catch above 0", self.frame.place.file)
        if not usable.all():
            rows = self.frame.rows[~usable]
            notes.append(
                f"{len(rows):,} of {len(usable):,} rows have an empty cell or no effort, and are "
                f"left out: {listed(rows, 5)}. An empty catch is not taken as 0."
            )
        return np.asarray(usable)


def hauls_in(sheets: Sequence[Sheet], settings: HaulSettings, notes: list[str]) -> Hauls:
    names = [settings.response] if settings.response else [*RATE_NAMES, *CATCH_NAMES]
    frame = only_frame(sheets, [settings.year], names)
    response = frame.first_of(*names) or ""
    is_rate = any(name.replace(" ", "") in response.lower().replace("_", "") for name in RATE_NAMES)
    effort = settings.effort or (None if is_rate else frame.first_of(*EFFORT_NAMES))
    rates, years = frame.numbers(response, AMOUNT), frame.numbers(settings.year, YEAR).astype(int)
    if effort:
        spent = frame.numbers(effort, AMOUNT)
        rates /= np.where(spent > 1e-15, spent, np.nan)
    if settings.first_month > 1:
        years -= frame.numbers(MONTH.name, MONTH) < settings.first_month
    notes.append(f"The catch rate is {response}" + f" ÷ {effort}" * bool(effort) + ".")
    return Hauls(frame, years, rates)


def yearly_index(
    settings: HaulSettings,
    years: Array,
    values: Array,
    cvs: Array,
    extra: dict[str, Any],
    notes: list[str],
) -> YearlyIndex:
    """`extra` holds more columns. The intervals are lognormal; an unknown CV is NaN."""
    factor = np.exp(Z_90 * np.sqrt(np.log1p(cvs**2)))
    low, high = values / factor, values * factor
    columns = {"year": years, "value": values, "low": low, "high": high, "cv": cvs}
    columns |= {"relative": values / values[values > 0][0], **extra}
    rows: list[Row] = [
        {
            "index": settings.name,
            **{
                name: one[n].item() if np.isfinite(one[n]) else None
                for name, one in columns.items()
            },
            "timing": settings.timing,
            "group": settings.group,
        }
        for n in range(len(years))
    ]
    if (values == 0).any():
        notes.append(
            f"Nothing was caught in {year_spans(years[values == 0])}. The index is 0 "
            "there, with no "
            "interval, and the biomass model leaves it out."
        )
    estimates = points(years, values, settings.name, BLUE)
    estimates["marker"]["size"] = 7
    drawing = drawn_from(
        rows,
        "Estimates with 90% confidence intervals.",
        [panel(settings.name, [whiskers(estimates, low, high)], "Rate, file's units")],
    )
    series = Series(
        **settings.model_dump(include={"name", "timing", "group", "simulated"}),
        values=dict(zip(years.tolist(), values.tolist(), strict=True)),
    )
    return YearlyIndex(**prepared("Yearly index", settings, rows, notes, drawing), index=series)
