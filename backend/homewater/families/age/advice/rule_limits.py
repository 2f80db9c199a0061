"""The limits of a harvest rule, and a rule as a row of the catch table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from homewater.families.age.config.fit import Rate
from homewater.inference.settings import Settings

_Tonnes = Annotated[float, Field(ge=0, le=1e9)]


class Limits(Settings):
    below_b_lim: Literal["slope", "close", "floor"] = Field(
        "slope",
        title="Below B_lim",
        description=(
            "When SSB is thought to be below B_lim: F goes on falling in proportion, the fishery "
            "closes, or F stays at its value at B_lim."
        ),
    )
    most_decrease: float | None = Field(
        None,
        ge=0,
        le=100,
        title="Largest decrease",
        description="Percent, of the TAC from one year to the next. Empty sets no limit.",
    )
    most_increase: float | None = Field(
        None,
        ge=0,
        le=1000,
        title="Largest increase",
        description="Percent. It does not apply after a closure. Empty sets no limit.",
    )
    limits_below_trigger: bool = Field(
        False,
        title="Limit changes below the trigger too",
        description="Off lifts the two limits on change while SSB is thought to be below it.",
    )
    least_catch: _Tonnes | None = Field(
        None, title="Smallest TAC", description="Tonnes, unless the fishery is closed."
    )
    most_catch: _Tonnes | None = Field(None, title="Largest TAC", description="Tonnes.")

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.most_catch is not None and (self.least_catch or 0) > self.most_catch:
            raise ValueError("least_catch must not be above most_catch")
        return self


class _Target(Settings):
    f_target: Rate | None = Field(
        None, title="Target F", description="Empty gives no row for a management plan."
    )
    b_trigger: _Tonnes | None = Field(
        None,
        title="Trigger",
        description="Tonnes of SSB below which F falls in proportion. Empty takes B_trigger.",
    )


class Plan(Limits, _Target):
    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if self.f_target is None and self.model_dump(exclude_defaults=True):
            raise ValueError("a management plan needs its f_target")
        return self
