"""What a manager can ask, and every assumption that they can change."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from homewater.inference.settings import Settings

MAX_TONNES = 10_000
MAX_OPTIONS = 21
DEFAULT_OPTIONS = [0.0, 50.0, 100.0, 150.0, 200.0, 250.0]
QUOTA_NAMES = {"greenland": "West Greenland", "faroes": "Faroes"}

Tonnes = Annotated[float, Field(ge=0, le=MAX_TONNES)]
Fish = Annotated[float, Field(ge=0, le=1e10)]
Share = Annotated[float, Field(ge=0, le=1)]
Threshold = Annotated[float, Field(gt=0, le=1e14)]
SeaAge = Literal["1SW", "2SW"]


class RiskRule(Settings):
    probability: float = Field(0.75, gt=0, le=1, description="The least acceptable probability.")
    basis: Literal["simultaneous", "individual"] = Field(
        "simultaneous", description="Of all limits in a complex at once, or of each limit."
    )
    complexes: list[str] = Field(
        [], description="Empty means every complex that the fishery catches."
    )


class FaroesRule(RiskRule):
    probability: float = Field(0.95, gt=0, le=1, description="The least acceptable probability.")


class Assumptions(Settings):
    years: int = Field(
        5, ge=1, le=20, title="Years to project", description="Years after the last year of data."
    )
    objective: Literal["eggs", "2sw"] = Field(
        "eggs",
        description=(
            "With 2sw, a limit that has an objective in 2SW spawners is judged on that; the "
            "others stay on eggs."
        ),
    )
    homewater: Literal["catch", "rate", "none"] = Field(
        "catch",
        title="Homewater fishing",
        description="The last five years' mean catch, their mean rate, or no fishing.",
    )
    stocking: bool = Field(True, description="Stocking goes on at the last five years' mean.")
    greenland_share: float = Field(
        0.4,
        ge=0.01,
        le=1,
        description="The option is this share of what is removed: 100 t at 0.4 removes 250 t.",
    )
    faroes_share: float = Field(1.0, ge=0.01, le=1, description="The same, for the Faroes.")
    greenland_weight_kg: float = Field(
        3.3,
        ge=0.1,
        le=50,
        title="Greenland weight (kg)",
        description="Mean weight. In 2015, 56.8 t were reported for 17,400 fish.",
    )
    faroes_weight_kg: float = Field(
        4.0,
        ge=0.1,
        le=50,
        title="Faroes weight (kg)",
        description="Mean weight. The default is an assumption, not an estimate.",
    )
    greenland_rule: RiskRule = RiskRule()
    faroes_rule: FaroesRule = FaroesRule()
    greenland_by_year: dict[int, Tonnes] = Field(
        {}, description="Options in tonnes for single years, in place of `greenland_t`."
    )
    faroes_by_year: dict[int, Tonnes] = Field({}, description="The same, for the Faroes.")
    age_split: dict[str, Share] = Field(
        {},
        description=(
            "Each fishery's share of the fish in its quota. Default: the last five years with a "
            "catch."
        ),
    )
    origin_shares: dict[str, dict[str, Share]] = Field(
        {},
        description=(
            "For a fishery, each unit's share of its catch. Default: the last five years with "
            "shares."
        ),
    )
    other_catches: dict[str, Fish] = Field(
        {}, description="Fish a year in sea fisheries that have no quota. Default 0."
    )
    homewater_catch: dict[str, dict[SeaAge, Fish]] = Field(
        {}, description="Fish a year by unit and sea age, when `homewater` is catch."
    )
    homewater_rate: dict[str, dict[SeaAge, Share]] = Field(
        {}, description="Harvest rates by unit and sea age, when `homewater` is rate."
    )
    limits: dict[str, Threshold] = Field(
        {}, description="Conservation limits in eggs, in place of the dataset's."
    )
    limits_2sw: dict[str, Threshold] = Field(
        {}, description="Objectives in 2SW spawners, when `objective` is 2sw."
    )


class Scenario(Assumptions):
    greenland_t: Tonnes = Field(0, description="The West Greenland option, in tonnes a year.")
    faroes_t: Tonnes = Field(0, description="The Faroes option, in tonnes a year.")


class QuotaSearch(Scenario):
    year: int | None = Field(
        None, description="The rule must hold up to this year. Default: the second forecast year."
    )


class GridRequest(Assumptions):
    greenland_t: list[Tonnes] | None = Field(
        None,
        min_length=1,
        max_length=MAX_OPTIONS,
        description="Default: 0 to 250 t in steps of 50.",
    )
    faroes_t: list[Tonnes] | None = Field(
        None,
        min_length=1,
        max_length=MAX_OPTIONS,
        description="Default: 0 to 250 t in steps of 50.",
    )

    @field_validator("greenland_t", "faroes_t", mode="before")
    @classmethod
    def _one_option(cls, value: Any) -> Any:
        return [value] if isinstance(value, int | float) else value


class GridView(GridRequest):
    year: int | None = Field(
        None, description="The year to draw. Default: the second forecast year."
    )
