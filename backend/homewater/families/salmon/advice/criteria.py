"""What a request is judged by: its limits, its goals and the rule of each quota."""

from functools import cached_property
from typing import NamedTuple

from homewater.families.salmon.advice import answers, terms
from homewater.families.salmon.advice.requests import LIMIT_SETTINGS, Assumptions, RiskRule
from homewater.families.salmon.config.goals import Goal, Hold, Measure, Rule
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.rows_to_arrays import placed
from homewater.families.salmon.inputs.rulebook import Rulebook
from homewater.formats.problems import Findings, Place


class Target(NamedTuple):
    """A limit, or all the limits of a complex at once."""

    label: answers.Goal
    goals: list[Goal]


# The settings that it depends on.
SETTINGS = {"judge_by", "goals", "rules", "limits", "limits_2sw", *LIMIT_SETTINGS}


class Criteria:
    def __init__(self, data: SalmonData, asked: Assumptions) -> None:
        findings = Findings()

        def error(table: str, name: str, field: str, message: str) -> None:
            findings.error(Place(column=f"{table}.{name}.{field}".removesuffix(".quota")), message)

        self._data, self._asked, self._findings = data, asked, findings
        self.book = Rulebook(data, error)
        self._set_limits()
        self.book.set_goals(asked.goals)
        self.book.check_quotas(asked.rules)
        # What each limit is judged on.
        self.limits = [self._of_limit(limit.name) for limit in data.limits]
        if asked.objective == "2sw" and all(goal.measure == "eggs" for goal in self.limits):
            findings.error(
                Place(column="objective"),
                "no limit has an objective in 2SW spawners; add spawners_2sw to the limits table",
            )
        self.rules = {quota: self._rule(quota) for quota in data.quotas}
        self.targets = [target for name in data.complexes for target in self._targets(name)]
        findings.raise_errors()

    @cached_property
    def goals(self) -> list[Goal]:
        return self.book.goals()

    @cached_property
    def terms(self) -> dict[str, answers.RuleTerms]:
        return {quota: terms.rule_terms(rule) for quota, rule in self.rules.items()}

    def thresholds(self, measure: Measure) -> dict[str, float]:
        goals = {one.name: self.book.of_limit(one.name, measure) for one in self._data.limits}
        return {name: goal.threshold for name, goal in goals.items() if goal.threshold}

    def for_information(self, rule: Rule) -> list[Goal]:
        """The limits within its pooled goals, and the user's goals that are in no rule."""
        within = [one for goal in rule.goals for one in self.book.limits_within(goal)]
        in_rules = {goal.name for one in self.rules.values() for goal in one.goals}
        idle = [one for one in self.book.goals() if one.kind == "own" and one.name not in in_rules]
        own = {goal.name for goal in rule.goals}
        others = {one.name: one for one in within + idle if one.threshold and one.name not in own}
        return list(others.values())

    def _set_limits(self) -> None:
        names, asked = [limit.name for limit in self._data.limits], self._asked
        if asked.limits_2sw and asked.objective != "2sw":
            self._findings.error(Place(column="limits_2sw"), 'applies only when objective is "2sw"')
        settings: dict[str, Measure] = {"limits": "eggs", "limits_2sw": "2SW"}
        for key, measure in settings.items():
            for index, threshold in placed(self._findings, key, getattr(asked, key), names):
                self.book.set_limit(names[index], measure, threshold)

    def _of_limit(self, name: str) -> Goal:
        fish = self.book.of_limit(name, "2SW")
        on_fish = self._asked.objective == "2sw" and fish.threshold
        return fish if on_fish else self.book.of_limit(name, "eggs")

    def _targets(self, complex_name: str) -> list[Target]:
        """Each limit that has a threshold, then the complex when all of its limits have one."""
        goals = [goal for goal in self.limits if goal.complex == complex_name]
        targets = [
            Target(
                answers.Goal(
                    unit=goal.members[0],
                    complex=complex_name,
                    simultaneous=False,
                    objective="eggs" if goal.measure == "eggs" else "2sw",
                    threshold=goal.threshold,
                ),
                [goal],
            )
            for goal in goals
            if goal.threshold
        ]
        whole = answers.Goal(
            unit=complex_name,
            complex=complex_name,
            simultaneous=True,
            objective=None,
            threshold=None,
        )
        return targets + [Target(whole, goals)] * (len(targets) == len(goals))

    def _rule(self, quota: str) -> Rule:
        if self._asked.judge_by == "limits":
            rule = self._on_limits(quota, getattr(self._asked, f"{quota}_rule"))
        else:
            rule = self.book.default_rule(quota)
            rule = self.book.with_setting(rule, self._data.rules.get(quota))
        return self.book.with_setting(rule, self._asked.rules.get(quota))

    def _on_limits(self, quota: str, risk: RiskRule) -> Rule:
        caught, key = self._data.caught_complexes(quota), f"{quota}_rule.complexes"
        chosen = placed(self._findings, key, dict.fromkeys(risk.complexes), caught)
        complexes = [caught[position] for position, _ in chosen] or caught
        goals = [goal for name in complexes for goal in self.limits if goal.complex == name]
        hold: Hold = "by complex" if risk.basis == "simultaneous" else "each"
        return Rule(quota, risk.probability, goals, hold, "spawners", "limits")
