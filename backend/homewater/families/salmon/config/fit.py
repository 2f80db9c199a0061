"""How to fit the salmon model. The form, the API schema and the reference come from here."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from homewater.families.salmon.config.goals import JudgeBy
from homewater.inference.settings import FitSettings

MOST_COVARIATES = 10


class SalmonConfig(FitSettings):
    harvest_prior: Literal["removals", "published", "scale-free"] = Field(
        "removals",
        description=(
            "With removals, a reported catch is only taken away, and says nothing of the size of "
            "the stock. The published Beta(1, 2) inflates uncertain catches, and scale-free "
            "inflates spawners; they are kept for comparison."
        ),
    )
    marine_process: Literal["walk", "reverting"] = Field(
        "walk",
        description=(
            "How survival and maturation change from year to year: as the report's random walk, "
            "or drawn back towards a slowly moving mean. The forecast study compares the two."
        ),
    )
    survival_covariates: list[Annotated[str, Field(min_length=1, max_length=120)]] = Field(
        [],
        max_length=MOST_COVARIATES,
        description=(
            "Names from the covariates table. Each has one effect on post-smolt survival in each "
            "complex."
        ),
    )
    covariance: Literal["full", "diagonal"] = Field(
        "full",
        description=(
            "Whether yearly changes in survival and maturation are correlated between units "
            "(full) or independent (diagonal)."
        ),
    )
    wishart_scale: float = Field(
        1.0,
        ge=1e-3,
        le=100,
        description=(
            "The diagonal of the Wishart prior's scale matrix. Smaller allows smoother random "
            "walks."
        ),
    )
    density_dependence: bool = Field(
        False,
        description="Egg-to-smolt survival falls as eggs increase (Beverton-Holt).",
    )
    compensation: float = Field(
        2.0,
        ge=1,
        le=20,
        description=(
            "With density dependence, for a unit with no smolt capacity: survival at low density "
            "over survival at its average eggs."
        ),
    )
    monthly_mortality: float | None = Field(
        None,
        ge=0,
        le=0.3,
        description=(
            "Natural mortality a month after the PFA stage. Empty takes the dataset's value."
        ),
    )
    fit_smolt_counts: bool = Field(
        True,
        description=(
            "Use the counted smolts, where there are any. Off keeps them for comparison only."
        ),
    )
    estimate_egg_to_smolt: bool = Field(
        True,
        title="Estimate egg-to-smolt survival",
        description=(
            "In each unit whose smolt counts are fitted. Off keeps the stated survival, or the "
            "report's 0.007."
        ),
    )
    returns_log_sd: float = Field(
        0.2,
        gt=0,
        le=5,
        title="Default SD of returns",
        description="SD of log returns, where the data give none.",
    )
    min_returns_log_sd: float = Field(
        0.05,
        ge=0.001,
        le=5,
        title="Least SD of returns",
        description="Smaller SDs of log returns are raised to this, as the working group does.",
    )
    homewater_catch_log_sd: float = Field(
        0.05,
        ge=0.001,
        le=5,
        title="Default SD of homewater catches",
        description=(
            "SD of log homewater, supplementary and delayed catches, where the data give none."
        ),
    )
    sea_catch_log_sd: float = Field(
        0.1,
        ge=0.001,
        le=5,
        title="Default SD of sea catches",
        description="SD of log sea catches, where the data give none.",
    )
    smolt_count_log_sd: float = Field(
        0.2,
        ge=0.001,
        le=5,
        title="Default SD of smolt counts",
        description="SD of log smolt counts, where the data give none.",
    )
    judge_by: JudgeBy = Field(
        "goals",
        title="Judge quotas by",
        description=(
            "The goals of the dataset's rules, which are ICES's unless it has its own; or the "
            "spawners of all the limits in a complex at once."
        ),
    )
    status_interval: float = Field(
        0.9,
        ge=0.5,
        le=0.99,
        description="A stock is at full capacity when all of this interval is above its limit.",
    )

    earlier_defaults: ClassVar[Mapping[str, Any]] = {
        "judge_by": "limits",
        "estimate_egg_to_smolt": False,
    }
