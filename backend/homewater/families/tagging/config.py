"""How to fit tags. The form, the API schema and the reference come from here."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from homewater.inference.settings import FitSettings
from homewater.inference.typed_settings import ITEMS, PAIRS, Year

Seasons = Annotated[
    dict[
        Annotated[str, Field(pattern=r"^[^@>\x00-\x1f]{1,40}$")], Annotated[int, Field(ge=1, le=12)]
    ],
    Field(min_length=1, max_length=12),
    PAIRS[0],
    PAIRS[1],
]

# Lecomte et al. (2020), Table 3. The first seven are fitted to the same data.
KEYS = ("movement", "fishing", "reporting", "first_year", "last_year")
MODELS: dict[int, tuple[Any, ...]] = {
    1: ("seasonal", "area-year", "experiment", None, None),
    2: ("constant", "area-year", "experiment", None, None),
    3: ("seasonal", "area-year", "single", None, None),
    4: ("seasonal", "area", "experiment", None, None),
    5: ("constant", "area", "experiment", None, None),
    6: ("seasonal", "single", "experiment", None, None),
    7: ("constant", "single", "experiment", None, None),
    8: ("seasonal", "area-year", "experiment", 1970, 1998),
    9: ("seasonal", "area-year", "experiment", 2002, 2018),
}
PRESETS = {f"lecomte-{n}": dict(zip(KEYS, model, strict=True)) for n, model in MODELS.items()}
# The nine suit any tags. This one adds what the paper knew of its sole, in the paper's areas.
PRESETS["lecomte-sole"] = PRESETS["lecomte-1"] | {
    "seasons": {"spawning": 2, "foraging": 6, "overwintering": 10},
    "forbidden": ["WC>NS", "NS>WC"],
    "natural_mortality": 0.3,  # 0.1 in each step of four months
}
Preset = Literal[
    "lecomte-1",
    "lecomte-2",
    "lecomte-3",
    "lecomte-4",
    "lecomte-5",
    "lecomte-6",
    "lecomte-7",
    "lecomte-8",
    "lecomte-9",
    "lecomte-sole",
]


class TaggingConfig(FitSettings):
    presets = PRESETS
    whole_tables = ("seasons",)

    preset: Preset | None = Field(
        None,
        exclude=True,
        description=(
            "Start from one of the paper's nine models. `lecomte-sole` is the first, with the "
            "paper's seasons, M and forbidden moves."
        ),
    )
    method: Literal["nuts", "ml"] = Field(
        "nuts", description="Sample the posterior, or only maximise the likelihood, in seconds."
    )
    natural_mortality: float | None = Field(
        None, ge=0, le=10, description="Per year, and not per step. Empty takes 0.1."
    )
    tag_shedding: float = Field(0, ge=0, le=10, description="The rate of tag loss, per year.")
    initial_tag_loss: float = Field(
        0, ge=0, lt=1, description="The share that dies or loses its tag on release."
    )
    max_years_at_liberty: int | None = Field(
        None, ge=1, le=150, description="Fish that were recovered later count as never seen."
    )
    seasons: Seasons | None = Field(
        None,
        description=(
            "Each step's first month, as `spawning = 2; foraging = 6; overwintering = 10`. Empty "
            "takes calendar years."
        ),
    )
    movement: Literal["seasonal", "constant"] = Field(
        "seasonal", description="A matrix for each season, or the same in every step."
    )
    movement_timing: Literal["before", "after"] = Field(
        "before",
        description=(
            "Fish move before each step's mortality, from the step after release (Lecomte); or "
            "after it, from the start of the step of release (Véron)."
        ),
    )
    forbidden: Annotated[list[str], Field(max_length=200), ITEMS] | None = Field(
        None, title="Forbidden moves", description="In one step, as `WC>NS; NS>WC`."
    )
    fishing: Literal["area-year", "area", "single"] = Field(
        "area-year", description="F as given, or its mean for each area, or its overall mean."
    )
    smooth_years: int = Field(
        1, ge=1, le=21, description="F is a running mean of this odd number of years."
    )
    f_cv: float | None = Field(
        None,
        gt=0,
        le=1,
        title="CV of F",
        description="Each area's F is uncertain by one lognormal factor. Empty takes F as known.",
    )
    reporting: Literal["experiment", "single"] = Field(
        "experiment", description="A reporting rate for each experiment, or one for all."
    )
    reporting_rate: float | None = Field(
        None, gt=0, le=1, description="A known rate for all. Empty estimates it."
    )
    first_year: Year | None = Field(None, description="Earlier releases are left out.")
    last_year: Year | None = Field(
        None,
        description="Tags were sought to the end of this year. Empty ends with the last recovery.",
    )
    buffer_km: float = Field(
        0,
        ge=0,
        le=500,
        title="Border buffer, km",
        description="Fish that were released or recovered this near another area are set aside.",
    )
    overdispersion: bool = Field(
        True, description="Widen the intervals by the overdispersion that the fit shows."
    )
    prior_weight: float = Field(
        0.5, ge=0.25, le=100, description="For NUTS: the Dirichlet weight of each move."
    )

    @model_validator(mode="after")
    def _every_option_applies(self) -> "TaggingConfig":
        if len(set((self.seasons or {}).values())) < len(self.seasons or {}):
            raise ValueError("two seasons start in the same month")
        if self.smooth_years % 2 == 0:
            raise ValueError("smooth_years must be odd")
        if self.f_cv and self.method == "ml":
            raise ValueError('f_cv needs method = "nuts"')
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError("first_year is after last_year")
        return self
