"""The answers. A list of five numbers is the 5, 25, 50, 75 and 95% quantiles."""

from typing import Literal

from pydantic import BaseModel, Field

from homewater.charts.figure import Figure, Marks
from homewater.families.age.results.limits import Basis


class ReferencePoint(BaseModel):
    key: str
    name: str
    value: float = Field(description="For an estimate with an interval, its median.")
    interval: list[float] | None = Field(None, description="90%, for an estimate.")
    basis: Basis
    method: str
    printed: str = Field(description="The value and any interval, rounded as ICES does.")


class YearStatus(BaseModel):
    year: int
    f_over_fmsy: list[float] | None
    p_f_above_fmsy: float | None
    ssb_over_ssbmsy: list[float]
    p_ssb_below_ssbmsy: float
    p_below_btrigger: float
    p_below_blim: float


class Status(Marks):
    reference_points: list[ReferencePoint]
    method: list[str] = Field(description="What the estimates assume, in sentences.")
    clear_maximum: bool = Field(description="Whether the yield curve has one.")
    cautions: list[str]
    years: list[YearStatus]


class YearAhead(BaseModel):
    year: int
    catch: list[float] | None
    fbar: list[float] | None
    ssb: list[float]
    recruitment: list[float]
    p_below_blim: float


class Option(BaseModel):
    """One catch in the advice year, and its consequences. Amounts are medians, in tonnes."""

    scenario: str
    reached: bool = Field(description="When false, the numbers are the nearest that is possible.")
    note: str
    catch: float
    landings: float | None = Field(description="null when the data have no discards.")
    discards: float | None
    fbar: float
    ssb_advice_year: float = Field(description="Lower with more catch, if fish spawn after some.")
    ssb_next: float
    ssb_change: float | None = Field(description="Percent, from ssb_advice_year.")
    catch_change: float | None = Field(description="Percent, from the previous TAC.")
    p_below_blim: float = Field(description="Of SSB in the year after the advice year.")
    p_f_above_fmsy: float
    p_catch_short: float = Field(description="That the stock cannot give the whole catch.")
    printed: dict[str, str] = Field(description="The numbers above, rounded as ICES does.")
    years: list[YearAhead] = Field(
        description="From the interim year to the one after the last catch."
    )
    earlier_years: list[YearAhead] = Field(description="Any between the last catch and those.")


class Ahead(Marks):
    interim_year: int
    advice_year: int
    draws: int


class CatchProjection(Ahead):
    option: Option


class Assumed(BaseModel):
    name: str
    value: str
    note: str

    def in_words(self) -> str:
        return f"{self.name}: {self.value}. {self.note}."


class ScenarioTable(Ahead):
    spawns_after_fishing: bool = Field(description="Whether ssb_advice_year differs by row.")
    options: list[Option]
    assumptions: list[Assumed]
    cautions: list[str]
    csv: str
    csv_name: str = Field(description="For downloads.")


class AreaStatus(BaseModel):
    """In the last year with a catch."""

    area: str
    ssb: list[float]
    fbar: list[float]
    f_msy: list[float]
    ssb_msy: list[float]
    msy: list[float]
    f_over_fmsy: list[float]
    ssb_over_ssbmsy: list[float]
    p_f_above_fmsy: float
    p_ssb_below_ssbmsy: float


class AreaOutcome(BaseModel):
    """Medians, in tonnes."""

    area: str
    catch: float
    fbar: float
    ssb_next: float
    ssb_change: float | None = Field(description="Percent, from the advice year.")
    ssb_end: float = Field(description="After the last year of fishing.")
    p_f_above_fmsy: float
    p_ssb_below_ssbmsy: float = Field(description="In the year after the advice year.")
    p_catch_short: float = Field(description="That the area cannot give the whole catch.")
    printed: dict[str, str] = Field(description="The amounts above, rounded as ICES does.")


class AreaOption(BaseModel):
    scenario: str
    areas: list[AreaOutcome]
    catch: float = Field(description="Of all areas.")
    ssb_next: float = Field(description="The median for the whole stock.")
    p_below_blim: float = Field(description="Of the whole stock.")


class AreaOptions(Ahead):
    year: int = Field(description="Of the status.")
    method: str = Field(description="How the areas' F_MSY was found.")
    status: list[AreaStatus]
    options: list[AreaOption] = Field(description="The last is the one that was asked for, if any.")
    cautions: list[str]
    csv: str
    csv_name: str


class Change(BaseModel):
    fishing: Literal["recent F", "F_MSY"]
    area: str
    quantity: Literal["yield", "ssb"]
    before: list[float]
    after: list[float]
    percent: list[float] = Field(description="The change, draw by draw.")


class HabitatEffect(Marks):
    changes: list[Change] = Field(description="In the long run.")
    figure: Figure
