"""Each rule's chances, season by season, for one option or a table of them."""

from collections.abc import Mapping, Sequence

from homewater.families.salmon.advice import terms
from homewater.families.salmon.advice.answers import Chance, OptionOutcome, RuleOptions, RuleOutcome
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector
from homewater.families.salmon.advice.scoring import Scores
from homewater.families.salmon.config.goals import QUOTA_NAMES, STAGES, WHOLE_RULE, Goal, Rule
from homewater.formats.problems import year_spans


def outcome_of(plan: Plan, rule: Rule, option: float, scores: Scores) -> RuleOutcome:
    """For the seasons within the projection, fixed or not. It leaves out goals for information."""
    within = min(plan.asked.seasons, scores.projector.years - plan.delays(rule.quota)[0])
    goals = [goal for goal in rule.goals if goal.threshold]
    return _outcome(plan, rule, goals, range(within), {option: scores})


def options_of(
    future: Future, plan: Plan, rule: Rule, options: Mapping[str, Sequence[float]]
) -> RuleOptions:
    """Each option is taken in every season that is not fixed. Other quotas take their lowest."""
    quota, lowest = rule.quota, {name: min(tonnes) for name, tonnes in options.items()}
    seasons = plan.free_seasons(quota, plan.asked.seasons)
    goals = [goal for goal in rule.goals if goal.threshold] + plan.criteria.for_information(rule)
    years = seasons[-1] + plan.delays(quota)[0] + 1
    scores = {
        option: Scores(Projector(future, plan, lowest | {quota: option}, years), goals)
        for option in options[quota]
    }
    outcome = _outcome(plan, rule, goals, seasons, scores)
    others = [f"{QUOTA_NAMES[q]} is at {lowest[q]:g} t" for q in plan.quotas if q != quota]
    rest = "other sea fisheries " + ("as set" if plan.other_catches.any() else "are closed")
    sentence = ", and ".join([*others, rest])
    return RuleOptions(
        **dict(outcome),
        sentence=_sentence(rule, outcome),
        other_catches=f"{sentence[0].upper()}{sentence[1:]}.",
    )


def _outcome(
    plan: Plan,
    rule: Rule,
    goals: list[Goal],
    seasons: Sequence[int],
    by_option: Mapping[float, Scores],
) -> RuleOutcome:
    delay = plan.delays(rule.quota)[0]
    years, judged = [season + delay for season in seasons], {goal.name for goal in rule.goals}

    def of_option(option: float, scores: Scores) -> OptionOutcome:
        alone = [[goal] for goal in goals]
        found = scores.of_groups(alone, *STAGES).probability()[..., years].tolist()
        by_stage = dict(zip(STAGES, found, strict=True))
        chances = [
            Chance(
                goal=goal.name,
                judged=goal.name in judged,
                probability=by_stage[rule.stage_of(goal)][row],
                probability_on_returns=by_stage["returns"][row],
                probability_on_spawners=by_stage["spawners"][row],
            )
            for row, goal in enumerate(goals)
        ]
        supplied = [scores.projector.is_supplied(rule.quota, season) for season in seasons]
        meets = [False] * len(seasons)
        if not rule.unjudged():
            own, returns, spawners = scores.of_rule(rule, rule.goals, None, *STAGES)[
                :, years
            ].tolist()
            whole = Chance(
                goal=WHOLE_RULE,
                judged=True,
                probability=own,
                probability_on_returns=returns,
                probability_on_spawners=spawners,
            )
            chances.insert(0, whole)
            meets = [
                enough and p >= rule.probability for enough, p in zip(supplied, own, strict=True)
            ]
        return OptionOutcome(
            option_t=option,
            removed_t=plan.removed(rule.quota, option),
            supplied=supplied,
            meets=meets,
            chances=chances,
        )

    return RuleOutcome(
        **dict(plan.criteria.terms[rule.quota]),
        seasons=plan.dated(seasons),
        years=plan.dated(years),
        options=[of_option(*pair) for pair in by_option.items()],
    )


def _sentence(rule: Rule, outcome: RuleOutcome) -> str:
    if rule.unjudged():
        return terms.unjudged_sentence(rule)
    seasons_of: dict[float | None, list[int]] = {}
    for ahead, season in enumerate(outcome.seasons):
        met = [one.option_t for one in outcome.options if one.meets[ahead]]
        seasons_of.setdefault(max(met, default=None), []).append(season)
    name, highest = terms.short_name(rule), outcome.options[-1].option_t
    if list(seasons_of) == [None]:
        return f"no catch option meets {name} in the seasons of {year_spans(outcome.seasons)}"

    def allowed(largest: float | None) -> str:
        if largest is None:
            return "no option"
        if largest == highest and len(outcome.options) > 1:
            return f"every option up to {largest:g} t"
        return f"options up to {largest:g} t" if largest else "0 t alone"

    parts = [f"{allowed(most)} in {year_spans(years)}" for most, years in seasons_of.items()]
    return f"{name} is met by {terms.in_words(parts)}"
