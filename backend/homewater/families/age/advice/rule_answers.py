"""What a harvest rule leads to. A list of five numbers is the 5, 25, 50, 75 and 95% quantiles."""

from typing import Literal

from pydantic import BaseModel, Field

from homewater.charts.figure import Figure, Marks


class Term(BaseModel):
    name: Literal["short", "medium", "long"]
    first_year: int
    last_year: int
    risk: float = Field(description="The highest yearly chance of SSB below B_lim.")
    catch: float = Field(description="The median of the futures' mean yearly catch, in tonnes.")
    ssb: float = Field(description="The median, in tonnes.")
    fbar: float = Field(description="The median of the F that the catches bring.")


class Performance(BaseModel):
    """Of one rule. Risk, catch, its variation and SSB are those of the last term."""

    f_target: float
    b_trigger: float
    risk: float = Field(description="The highest yearly chance of SSB below B_lim.")
    catch: float
    catch_variation: float = Field(
        description="The median over futures of the mean yearly change over the mean catch."
    )
    ssb: float
    precautionary: bool = Field(description="Whether the risk is at most 5% in every term.")
    precautionary_in_the_long_term: bool = Field(description="Whether it is in the last term.")
    terms: list[Term] = Field(description="Years 1 to 5, 6 to 10, and the rest, if there are any.")
    closed_years: float = Field(description="The mean number of years with a TAC of 0.")
    years_to_rebuild: int | None = Field(
        description=(
            "From the advice year until the chance of SSB below B_lim is at most 5% and stays "
            "so. null if it never does."
        )
    )
    p_catch_short: float = Field(description="The share of years in which the TAC is not there.")
    advice_error: float | None = Field(
        description="The SD of the log of the F that results over the F that was meant."
    )
    printed: dict[str, str] = Field(description="The numbers, rounded for a table.")


class RuleYear(BaseModel):
    year: int
    catch: list[float]
    fbar: list[float]
    ssb: list[float]
    recruitment: list[float]
    p_below_blim: float
    p_closed: float


class SingleFuture(BaseModel):
    """Each by year."""

    catch: list[float]
    fbar: list[float]
    ssb: list[float]


class Tried(Marks):
    advice_year: int
    futures: int
    b_lim: float
    method: list[str] = Field(description="What was assumed, in sentences.")
    cautions: list[str]


class RuleOutcome(Tried):
    performance: Performance
    summary: str = Field(description="The rule and its outcome, in words.")
    shape: list[tuple[float, float]] = Field(description="The corners of the rule: SSB and F.")
    years: list[RuleYear]
    single_futures: list[SingleFuture]


class RuleTable(Tried):
    rules: list[Performance] = Field(description="By target F, and within that by trigger.")
    best: int | None = Field(
        description=(
            "The position of the largest catch among the rules that are precautionary, or, if "
            "none is, among those that are in the long term. null if there is none."
        )
    )
    csv: str
    csv_name: str


class RuleMap(RuleTable):
    figure: Figure
