"""The largest quota that meets a risk rule. Risk only rises with catch, so bisection finds it."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache

import numpy as np

from homewater.families.salmon.advice import terms
from homewater.families.salmon.advice.answers import Allowance, ComplexAllowance, LargestQuota
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.requests import MAX_TONNES, QuotaSearch
from homewater.families.salmon.advice.scoring import Scores
from homewater.families.salmon.config.goals import Goal, Rule
from homewater.formats.problems import year_spans
from homewater.recently_used import RecentlyUsed

NO_LIMITS = Allowance(outcome="no limits", option_t=None, removed_t=None, limited_by=None)
REMEMBERED_SEARCHES, REMEMBERED_OPTIONS = 32, 256
KEPT_PROJECTIONS = 8  # each holds its later cohorts
GUESS_STEPS = (1, 2, 4, 16, 64)


class LargestQuotas:
    """A quota's largest option does not depend on where its own slider stands, so it is kept."""

    def __init__(self) -> None:
        self._found: RecentlyUsed[tuple[str, str], RecentlyUsed[float, LargestQuota]]
        self._found = RecentlyUsed(REMEMBERED_SEARCHES)

    def of(self, plan: Plan, rule: Rule, search: QuotaSearch) -> LargestQuota:
        [other] = [tonnes for quota, tonnes in search.options().items() if quota != rule.quota]
        key = rule.quota, plan.asked.but_for_options()
        earlier = self._found.get(key, lambda: RecentlyUsed(REMEMBERED_OPTIONS))
        return earlier.get(
            other, lambda: _search(plan, rule, search, _guesses(earlier.all(), other))
        )


def _guesses(earlier: Mapping[float, LargestQuota], other: float) -> dict[str | None, int]:
    """For each complex and for the whole rule, from what was found beside other catches."""
    below = max((tonnes for tonnes in earlier if tonnes < other), default=None)
    above = min((tonnes for tonnes in earlier if tonnes > other), default=None)
    points: dict[str | None, list[tuple[float, float]]] = {}
    for tonnes in (one for one in (below, above) if one is not None):
        found = earlier[tonnes]
        parts: list[tuple[str | None, Allowance]] = [(one.complex, one) for one in found.complexes]
        for name, part in [(None, found), *parts]:
            if part.option_t is not None:
                points.setdefault(name, []).append((tonnes, part.option_t))
    return {name: round(np.interp(other, *np.transpose(own))) for name, own in points.items()}


def last_that_holds(holds: Callable[[int], bool], guess: int | None) -> int:
    """From 0, which holds, to `MAX_TONNES`. A guess changes only how soon it is found."""
    meets, fails = 0, MAX_TONNES + 1
    steps = iter(GUESS_STEPS)
    while fails - meets > 1:
        tonnes = guess if guess is not None and meets < guess < fails else (meets + fails) // 2
        meets, fails = (tonnes, fails) if holds(tonnes) else (meets, tonnes)
        step = next(steps, None) if tonnes == guess else None
        guess = step and tonnes + (step if meets == tonnes else -step)
    return meets


@unbuffered()
def _search(
    plan: Plan, rule: Rule, search: QuotaSearch, guesses: Mapping[str | None, int]
) -> LargestQuota:
    """The other quota stays as the request has it."""
    quota, judged = rule.quota, rule.judged()
    seasons, years = _reach(plan, quota, search)
    stages = sorted({rule.stage_of(goal) for goal in judged})

    @lru_cache(KEPT_PROJECTIONS)
    def scores(tonnes: int) -> Scores:
        options = search.options() | {quota: tonnes}
        return Scores(Projector(plan.future, plan, options, years[-1] + 1), judged, stages)

    @cache
    def is_supplied(tonnes: int) -> bool:
        return all(scores(tonnes).projector.is_supplied(quota, one) for one in seasons)

    without_catch = cache(lambda: scores(0))  # every complex asks for it

    def chance(goals: list[Goal], tonnes: int) -> float:
        own = scores(tonnes) if tonnes else without_catch()
        return float(own.of_rule(rule, goals, None)[0, years].min())

    def allowance(goals: list[Goal], name: str | None = None) -> Allowance:
        def holds(tonnes: int) -> bool:
            return chance(goals, tonnes) >= rule.probability

        if not goals:
            return NO_LIMITS
        if not holds(0):
            return Allowance(outcome="no option", option_t=None, removed_t=None, limited_by="rule")
        guess = max(guesses[name], 1) if name in guesses else None
        meets = last_that_holds(lambda tonnes: holds(tonnes) and is_supplied(tonnes), guess)
        return Allowance(
            outcome="unlimited" if meets == MAX_TONNES else "limited",
            option_t=meets,
            removed_t=plan.removed(quota, meets),
            limited_by=None if meets == MAX_TONNES else "fish" if holds(meets + 1) else "rule",
        )

    complexes = [
        ComplexAllowance(
            complex=name,
            probability_without_catch=chance(goals, 0) if goals else None,
            **dict(allowance(goals, name)),
        )
        for name in dict.fromkeys(goal.complex for goal in rule.goals)
        if name
        for goals in [[goal for goal in judged if goal.complex == name]]
    ]
    whole = allowance(judged)
    if rule.unjudged() and whole.outcome != "no option":
        whole = NO_LIMITS
    when = year_spans(plan.dated(years))
    if search.over_seasons:  # dated as the headline is, and not by the years of return
        which = "all the seasons" if len(seasons) > 1 else "the season"
        when = f"{which} of {year_spans(plan.dated(seasons))}"
    return LargestQuota(
        quota=quota,
        years=plan.dated(years),
        sentence=_sentence(rule, whole, when, plan.fixed_in_words(quota)),
        rule=plan.criteria.terms[quota],
        complexes=complexes,
        **dict(whole),
    )


def _reach(plan: Plan, quota: str, search: QuotaSearch) -> tuple[list[int], list[int]]:
    """The seasons that take the option, and the years that it reaches: at least one of each."""
    delays = plan.delays(quota)
    if search.over_seasons:
        last = plan.free_seasons(quota, search.seasons)[-1] + delays[0]
    else:
        last = max(plan.year_index(search.year), plan.free_seasons(quota, 1)[0] + delays[0])
    seasons = [one for one in plan.free_seasons(quota, last + 1) if one + delays[0] <= last]
    reached = {season + delay for season in seasons for delay in delays}
    return seasons, sorted(year for year in reached if year <= last)


def _sentence(rule: Rule, found: Allowance, when: str, fixed: str) -> str:
    target = f"{terms.short_name(rule)} in {when}"
    target += f", with the catch fixed at {fixed}" * bool(fixed)
    if found.outcome == "no limits":
        return terms.unjudged_sentence(rule)
    if found.outcome == "no option":
        return f"no catch option meets {target}"
    if found.outcome == "unlimited":
        return f"every option up to {MAX_TONNES:,} t meets {target}"
    return (
        f"up to {found.option_t:,.0f} t a year ({found.removed_t:,.0f} t removed) meets {target}"
        + "; the fish present cannot supply more" * (found.limited_by == "fish")
    )
