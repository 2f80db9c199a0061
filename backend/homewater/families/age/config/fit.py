"""How to fit an age-structured stock. The form, the API schema and the reference come from here."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations
from typing import Annotated, Any, ClassVar, Final, Literal

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from homewater.families.age.config.fleets import CatchSettings, FleetSettings
from homewater.families.age.config.groups import Age, AgeGroups, AgeSpan
from homewater.families.age.config.long_run import LongRunNoise, StockRecruit
from homewater.families.age.config.presets import PRESETS
from homewater.families.age.config.spatial import AreaSettings, NurserySettings, TagSettings
from homewater.families.age.config.units import Units
from homewater.formats.lowestoft.lines import OLDEST_AGE
from homewater.inference.settings import FitSettings, SamplerSettings, Settings, with_default
from homewater.inference.typed_settings import Year

ESTIMATED: Final = "estimated"
MOST_SURVIVAL_SD = 1.0

Tonnes = Annotated[float, Field(gt=0, le=1e9)]
Rate = Annotated[float, Field(gt=0, le=3)]
Recruitment = Literal["beverton-holt", "hockey-stick", "ricker", "constant", "random-walk"]


def _typed_plus_group(value: Any) -> Any:
    text = str(value).strip().removesuffix("+").lower()
    if text in ("true", "false", "none"):
        return text == "true"
    if not (text.isascii() and text.isdigit() and int(text) <= OLDEST_AGE):
        raise ValueError("expected an age, true or false")
    return int(text)


def _typed_survival_sd(value: Any) -> Any:
    if value is None or str(value).strip().lower() == ESTIMATED:
        return ESTIMATED
    with suppress(ValueError):
        if 0 <= float(str(value)) <= MOST_SURVIVAL_SD:
            return float(value)
    raise ValueError(f'expected "{ESTIMATED}", or a number from 0 to {MOST_SURVIVAL_SD:g}')


SurvivalSd = Annotated[Literal["estimated"] | float, BeforeValidator(_typed_survival_sd)]
PlusGroup = Annotated[StrictBool | int, BeforeValidator(_typed_plus_group)]


class Official(Settings):
    f_msy: Rate | None = Field(None, title="F_MSY", description="Replaces the estimate.")
    f_msy_lower: Rate | None = Field(
        None, title="F_MSY lower", description="The lower end of the F_MSY range."
    )
    f_msy_upper: Rate | None = Field(None, title="F_MSY upper", description="Its upper end.")
    ssb_msy: Tonnes | None = Field(
        None, title="SSB_MSY", description="Tonnes. Replaces the estimate."
    )
    b_trigger: Tonnes | None = Field(
        None, title="B_trigger", description="Tonnes. Empty takes B_pa, or a low SSB at F_MSY."
    )
    b_pa: Tonnes | None = Field(None, title="B_pa", description="Tonnes. Empty follows from B_lim.")
    b_lim: Tonnes | None = Field(
        None, title="B_lim", description="Tonnes. Empty follows from the stock-recruit pairs."
    )
    f_p05: Rate | None = Field(None, title="F_p05", description="Replaces the estimate.")
    f_pa: Rate | None = Field(None, title="F_pa", description="It caps F_MSY. Empty takes F_p05.")
    f_lim: Rate | None = Field(None, title="F_lim", description="Empty follows from B_lim.")

    @model_validator(mode="after")
    def _limits_beyond_buffers(self) -> "Official":
        pairs = [("b_lim", "b_pa"), ("b_lim", "b_trigger"), ("f_pa", "f_lim")]
        for low, high in [*pairs, *combinations(("f_msy_lower", "f_msy", "f_msy_upper"), 2)]:
            if (getattr(self, low) or 0) > (getattr(self, high) or float("inf")):
                raise ValueError(f"{low} must not be above {high}")
        return self


class AgeSampler(SamplerSettings):
    tune: int = with_default(SamplerSettings, "tune", 200)
    draws: int = with_default(SamplerSettings, "draws", 500)
    target_accept: float = with_default(SamplerSettings, "target_accept", 0.85)
    max_doublings: int = with_default(SamplerSettings, "max_doublings", 7)


class AgeConfig(FitSettings):
    presets = PRESETS
    whole_tables = ("areas.matrix", "areas.prior", "tags.reporting_rates")
    earlier_defaults: ClassVar[Mapping[str, Any]] = {
        "early_plus_groups": False,
        "survival_centre": "mean",
        "priors": "narrow",
        "shared_sds": "none",
        "index_zeros": "missing",
        "stock_recruit": {"curves": ["assessment"]},
    }

    sampler: AgeSampler = AgeSampler()
    preset: Literal["rochette-2013", "archambault-2016", "veron-2016"] | None = Field(
        None, exclude=True, description="Start from a paper's settings. Other keys change them."
    )
    fbar: AgeSpan | None = Field(
        None,
        title="Ages of mean F",
        description=(
            "First and last, such as `[2, 4]`. Empty takes the ages that make up most of the catch."
        ),
    )
    plus_group: PlusGroup | None = Field(
        None,
        description=(
            "The age that gathers all older fish. `true` is the oldest in the catch; with `false`, "
            "fish die after the last age. Empty takes the oldest that is well sampled."
        ),
    )
    early_plus_groups: bool = Field(
        True,
        description=(
            "Where the catch of the first years stops at a younger age, that age includes all "
            "older fish."
        ),
    )
    first_age: Age | None = Field(
        None,
        description=(
            "The age of recruitment, which may be one that only an index has. Empty takes the "
            "youngest age of the catch that is observed."
        ),
    )
    last_age: Age | None = Field(
        None,
        description=(
            "With no plus group, the age after which fish die. Empty takes the oldest in the catch."
        ),
    )
    pool_catches_from: Age | None = Field(
        None, description="Catches of this age and older are fitted as one sum."
    )
    first_year: Year | None = Field(None, description="Earlier data are left out.")
    last_year: Year | None = Field(
        None, description="Later catches are left out. Indices may run one year further."
    )
    recruitment: Recruitment = Field(
        "beverton-holt",
        description="Recruits follow a curve of SSB, a constant, or the year before.",
    )
    steepness: float | None = Field(
        None,
        ge=0.25,
        le=0.99,
        description="The prior median of the Beverton-Holt steepness. Empty takes 0.8.",
    )
    recruitment_autocorrelation: bool = Field(
        True, description="Good and poor years come in runs, which carry into the forecast."
    )
    fishing: Literal["random-walk", "separable"] = Field(
        "random-walk",
        description=(
            "F at each age is a random walk, correlated across ages; or it is a fixed selectivity "
            "times a random walk of effort."
        ),
    )
    selectivity: Literal["free", "logistic"] = Field(
        "free", description="Logistic needs separable fishing."
    )
    f_groups: AgeGroups | None = Field(
        None,
        title="Ages that share an F",
        description="Any other age has its own. Empty ties the two oldest in the catch.",
    )
    same_f_from: Age | None = Field(
        None,
        title="Same F from age",
        description="This age and older ones share one F, whatever `f_groups` says of them.",
    )
    f_sd_groups: AgeGroups | None = Field(
        None,
        title="Ages that share an SD of F",
        description=(
            "The SD of the yearly changes in log F. Any other age has its own. Empty gives one to "
            "the youngest age, and one to the rest."
        ),
    )
    f_correlation: Literal["by-distance", "equal", "none"] = Field(
        "by-distance",
        title="Correlation of F between ages",
        description=(
            "Of the yearly changes in log F: weaker for ages further apart, the same for all, or "
            "none."
        ),
    )
    survival_sd: SurvivalSd = Field(
        ESTIMATED,
        title="SD of survival",
        description=(
            "Process noise on log numbers from one year to the next: `estimated`, or 0 to 1. With "
            "0, numbers follow from recruits and F."
        ),
    )
    survival_sd_groups: AgeGroups | None = Field(
        None,
        title="Ages that share an SD of survival",
        description=(
            "By the age that the fish reach. A group that holds the first age shares its SD with "
            "recruitment. Any other age has its own. Empty gives one to all above the first."
        ),
    )
    survival_centre: Literal["mean", "median"] = Field(
        "mean",
        title="Centre of the survival noise",
        description="The noise has a mean of 1, or a median of 1 as in SAM.",
    )
    natural_mortality: Rate | None = Field(
        None, title="M", description="One rate for all years and ages. Empty takes the data's."
    )
    mortality_scale_sd: float | None = Field(
        None,
        ge=0.01,
        le=1.5,
        title="Prior SD of a scale on M",
        description="Estimates one factor on M, lognormal around 1. Empty takes M as known.",
    )
    missing_discards: Literal["raise", "zero"] = Field(
        "raise",
        description=(
            "Where landings are known and discards are not: raise the landings by the discard "
            "share of the nearest five years, or take discards as zero."
        ),
    )
    shared_sds: Literal["none", "but-youngest", "all"] = Field(
        "but-youngest",
        title="Ages that share an SD",
        description=(
            "For the catch and each index that has no `sd_groups`: no ages, all but its youngest, "
            "or all."
        ),
    )
    correlated_indices: bool = Field(
        False,
        description=(
            "In an index with no `correlation_groups`, the errors of neighbouring ages are "
            "correlated, as when a survey finds more of every age."
        ),
    )
    index_zeros: Literal["below-smallest", "missing"] = Field(
        "below-smallest",
        title="Zeros in an index",
        description="A zero is some value below the smallest seen at that age, or it is unknown.",
    )
    priors: Literal["wide", "narrow"] = Field(
        "wide",
        description=(
            "Narrow ones hold each SD near a typical value and the first year's numbers near a "
            "back-calculation, as the papers on sole do."
        ),
    )
    msy_years: int = Field(
        5,
        ge=1,
        le=20,
        title="Years for MSY",
        description=(
            "Reference points use the biology and selectivity of this many last catch years."
        ),
    )
    msy_yield: Literal["catch", "landings"] = Field(
        "landings", title="Yield for MSY", description="What F_MSY maximises."
    )
    stock_recruit: StockRecruit = Field(StockRecruit(), title="Recruitment in the advice")
    long_run: LongRunNoise = Field(LongRunNoise(), title="Noise in the long run")
    units: Units = Field(Units(), title="Units of the input")
    reference_points: Official = Field(Official(), title="Official reference points")
    catch: CatchSettings = Field(CatchSettings(), title="Catch at age")
    fleets: dict[str, FleetSettings] = Field(
        {}, max_length=50, description="Settings for each index, by name."
    )
    areas: AreaSettings = Field(AreaSettings(), title="Areas")
    nurseries: NurserySettings = Field(NurserySettings(), title="Nurseries")
    tags: TagSettings = Field(TagSettings(), title="Tags")

    @model_validator(mode="after")
    def _every_option_applies(self) -> "AgeConfig":
        """An option that is accepted and ignored gives a wrong number."""
        if self.selectivity == "logistic" and self.fishing != "separable":
            raise ValueError('selectivity = "logistic" needs fishing = "separable"')
        if self.selectivity == "logistic" and self.same_f_from is not None:
            raise ValueError("same_f_from does not apply to logistic selectivity")
        if self.steepness is not None and self.recruitment != "beverton-holt":
            raise ValueError("steepness applies to Beverton-Holt recruitment only")
        if self.last_age is not None and self.plus_group is not False:
            raise ValueError("last_age needs plus_group = false; a plus group is the last age")
        return self
