"""The answers. A list of numbers runs over the answer's `years` unless it says otherwise."""

from typing import Literal

from pydantic import BaseModel, Field

from homewater.charts.figure import Marks
from homewater.families.salmon.advice.requests import Abundance, Assumptions, Level
from homewater.families.salmon.config.goals import Hold, Measure, Stage

ON_RETURNS = "On returns, before any homewater catch."
QUANTILES = "For each year, the 5, 25, 50, 75 and 95% quantiles."


class Goal(BaseModel):
    unit: str = Field(description="A conservation limit, or a complex when `simultaneous`.")
    complex: str
    simultaneous: bool
    objective: Literal["eggs", "2sw"] | None
    threshold: float | None


class Attainment(Goal):
    probability: list[float] = Field(description="On spawners, after homewater catches.")
    mc_error: list[float] = Field(description="The Monte Carlo standard error.")
    probability_on_returns: list[float] = Field(description=ON_RETURNS)
    mc_error_on_returns: list[float]


class GoalTerms(BaseModel):
    name: str
    kind: Literal["limit", "complex", "own"]
    complex: str | None = Field(description="Empty when it pools several.")
    members: list[str]
    measure: Measure
    stage: Stage
    threshold: float | None
    from_limits: bool = Field(description="Whether the threshold is the sum of its limits.")


class RuleTerms(BaseModel):
    quota: str
    source: Literal["ICES", "default", "limits", "own"]
    probability: float
    hold: Hold
    stage: Stage | None = Field(description="Empty when each goal is judged at its own.")
    goals: list[GoalTerms]
    description: str


class Chance(BaseModel):
    goal: str = Field(description="`all` is the rule as a whole: its lowest group of goals.")
    judged: bool = Field(description="False for a goal that is shown for information.")
    probability: list[float] = Field(description="At the stage at which it is judged.")
    probability_on_returns: list[float] = Field(description=ON_RETURNS)
    probability_on_spawners: list[float]


class OptionOutcome(BaseModel):
    option_t: float
    removed_t: float
    supplied: list[bool] = Field(description="Whether there are fish enough for the catch.")
    meets: list[bool] = Field(description="Whether it is supplied, and meets the rule.")
    chances: list[Chance]


class RuleOutcome(RuleTerms):
    """Its lists run over its own `seasons`."""

    seasons: list[int] = Field(description="The years of the catch.")
    years: list[int] = Field(description="For each season, the year in which its goals are judged.")
    options: list[OptionOutcome]


class RuleOptions(RuleOutcome):
    sentence: str
    other_catches: str = Field(description="A sentence on what else is caught at sea.")


class Noted(Marks):
    notes: list[str] = Field(description="What a reader must know of the assumptions.")


class Rules(Noted):
    draws: int
    rules: list[RuleOptions]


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
    eggs: list[list[float]] = Field(description=QUANTILES)
    spawners_2sw: list[list[float]]


class Projection(Noted):
    years: list[int]
    draws: int
    removals: list[Removal]
    attainment: list[Attainment]
    rules: list[RuleOutcome]
    cuts: list[Cut]
    forecasts: list[Forecast]


class GridRow(Goal):
    probability: list[list[list[float]]] = Field(
        description="On spawners, by Greenland option, Faroes option and year."
    )
    probability_on_returns: list[list[list[float]]] = Field(description=ON_RETURNS)


class Grid(Noted):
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
    limited_by: Literal["rule", "fish"] | None = Field(
        description="`fish` when a larger option would be more than the fish present."
    )


class ComplexAllowance(Allowance):
    complex: str
    probability_without_catch: float | None = Field(description="The lowest over the rule's years.")


class LargestQuota(Allowance):
    quota: str
    years: list[int] = Field(description="The years in which the rule must hold.")
    sentence: str
    rule: RuleTerms
    complexes: list[ComplexAllowance]


class LargestQuotas(Noted):
    quotas: list[LargestQuota]


class Resolved(Marks):
    """The assumptions with every default written out."""

    years: list[int]
    quotas: dict[str, list[str]] = Field(description="The fisheries under each quota.")
    caught: dict[str, list[str]] = Field(description="The complexes that each quota catches.")
    limits: list[str]
    assumptions: Assumptions
    goals: list[GoalTerms]
    rules: list[RuleTerms]
    members: list[str] = Field(description="The complexes, limits and units that a goal may pool.")
    survival: str = Field(description="What is assumed of post-smolt survival.")
    survival_notes: list[str] = Field(description="Any cautions that go with that.")
    covariates: list[str] = Field(description="Each that has an effect, with its complex.")


class GoalStatus(BaseModel):
    """With no threshold, it has no probability and no status."""

    goal: GoalTerms
    stage: Stage
    q05: list[float]
    q50: list[float]
    q95: list[float]
    probability: list[float] | None = Field(description="Of being at or above the threshold.")
    status: list[Literal["full", "at risk", "suffering"]] | None
    observed: list[bool] = Field(description="False where the model filled a gap in the returns.")


class Status(Marks):
    years: list[int]
    interval: float
    goals: list[GoalStatus]
    cautions: list[str] = Field(description="Reasons to doubt the fit.")


class Series(BaseModel):
    level: Level
    name: str
    quantity: Abundance
    quantiles: list[list[float]] = Field(description=QUANTILES)


class Forecasts(Noted):
    years: list[int]
    series: list[Series]


class Origin(BaseModel):
    """Its lists run over the answer's `seasons`. A share has its 5, 50 and 95% quantiles."""

    quota: str
    level: Level
    name: str
    complex: str
    fish: list[float] = Field(description="The mean number that is removed.")
    share_of_returns: list[list[float]] = Field(
        description="The returns that are lost, over those with no catch under any quota."
    )
    share_of_2sw_returns: list[list[float]]


class Origins(Noted):
    seasons: list[int]
    origins: list[Origin]


class HomewaterRow(Goal):
    recent_catch: float = Field(description="Fish a year, over the last five years.")
    probability: list[float] = Field(description="On spawners, with the catch that was assumed.")
    by_rate: list[list[float]] = Field(description="The same, by harvest rate and year.")


class HomewaterOptions(Noted):
    years: list[int]
    harvest_rates: list[float]
    attainment: list[HomewaterRow]
