"""A run at a glance: the few numbers behind a stock's small pictures on the overview."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, Field

from homewater.arrays import Array
from homewater.formats.writer import versioned_json

GLANCE_FORMAT = 1

Tone = Literal["bad", "warn", "good", "plain"]


class Level(BaseModel):
    name: str
    value: float
    tone: Tone


class Trend(BaseModel):
    """A median with its 90% interval by year, against any reference points."""

    title: str
    unit: str
    years: list[int]
    q05: list[float]
    q50: list[float]
    q95: list[float]
    levels: list[Level]
    by_season: bool = Field(False, description="A year names the season that begins in it.")

    @classmethod
    def of(cls, title: str, unit: str, series: tuple[Array, Array], levels: list[Level]) -> "Trend":
        """From the years, and the five quantiles by (year, quantile)."""
        years, quantiles = series
        ends = {name: quantiles[:, n].tolist() for name, n in [("q05", 0), ("q50", 2), ("q95", 4)]}
        about = {"title": title, "unit": unit, "years": years.tolist(), "levels": levels}
        return cls.model_validate(about | ends)


class Bars(BaseModel):
    """A bar for each name, divided among the classes."""

    title: str
    classes: dict[str, Tone]
    rows: Mapping[str, list[float]] = Field(description="By name, a value for each class.")
    shares: bool = Field(False, description="Else the values are counts.")


class Advised(BaseModel):
    title: str
    text: str
    tonnes: float | None = Field(None, description="Where the advice is one catch.")


class Glance(BaseModel):
    format_version: int = GLANCE_FORMAT
    state: str = Field("", description="How the stock stands, in a few words.")
    tone: Tone = Field("plain", description="`plain` when there is nothing to judge it by.")
    trends: list[Trend] = []
    bars: list[Bars] = []
    advice: list[Advised] = []
    redrawn: bool = Field(
        False,
        description=(
            "An earlier release published the run in other words. `advice` holds those, and the "
            "rest is as this release works it out."
        ),
    )

    @classmethod
    def from_json(cls, content: bytes) -> "Glance":
        return cls.model_validate(versioned_json(content, GLANCE_FORMAT, "The overview of the run"))
