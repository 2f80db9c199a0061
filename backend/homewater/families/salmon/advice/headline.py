"""How the stock stands and what is advised, in a few sentences."""

from collections import Counter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.requests import Assumptions, RuleRequest, Scenario
from homewater.families.salmon.advice.status import Class
from homewater.families.salmon.advice.terms import in_words
from homewater.families.salmon.config.goals import QUOTA_NAMES
from homewater.formats.problems import year_spans

LIKELY = 0.75
STATES: dict[Class, str] = {
    "full": "at full reproductive capacity",
    "at risk": "at risk",
    "suffering": "suffering reduced capacity",
}


class Findings(NamedTuple):
    by_complex: dict[str, list[Class]]  # the last year's status of each limit in eggs, on spawners
    by_quota: dict[str, str]  # a sentence on each rule
    outlook: str  # where there is no quota


# The headline and the overview both ask, and the rules take long to judge.
_FOUND: WeakKeyDictionary[Advisor, Findings] = WeakKeyDictionary()


def findings(advisor: Advisor) -> Findings:
    if advisor not in _FOUND:
        by_complex: dict[str, list[Class]] = {}
        for one in advisor.status(Assumptions()).goals:
            goal = one.goal
            if one.status and (one.stage, goal.kind, goal.measure) == ("spawners", "limit", "eggs"):
                by_complex.setdefault(goal.complex or "Several", []).append(one.status[-1])
        rules = advisor.rules(RuleRequest()).rules if advisor.data.quotas else []
        by_quota = {QUOTA_NAMES[one.quota]: one.sentence for one in rules}
        _FOUND[advisor] = Findings(by_complex, by_quota, "" if rules else _outlook(advisor))
    return _FOUND[advisor]


def headline(advisor: Advisor) -> str:
    found = findings(advisor)
    counts = Counter(one for own in found.by_complex.values() for one in own)
    rules = [f"{quota}: {sentence}." for quota, sentence in found.by_quota.items()]
    standing = _standing(counts, advisor.data.years[-1])
    return " ".join(filter(None, [standing, *rules, found.outlook]))


def _standing(counts: Counter[Class], year: int) -> str:
    if not counts:
        return "There are no conservation limits in eggs, so there is a forecast but no status."
    total = counts.total()
    first, *others = [(words, counts[name]) for name, words in STATES.items() if counts[name]]
    limits = f"{first[1]} of {total} conservation limit" + "s" * (total > 1)
    parts = [f"{first[0]} for {limits}", *(f"{words} for {count}" for words, count in others)]
    return f"In {year}, spawners were {in_words(parts)}."


def _outlook(advisor: Advisor) -> str:
    seasons = Assumptions().seasons
    projection = advisor.projection(Scenario(years=seasons))
    if not (limits := [one for one in projection.attainment if not one.simultaneous]):
        return ""
    years_with: dict[int, list[int]] = {}
    for ahead, year in enumerate(projection.years):
        count = sum(one.probability[ahead] >= LIKELY for one in limits)
        years_with.setdefault(count, []).append(year)
    parts = [f"{count or 'none'} in {year_spans(years)}" for count, years in years_with.items()]
    return (
        f"At recent homewater catches, the chance of reaching the limit is {LIKELY:.0%} or more "
        f"for {in_words(parts)}."
    )
