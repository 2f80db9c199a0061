"""How the catch and each index are observed."""

from typing import Annotated, Literal

from pydantic import Field

from homewater.families.age.config.groups import Age, AgeGroups, AgeSpan
from homewater.inference.settings import Settings
from homewater.inference.typed_settings import YearList, YearSpan


class ErrorSettings(Settings):
    sd_groups: AgeGroups | None = Field(
        None,
        title="Ages that share an SD",
        description="Any other age has its own. Empty follows `shared_sds`.",
    )
    correlation_groups: AgeGroups | None = Field(
        None,
        title="Ages that share a correlation",
        description=(
            "The error at each of these ages is correlated with that at the next age. `[]` has no "
            "correlation, and so has empty, but for an index under `correlated_indices`."
        ),
    )
    sd: float | None = Field(
        None, ge=0.01, le=5, title="SD", description="Of every log value. Empty estimates it."
    )
    precision: Literal["relative", "absolute", "unused"] = Field(
        "relative",
        description=(
            "The CVs or weights in `observation_errors` say which values are better than others, "
            "or give each one's SD outright, or are not used."
        ),
    )
    outlier_share: float = Field(
        0,
        ge=0,
        le=1,
        title="Share of outliers",
        description=(
            "This share of the errors has heavy tails (Student's t with 3 degrees of freedom), so "
            "that a wild value pulls less."
        ),
    )
    leave_out_years: YearList | None = Field(
        None, title="Years to leave out", description="These are treated as unknown."
    )


class CatchSettings(ErrorSettings):
    raise_to_total: bool = Field(
        False,
        title="Raise to the total",
        description=(
            "Scale each year's numbers at age, so that they weigh what `landings_tonnes` says."
        ),
    )


class _Coverage(Settings):
    use: bool = Field(True, description="Fit this index.")
    ages: AgeSpan | None = Field(
        None, description="The ages to use, or that a pooled index covers."
    )
    years: YearSpan | None = Field(None, description="The first and the last year to use.")
    timing: Annotated[float, Field(ge=0, le=1)] | Literal["spawning"] | None = Field(
        None,
        description="Its middle, as a fraction of the year, or `spawning`. Empty takes the data's.",
    )
    measures: Literal["numbers", "biomass", "ssb", "exploitable", "fishable"] | None = Field(
        None,
        description=(
            "What a pooled index follows. Empty takes the data's, or biomass. Exploitable biomass "
            "weights each age by its F over the mean F, and fishable, as in SAM, over the sum of F."
        ),
    )
    plus_group: bool | None = Field(
        None, description="Its oldest age includes all older fish. Empty takes the data's."
    )
    q_groups: AgeGroups | None = Field(
        None, title="Ages that share a catchability", description="Any other age has its own."
    )
    same_q_from: Age | None = Field(
        None,
        title="Same q from",
        description=(
            "This age and older ones share a catchability, whatever `q_groups` says of them. With "
            "no `sd_groups`, they share an SD too."
        ),
    )
    catchability: float | None = Field(
        None,
        gt=0,
        le=1e9,
        description=(
            "Makes it an absolute index: its value for a thousand fish, or for a tonne. Empty "
            "estimates it."
        ),
    )


class FleetSettings(ErrorSettings, _Coverage):
    """In the order of its bases from the last, so that `use` leads the form."""
