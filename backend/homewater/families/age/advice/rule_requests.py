"""Harvest rules, and the conditions under which they are tried."""

from typing import Annotated

from pydantic import Field, model_validator

from homewater.families.age.advice.requests import MOST_F, Assumptions, Catch, MeanF
from homewater.families.age.advice.rule_limits import Limits
from homewater.inference.typed_settings import ONE_OR_MORE

MOST_YEARS, MOST_FUTURES, MOST_RULES = 50, 2_000, 400
MOST_MAP_YEARS = 12_000_000  # rules × futures × years
USUAL_F_TARGETS = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0)  # times F_MSY
USUAL_TRIGGERS = (0.0, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)  # times B_trigger


class Trial(Limits, Assumptions):
    """All of a rule but its target and its trigger, and the world that it is tried in."""

    years: int = Field(
        20, ge=5, le=MOST_YEARS, title="Years", description="Under the rule, from the advice year."
    )
    estimate_sd: float | None = Field(
        None,
        ge=0,
        le=1,
        title="Error of the assessment",
        description=(
            "The SD of the log of its estimate. Empty takes that of the fit's last SSB, and at "
            "least 0.2."
        ),
    )
    estimate_autocorrelation: float = Field(
        0.423,
        ge=0,
        le=0.95,
        title="Autocorrelation of that error",
        description="From one year's assessment to the next.",
    )
    bias: float = Field(
        0,
        ge=-0.75,
        le=3,
        title="Bias of the assessment",
        description=(
            "0.2 overestimates the stock by 20%, today too. Mohn's rho of SSB, from the "
            "retrospective study, is the fit's own."
        ),
    )
    overshoot: float = Field(
        0, ge=-90, le=200, description="Percent by which the catch exceeds the TAC."
    )
    recruitment_factor: float = Field(
        1,
        ge=0.05,
        le=2,
        title="Factor on recruitment",
        description="0.5 halves the recruits after the advice year. The forecasts do not know.",
    )
    recruitment_factor_years: int | None = Field(
        None,
        ge=1,
        le=MOST_YEARS,
        title="Years of that factor",
        description="Empty keeps it to the end.",
    )
    futures: int = Field(
        1000, ge=100, le=MOST_FUTURES, description="Each has its own posterior draw and luck."
    )

    def assumptions(self) -> Assumptions:
        """Those of the forecast to the advice year, from which the rule takes over."""
        given = {name: getattr(self, name) for name in Assumptions.model_fields}
        return Assumptions(**given | {"years": 1})


class RuleRequest(Trial):
    f_target: MeanF | None = Field(None, title="Target F", description="Empty takes F_MSY.")
    b_trigger: Catch | None = Field(
        None,
        title="Trigger",
        description="Tonnes of SSB below which F falls in proportion. Empty takes B_trigger.",
    )
    single_futures: int = Field(3, ge=0, le=10, description="How many to give year by year.")


class RuleMapRequest(Trial):
    f_target: Annotated[list[MeanF], ONE_OR_MORE] = Field(
        [],
        max_length=MOST_RULES,
        title="Target Fs",
        description=f"Up to {MOST_F:g}. Empty takes F_MSY, or a spread if both lists are empty.",
    )
    b_trigger: Annotated[list[Catch], ONE_OR_MORE] = Field(
        [],
        max_length=MOST_RULES,
        title="Triggers",
        description="Tonnes, each tried with each F. Empty takes B_trigger, or a spread likewise.",
    )

    @model_validator(mode="after")
    def _within_limits(self) -> "RuleMapRequest":
        rules = max(len(self.f_target), 1) * max(len(self.b_trigger), 1)
        if not (self.f_target or self.b_trigger):
            rules = len(USUAL_F_TARGETS) * len(USUAL_TRIGGERS)
        if rules > MOST_RULES:
            raise ValueError(f"a map has at most {MOST_RULES} rules, and this has {rules}")
        if rules * self.futures * self.years > MOST_MAP_YEARS:
            raise ValueError(f"rules × futures × years must be at most {MOST_MAP_YEARS:,}")
        return self
