"""What may be asked of a fit."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from homewater.families.age.advice.rule_limits import Plan
from homewater.families.age.config.fit import Official
from homewater.families.age.config.long_run import LongRunNoise, StockRecruit
from homewater.families.age.results.posterior_state import KEPT_YEARS
from homewater.inference.settings import Settings
from homewater.inference.typed_settings import ONE_OR_MORE, PAIRS, Amounts, Year, YearSpan

MOST_F = 3.0  # a catch that would need more is not taken in full
MOST_OPTIONS = 20

Catch = Annotated[float, Field(ge=0, le=1e9)]
MeanF = Annotated[float, Field(ge=0, le=MOST_F)]
Habitat = Annotated[
    dict[str, Annotated[float, Field(ge=0, le=10)]], Field(max_length=50), PAIRS[0], PAIRS[1]
]
Recruits = Annotated[
    dict[Year, Annotated[float, Field(gt=0, le=1e12)]], Field(max_length=50), PAIRS[0]
]
Change = Annotated[float, Field(ge=-100, le=1000)]


class Assumptions(Settings):
    advice_year: Year | None = Field(
        None,
        description=(
            "Empty takes the second year after the last catch. If the last catch is preliminary, "
            "give the year after it."
        ),
    )
    years: int = Field(
        1,
        ge=1,
        le=20,
        title="Years of fishing",
        description="How long to go on with the option, from the advice year.",
    )
    interim_f: MeanF | None = Field(
        None,
        title="F in the interim year",
        description="Mean F in the year before the advice year. Empty takes the last year's.",
    )
    interim_catch: Catch | None = Field(None, description="Tonnes in that year, in place of an F.")
    previous_tac: Annotated[float, Field(gt=0, le=1e9)] | None = Field(
        None,
        title="Previous TAC",
        description="Tonnes that changes are measured from. Empty takes the interim catch.",
    )
    average_years: int = Field(
        3,
        ge=1,
        le=KEPT_YEARS,
        title="Years to average",
        description="Biology and selectivity are the mean of this many last years of the catch.",
    )
    weight_years: int | None = Field(
        None,
        ge=1,
        le=300,
        title="Years for weights",
        description="In place of the years to average, for weights and the share that is landed.",
    )
    selectivity_years: int | None = Field(
        None,
        ge=1,
        le=KEPT_YEARS,
        title="Years for selectivity",
        description="In place of the years to average, for how F is spread over ages and areas.",
    )
    recent_recruitment_years: int | None = Field(
        None,
        ge=1,
        le=300,
        description=(
            "Draw recruits from this many last years of the catch. Empty follows the "
            "stock-recruit curve."
        ),
    )
    geometric_mean_years: YearSpan | None = Field(
        None,
        title="Years of a geometric mean",
        description="Median recruitment is the geometric mean of the estimates for these years.",
    )
    geometric_mean_from: Year | None = Field(
        None,
        title="Use that mean from",
        description="It replaces the estimates from this year on. Empty keeps every estimate.",
    )
    recruits: Recruits | None = Field(
        None,
        title="Recruits by year",
        description=(
            "Thousands at the first age, as `2025 = 22993253; 2026 = 2e7`. Each replaces the "
            "median of its year, estimated or not."
        ),
    )
    habitat: Habitat | None = Field(
        None,
        description="Factors on the surface of nurseries from the interim year, as `Seine = 1.4`.",
    )
    use_official: bool = Field(
        True,
        title="Use official reference points",
        description="Off uses the estimates, whatever was entered.",
    )
    reference_points: Official = Field(Official(), title="Official reference points")
    msy_years: int | None = Field(
        None,
        ge=1,
        le=KEPT_YEARS,
        title="Years for MSY",
        description="Of biology and selectivity in the reference points. Empty takes the fit's.",
    )
    msy_yield: Literal["catch", "landings"] | None = Field(
        None, title="Yield for MSY", description="What F_MSY maximises. Empty takes the fit's."
    )
    stock_recruit: StockRecruit = Field(StockRecruit(), title="Recruitment in the advice")
    long_run: LongRunNoise = Field(LongRunNoise(), title="Noise in the long run")

    @model_validator(mode="after")
    def _one_interim(self) -> "Assumptions":
        if self.interim_f is not None and self.interim_catch is not None:
            raise ValueError("give interim_f or interim_catch, and not both")
        if self.habitat and self.recent_recruitment_years:
            raise ValueError("habitat has no effect on recruits that are drawn from recent years")
        if self.geometric_mean_years and self.recent_recruitment_years:
            raise ValueError("give geometric_mean_years or recent_recruitment_years, and not both")
        if self.geometric_mean_years and self.habitat:
            raise ValueError("habitat has no effect on recruits that follow a geometric mean")
        if self.geometric_mean_from and not self.geometric_mean_years:
            raise ValueError("geometric_mean_from needs geometric_mean_years")
        return self

    def assumptions(self) -> "Assumptions":
        return Assumptions(**{name: getattr(self, name) for name in Assumptions.model_fields})


DEFAULTS = Assumptions()


class Scenario(Assumptions):
    catch: Catch | None = Field(
        None, description="Tonnes in the advice year. With no option, the MSY rule is used."
    )
    fbar: MeanF | None = Field(None, title="Mean F", description="In place of a catch.")
    tac_change: Change | None = Field(
        None, title="Change in TAC", description="Percent, in place of a catch."
    )
    plan: Plan = Field(Plan(), title="Management plan")

    @model_validator(mode="after")
    def _one_option(self) -> "Scenario":
        options = (self.catch, self.fbar, self.tac_change, self.plan.f_target)
        if sum(option is not None for option in options) > 1:
            raise ValueError("give only one of catch, fbar, tac_change and plan")
        return self


class AreaRequest(Assumptions):
    catch: Amounts | None = Field(
        None, description="Tonnes in the advice year, by area. Any other area keeps its current F."
    )
    fbar: Annotated[dict[str, MeanF], Field(max_length=50)] | None = Field(
        None, description="Mean F by area, in place of a catch."
    )


class HabitatRequest(Settings):
    habitat: Habitat = Field(
        {}, description="Factors on the surface of nurseries: 0 loses one, and 1.5 adds half."
    )


class TableRequest(Assumptions):
    catch: Annotated[list[Catch], ONE_OR_MORE] = Field(
        [], max_length=MOST_OPTIONS, description="Tonnes, each for a row."
    )
    fbar: Annotated[list[MeanF], ONE_OR_MORE] = Field(
        [], max_length=MOST_OPTIONS, description="Mean Fs, each for a row."
    )
    tac_change: Annotated[list[Change], ONE_OR_MORE] = Field(
        [-15, 0, 15], max_length=MOST_OPTIONS, description="Percent, each for a row."
    )
    plan: Plan = Field(Plan(), title="Management plan")
