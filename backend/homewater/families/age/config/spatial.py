"""Settings for areas, nurseries and tags. Each group applies when the data have its tables."""

from typing import Literal

from pydantic import Field, model_validator

from homewater.inference.settings import Settings
from homewater.inference.typed_settings import Amounts, Shares, YearSpan

Structure = Literal["single", "isolated", "fixed", "estimated"]


class AreaSettings(Settings):
    structure: Structure | None = Field(
        None,
        description=(
            "One population over all areas, or subpopulations whose adults stay, move at fixed "
            "rates, or move at estimated rates. Empty follows from the tags and the settings here."
        ),
    )
    connectivity: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Fixed movement: the share that leaves each area a year, evenly to the others.",
    )
    matrix: Shares | None = Field(
        None, description="Fixed movement: yearly shares, as `A>B = 0.1; B>A = 0.2`. The rest stay."
    )
    prior: Amounts | None = Field(
        None,
        description=(
            "Estimated movement: Dirichlet weights, as `A>A = 8; A>B = 1`, such as a tagging run "
            "gives. 0 forbids a move."
        ),
    )
    prior_weight: float = Field(
        1, ge=0.5, le=1000, description="Estimated movement: the weight of a move with no other."
    )
    moving_from_age: int | None = Field(
        None,
        ge=0,
        le=100,
        description="Younger fish stay. Empty takes 2 with nurseries, and else the first age.",
    )
    share_precision: float = Field(
        500,
        ge=5,
        le=100_000,
        description="The catch shares are as precise as a random sample of this size.",
    )

    @model_validator(mode="after")
    def _one_kind_of_movement(self) -> "AreaSettings":
        kinds = {"connectivity": "fixed", "matrix": "fixed", "prior": "estimated"}
        given = [name for name in kinds if getattr(self, name) is not None]
        if len(given) > 1:
            raise ValueError(f"give {given[0]} or {given[1]}, and not both")
        if given and self.structure not in (None, kinds[given[0]]):
            raise ValueError(f'{given[0]} needs structure = "{kinds[given[0]]}"')
        if self.structure == "fixed" and not given:
            raise ValueError("fixed movement needs connectivity or matrix")
        return self


class NurserySettings(Settings):
    use: bool = Field(True, description="Off takes recruits from a stock-recruit curve.")
    variation: Literal["R1", "R2", "R3", "R4"] = Field(
        "R4",
        description=(
            "What differs among nurseries: nothing (R1), the maximum survival (R2), the capacity "
            "per km² (R3), or both (R4)."
        ),
    )
    drift: Literal["mean", "D1", "D2", "D3"] = Field(
        "mean",
        title="Years without drift data",
        description=(
            "The mean of the years with data; or a Dirichlet like all of those years (D1), their "
            "first half (D2) or their second half (D3)."
        ),
    )
    drift_years: YearSpan | None = Field(
        None, description="The first and last year that those go by. Empty takes all with data."
    )
    max_survival: float = Field(
        0.2,
        gt=0,
        lt=1,
        title="Prior maximum survival",
        description="Its median: from settlement to September, with no crowding.",
    )
    max_survival_sd: float | None = Field(
        None,
        ge=0.05,
        le=3,
        title="Prior SD of maximum survival",
        description=(
            "On the logit scale, of the mean around which nurseries vary. Empty gives their own "
            "average an SD of 1."
        ),
    )
    capacity: float = Field(
        100,
        ge=0.001,
        le=1e6,
        title="Prior capacity",
        description="Its median, in thousands of age-0 fish per km².",
    )
    autumn_sd: float | None = Field(
        0.1,
        ge=0.02,
        le=1,
        title="SD of autumn survival",
        description="Process noise on log numbers from September to January. Empty estimates it.",
    )
    age_1_timing: float = Field(
        0,
        ge=0,
        le=1,
        title="Timing of the age-1 index",
        description="The fraction of the year's mortality that comes before it.",
    )
    female_share: float = Field(0.5, gt=0, le=1, description="Of the mature fish.")
    log_fecundity: float = Field(
        5.6, ge=-10, le=20, description="A female lays exp(this) × grams^exponent eggs."
    )
    fecundity_exponent: float = Field(1.17, ge=0.3, le=3, description="In that formula.")


class TagSettings(Settings):
    use: bool = Field(True, description="Fit the tags.")
    reporting: Literal["fixed", "common", "by-area"] = Field(
        "common",
        description="The reporting rate is known, or is estimated once, or for each area.",
    )
    reporting_rate: float | None = Field(
        None, gt=0, le=1, description="The known rate; or, with a variance, the mean of its prior."
    )
    reporting_rates: Shares | None = Field(
        None, description="In place of that rate in some areas, as `UK = 0.45`."
    )
    reporting_variance: float | None = Field(
        None, gt=0, lt=0.25, description="Of a Beta prior. Empty gives a uniform prior."
    )
    shedding: float = Field(0, ge=0, le=5, description="The rate of tag loss, per year.")
    max_years_at_liberty: int | None = Field(
        None, ge=0, le=100, description="Fish that were recovered later count as never seen."
    )

    @model_validator(mode="after")
    def _every_option_applies(self) -> "TagSettings":
        if self.reporting == "fixed" and self.reporting_variance is not None:
            raise ValueError('reporting_variance needs reporting = "common" or "by-area"')
        if self.reporting_rate is None and (self.reporting == "fixed" or self.reporting_variance):
            raise ValueError("give reporting_rate")
        rates = [*(self.reporting_rates or {}).values(), *filter(None, [self.reporting_rate])]
        if rates and self.reporting != "fixed" and self.reporting_variance is None:
            raise ValueError('a reporting rate needs reporting = "fixed", or reporting_variance')
        if self.reporting_rates and self.reporting == "common":
            raise ValueError('reporting_rates needs reporting = "fixed" or "by-area"')
        for mean in rates if self.reporting_variance else []:
            if (self.reporting_variance or 0) >= mean * (1 - mean):
                raise ValueError(
                    f"with a mean of {mean:g}, reporting_variance must be below "
                    f"{mean * (1 - mean):g}"
                )
        return self
