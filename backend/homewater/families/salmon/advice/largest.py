"""The largest quota that meets a risk rule. Risk only rises with catch, so bisection finds it."""

from collections.abc import Mapping
from functools import cache

from homewater.arrays import Array
from homewater.families.salmon.advice.answers import ComplexAllowance, LargestQuota
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import project
from homewater.families.salmon.advice.requests import MAX_TONNES, QUOTA_NAMES
from homewater.formats.problems import listed, refusal, year_spans

OUTCOMES_BY_SEVERITY = ["no option", "no limits", "limited", "unlimited"]


def largest_quota(
    future: Future, plan: Plan, options: Mapping[str, float], quota: str, last: int
) -> LargestQuota:
    """The rule must hold from the first year that the quota can affect to forecast year `last`."""
    rule = plan.rule(quota)
    fisheries = [plan.data.fisheries[index] for index in plan.recent.quotas[quota]]
    first = min(fishery.sea_age - fishery.lag for fishery in fisheries)
    last = max(first, last)
    if last >= len(plan.years):
        message = (
            f"the {QUOTA_NAMES[quota]} catch first shows in the second year; project at least 2"
        )
        raise refusal(message, column="years")

    @cache
    def lowest_by_goal(tonnes: int) -> Array:
        projected = project(future, plan, {**options, quota: tonnes}, years=last + 1)
        return projected.probability()[:, first:].min(axis=1)

    def allowance(name: str) -> ComplexAllowance:
        members = [(index, goal) for index, goal in enumerate(plan.goals) if goal.complex == name]
        if not any(goal.simultaneous for _, goal in members):
            return ComplexAllowance(
                complex=name,
                outcome="no limits",
                option_t=None,
                removed_t=None,
                probability_without_catch=None,
            )
        judged = [i for i, goal in members if goal.simultaneous == (rule.basis == "simultaneous")]
        meets, fails = -1, MAX_TONNES + 1
        while fails - meets > 1:
            tonnes = 0 if meets < 0 else (meets + fails) // 2
            if lowest_by_goal(tonnes)[judged].min() >= rule.probability:
                meets = tonnes
            else:
                fails = tonnes
        return ComplexAllowance(
            complex=name,
            outcome="no option" if meets < 0 else "unlimited" if meets == MAX_TONNES else "limited",
            option_t=None if meets < 0 else meets,
            removed_t=None if meets < 0 else plan.removed(quota, meets),
            probability_without_catch=lowest_by_goal(0)[judged].min(),
        )

    complexes = [allowance(name) for name in plan.rule_complexes[quota]]
    binding = min(
        complexes, key=lambda one: (OUTCOMES_BY_SEVERITY.index(one.outcome), one.option_t or 0)
    )
    years = plan.years[first : last + 1]
    target = f"the {100 * rule.probability:g}% {rule.basis} rule in {year_spans(years)}"
    culprits = listed(one.complex for one in complexes if one.outcome == binding.outcome)
    sentences = {
        "no option": f"no catch option meets {target}",
        "no limits": f"the rule cannot be judged without every limit of {culprits}",
        "unlimited": f"every option up to {MAX_TONNES:,} t meets {target}",
        "limited": (
            f"up to {binding.option_t or 0:,.0f} t a year ({binding.removed_t or 0:,.0f} t "
            f"removed) meets {target}"
        ),
    }
    return LargestQuota(
        quota=quota,
        years=years,
        sentence=sentences[binding.outcome],
        complexes=complexes,
        **binding.model_dump(include={"outcome", "option_t", "removed_t"}),
    )
