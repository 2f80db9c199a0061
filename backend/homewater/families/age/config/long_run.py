"""What the reference points assume. In a question, an empty setting takes the fit's."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from homewater.inference.settings import Settings
from homewater.inference.typed_settings import ITEMS, YearSpan

ADVICE_SD, ADVICE_AUTOCORRELATION = 0.212, 0.423

CurveName = Literal["hockey-stick", "ricker", "beverton-holt", "assessment"]


class StockRecruit(Settings):
    curves: Annotated[list[CurveName], Field(min_length=1, max_length=3), ITEMS] | None = Field(
        None,
        title="Stock-recruit curves",
        description=(
            "Any of `hockey-stick`, `ricker` and `beverton-holt`, mixed by how well they fit; or "
            "`assessment` for the fit's own curve. Empty takes the hockey stick."
        ),
    )
    years: YearSpan | None = Field(
        None, title="Year classes", description="Those that the curves are fitted to. Empty is all."
    )
    breakpoint: Literal["estimated", "b_lim"] | None = Field(
        None, description="Of the hockey stick. Empty estimates it."
    )
    autocorrelation: bool | None = Field(
        None,
        title="Runs of good and poor recruitment",
        description="Deviations from the curve are autocorrelated, unless this is false.",
    )
    start_near_recent: bool | None = Field(
        None,
        title="Start near recent recruitment",
        description=(
            "Unless this is false, a forecast starts at no more than 1.5 times the recruitment of "
            "the last ten years, and reaches the curve in ten more."
        ),
    )

    @model_validator(mode="after")
    def _every_option_applies(self) -> Self:
        curves = self.curves or ["hockey-stick"]
        if len(set(curves)) < len(curves):
            raise ValueError("a curve is given twice")
        others = len(curves) > 1 or self.model_dump(exclude={"curves"}, exclude_none=True)
        if "assessment" in curves and others:
            raise ValueError("the assessment's curve is taken as it is; choose other curves")
        if self.breakpoint and "hockey-stick" not in curves:
            raise ValueError("only a hockey stick has a breakpoint")
        return self

    def over(self, other: Self) -> Self:
        """A choice of curves starts afresh, and so does any change to the assessment's own."""
        given = self.model_dump(exclude_none=True)
        if self.curves or (given and other.curves == ["assessment"]):
            return self
        return self.model_validate(other.model_dump() | given)


class LongRunNoise(Settings):
    advice_sd: float | None = Field(
        None,
        ge=0,
        le=1,
        title="Advice error",
        description=(
            f"The SD of each year's new error in log F, as EqSim's `Fcv`. Empty takes {ADVICE_SD}."
        ),
    )
    advice_autocorrelation: float | None = Field(
        None,
        ge=0,
        le=0.9,
        title="Autocorrelation of the advice error",
        description=f"As EqSim's `Fphi`. Empty takes {ADVICE_AUTOCORRELATION}.",
    )
    ssb_sd: float | None = Field(
        None,
        ge=0,
        le=1,
        title="Error in SSB",
        description="The SD of the log of the SSB that the rule sees, as `SSBcv`. Empty takes 0.",
    )
    survival: bool | None = Field(
        None,
        title="Noise in survival",
        description="The fit's is included, unless this is false. EqSim has none.",
    )

    @property
    def advice_error(self) -> tuple[float, float]:
        """Its SD and its autocorrelation."""
        sd, rho = self.advice_sd, self.advice_autocorrelation
        return ADVICE_SD if sd is None else sd, ADVICE_AUTOCORRELATION if rho is None else rho

    def over(self, other: Self) -> Self:
        return other.model_copy(update=self.model_dump(exclude_none=True))
