"""What `homewater advise` prints: a table as CSV, and notes to go with it."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel

from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.areas import area_options
from homewater.families.age.advice.requests import AreaRequest, Assumptions
from homewater.families.age.advice.rule_requests import RuleMapRequest
from homewater.families.age.advice.rules import rule_table
from homewater.formats.problems import refusal
from homewater.formats.writer import csv_text

NO_INTERVAL: list[Any] = [None, None]


class Choice(BaseModel):
    table: Literal["catch", "reference", "rules"] = "catch"
    by_area: bool = False


def advise(advisor: Advisor, settings: Mapping[str, Any]) -> tuple[str, list[str]]:
    choice = Choice.model_validate(settings)
    rest = {key: value for key, value in settings.items() if key not in Choice.model_fields}
    if choice.by_area and choice.table != "catch":
        raise refusal("only the catch table can be given by area", column="by_area")
    if choice.table == "reference":
        return _reference(advisor, Assumptions.model_validate(rest))
    if choice.table == "rules":
        return _rules(advisor, RuleMapRequest.model_validate(rest))
    if not choice.by_area:
        return advisor.catch_options(rest)
    found = area_options(advisor, AreaRequest.model_validate(rest))
    when = f"Catch and F are for {found.advice_year}, and ssb_next for {found.advice_year + 1}."
    return found.csv, [when, found.method, *found.cautions]


def _reference(advisor: Advisor, assume: Assumptions) -> tuple[str, list[str]]:
    references, caveat = advisor.references.under(assume), advisor.fitted.marks.caveat()
    rows = [
        [one.key, one.value, one.basis, one.method, *(one.interval or NO_INTERVAL), caveat]
        for one in references.points.values()
    ]
    header = ["point", "value", "basis", "method", "q05", "q95", "note"]
    return csv_text(header, rows, digits=7), [*references.method(), *references.cautions()]


def _rules(advisor: Advisor, request: RuleMapRequest) -> tuple[str, list[str]]:
    found = rule_table(advisor, request)
    last = found.rules[0].terms[-1]
    when = (
        f"Risk, catch, catch_variation and ssb are for {last.first_year}–{last.last_year}. "
        "A rule is precautionary if its risk is at most 5% in every year."
    )
    return found.csv, [when, *found.method, *found.cautions]
