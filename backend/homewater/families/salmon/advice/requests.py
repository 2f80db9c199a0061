"""What a manager can ask, and every assumption that they can change."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from homewater.families.salmon.config.goals import (
    MAX_GOALS,
    QUOTA_NAMES,
    GoalSetting,
    JudgeBy,
    RuleSetting,
    Stage,
    Threshold,
)
from homewater.families.salmon.inputs.tables import MOST_YEARS_AHEAD
from homewater.inference.settings import Settings

MAX_TONNES = 10_000
MAX_OPTIONS = 21
GRID_OPTIONS = [50.0 * step for step in range(6)]
RULE_OPTIONS = [10.0 * step for step in range(11)]
LIMIT_SETTINGS = ("objective", "greenland_rule", "faroes_rule")

Tonnes = Annotated[float, Field(ge=0, le=MAX_TONNES)]
Fish = Annotated[float, Field(ge=0, le=1e10)]
Share = Annotated[float, Field(ge=0, le=1)]
SeaAge = Literal["1SW", "2SW"]
GoalName = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")]
Level = Literal["unit", "limit", "complex"]
Abundance = Literal[
    "pfa",
    "pfa_maturing",
    "pfa_non_maturing",
    "returns",
    "returns_1sw",
    "returns_2sw",
    "spawners",
    "spawners_1sw",
    "spawners_2sw",
    "eggs",
]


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
        5,
        ge=1,
        le=MOST_YEARS_AHEAD,
        title="Years to project",
        description="Years after the last year of data.",
    )
    seasons: int = Field(
        3, ge=1, le=10, title="Seasons of advice", description="Fishing seasons that a rule covers."
    )
    judge_by: JudgeBy | None = Field(
        None,
        title="Judge quotas by",
        description=(
            "The goals of each rule, or the spawners of every limit. Default: as the run was "
            "configured, or limits in a request that names `objective`, `greenland_rule` or "
            "`faroes_rule`."
        ),
    )
    objective: Literal["eggs", "2sw"] = Field(
        "eggs",
        description=(
            "With 2sw, a limit that has an objective in 2SW spawners is judged on that; the "
            "others stay on eggs. Any rule then judges limits."
        ),
    )
    homewater: Literal["catch", "rate", "none"] = Field(
        "catch",
        title="Homewater fishing",
        description="The last five years' mean catch, their mean rate, or no fishing.",
    )
    homewater_scale: float = Field(
        1.0, ge=0, le=10, description="Multiplies every homewater catch or rate."
    )
    stocking: bool = Field(True, description="Stocking goes on at the last five years' mean.")
    survival_period: Annotated[list[int], Field(min_length=2, max_length=2)] | None = Field(
        None,
        title="Survival as in the smolt years",
        description=(
            "Post-smolt survival stays as it was from the first of these years to the last. Empty "
            "lets it go on as it was fitted."
        ),
    )
    covariates: dict[GoalName, dict[int, float]] = Field(
        {},
        description=(
            "Values by smolt year, for a name such as `sst`, or `sst@` and a complex or a unit. "
            "Default: the table's, or else the last five years' mean with its past errors."
        ),
    )
    covariate_shifts: dict[GoalName, float] = Field(
        {}, description="Added to a covariate in every year ahead, in its own unit."
    )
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
    status_interval: float | None = Field(
        None,
        ge=0.5,
        le=0.99,
        description=(
            "A stock is at full capacity when all of this interval is above its limit. Default: as "
            "the run was configured."
        ),
    )
    goals: dict[GoalName, GoalSetting] = Field(
        {}, max_length=MAX_GOALS, description="New goals and changes to goals, by name."
    )
    rules: dict[str, RuleSetting] = Field(
        {}, description="Changes to the rule of `greenland` or `faroes`."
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
            "Each fishery's share of the fish in its quota. Default: that of the catch of the last "
            "five open years."
        ),
    )
    origin_shares: dict[str, dict[str, Share]] = Field(
        {},
        description=(
            "For a fishery, each unit's share of its catch. Default: that of the catch of the last "
            "five open years with shares."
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

    @model_validator(mode="before")
    @classmethod
    def _by_limits_if_named(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and not values.keys().isdisjoint(LIMIT_SETTINGS):
            return {"judge_by": "limits", **values}
        return values

    def but_for_options(self) -> str:
        """All that is asked except the quotas' options, as a key to what those cannot change."""
        return self.model_dump_json(exclude={f"{quota}_t" for quota in QUOTA_NAMES})

    def changes_limit_settings(self) -> bool:
        fields = Assumptions.model_fields
        return any(getattr(self, name) != fields[name].default for name in LIMIT_SETTINGS)


class Scenario(Assumptions):
    greenland_t: Tonnes = Field(0, description="The West Greenland option, in tonnes a year.")
    faroes_t: Tonnes = Field(0, description="The Faroes option, in tonnes a year.")

    def options(self) -> dict[str, float]:
        return {"greenland": self.greenland_t, "faroes": self.faroes_t}


class ProjectionRequest(Scenario):
    forecasts: bool = Field(
        True,
        exclude=True,  # it is no assumption, so a saved scenario does not keep it
        description="False leaves the answer's `forecasts` empty, which is a quarter quicker.",
    )


class QuotaSearch(Scenario):
    year: int | None = Field(
        None, description="The rule must hold up to this year. Default: the second forecast year."
    )
    over_seasons: bool = Field(
        False, description="In place of `year`: the rule must hold for all the `seasons`."
    )


class ForecastRequest(Scenario):
    quantity: Abundance | None = Field(None, description="Default: all.")
    level: Level | None = Field(None, description="Default: all.")


class ForecastView(Scenario):
    quantity: Abundance | None = Field(None, description="Default: what each limit is judged on.")
    level: Level = "limit"
    unit: str | None = Field(None, description="Draw only what holds this unit, or this complex.")


class OriginsRequest(Scenario):
    season: int | None = Field(None, description="The year of the catch. Default: every season.")
    levels: list[Level] = Field(["unit", "limit", "complex"], min_length=1, max_length=3)


class HomewaterRequest(Scenario):
    harvest_rates: list[Share] = Field(
        [0.0, 0.1, 0.2, 0.3, 0.4, 0.5],
        min_length=1,
        max_length=MAX_OPTIONS,
        description="Shares of the returns to catch in every unit.",
    )


def _options(default: str) -> Any:
    return Field(None, min_length=1, max_length=MAX_OPTIONS, description=f"Default: {default}.")


class GridRequest(Assumptions):
    greenland_t: list[Tonnes] | None = _options("0 to 250 t in steps of 50")
    faroes_t: list[Tonnes] | None = _options("0 to 250 t in steps of 50")

    @field_validator("greenland_t", "faroes_t", mode="before")
    @classmethod
    def _one_option(cls, value: Any) -> Any:
        return [value] if isinstance(value, int | float) else value

    def options(self, quota: str, default: list[float]) -> list[float]:
        return sorted(set(getattr(self, f"{quota}_t") or default))


class RuleRequest(GridRequest):
    greenland_t: list[Tonnes] | None = _options("0 to 100 t in steps of 10")
    faroes_t: list[Tonnes] | None = _options("0 to 100 t in steps of 10")


class GridView(GridRequest):
    year: int | None = Field(
        None, description="The year to draw. Default: the second forecast year."
    )
    stage: Stage = Field("spawners", description="Returns are before any homewater catch.")
