"""The answers. A list of numbers runs over the answer's `years` unless it says otherwise."""

from typing import Literal

from pydantic import BaseModel, Field

from homewater.charts.figure import Marks
from homewater.families.salmon.advice.requests import Assumptions


class Goal(BaseModel):
    unit: str = Field(description="A conservation limit, or a complex when `simultaneous`.")
    complex: str
    simultaneous: bool
    objective: Literal["eggs", "2sw"] | None
    threshold: float | None


class Attainment(Goal):
    probability: list[float]
    mc_error: list[float] = Field(description="The Monte Carlo standard error.")


class Removal(BaseModel):
    quota: str
    option_t: list[float]
    removed_t: list[float] = Field(description="The option divided by its share.")
    fish: list[float]


class Cut(BaseModel):
    """A catch that was more than the fish present, and was cut to them."""

    fishery: str
    share_of_draws: list[float] = Field(description="In which any unit's catch was cut.")
    by_unit: dict[str, list[float]] = Field(description="The same, for each unit that was cut.")
    share_of_catch: list[float] = Field(description="The mean share that could not be taken.")


class Forecast(BaseModel):
    unit: str
    eggs: list[list[float]] = Field(
        description="For each year, the 5, 25, 50, 75 and 95% quantiles."
    )
    spawners_2sw: list[list[float]]


class Projection(Marks):
    years: list[int]
    draws: int
    removals: list[Removal]
    attainment: list[Attainment]
    cuts: list[Cut]
    forecasts: list[Forecast]


class GridRow(Goal):
    probability: list[list[list[float]]] = Field(
        description="By Greenland option, Faroes option and year."
    )


class Grid(Marks):
    years: list[int]
    draws: int
    max_mc_error: float
    greenland_t: list[float]
    greenland_removed_t: list[float]
    faroes_t: list[float]
    faroes_removed_t: list[float]
    attainment: list[GridRow]


class Allowance(BaseModel):
    outcome: Literal["limited", "no option", "unlimited", "no limits"] = Field(
        description="`unlimited` means that the rule holds at the largest option searched."
    )
    option_t: float | None
    removed_t: float | None


class ComplexAllowance(Allowance):
    complex: str
    probability_without_catch: float | None = Field(description="The lowest over the rule's years.")


class LargestQuota(Allowance):
    quota: str
    years: list[int] = Field(description="The years in which the rule must hold.")
    sentence: str
    complexes: list[ComplexAllowance]


class LargestQuotas(Marks):
    quotas: list[LargestQuota]


class Resolved(Marks):
    """The assumptions with every default written out."""

    years: list[int]
    quotas: dict[str, list[str]] = Field(description="The fisheries under each quota.")
    caught: dict[str, list[str]] = Field(description="The complexes that each quota catches.")
    limits: list[str]
    assumptions: Assumptions
