"""Answers a manager's questions about one fit."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import Any, TypeVar

import numpy as np

from homewater.arrays import Array
from homewater.families.salmon.advice import (
    abundance,
    answers,
    outlook,
    requests,
    rule_options,
    terms,
)
from homewater.families.salmon.advice.criteria import SETTINGS, Criteria
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.largest import LargestQuotas
from homewater.families.salmon.advice.origins import Origins
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector, unbuffered
from homewater.families.salmon.advice.recent import RecentFishing
from homewater.families.salmon.advice.requests import Assumptions, Scenario
from homewater.families.salmon.advice.scoring import Scores
from homewater.families.salmon.advice.status import status_of
from homewater.families.salmon.advice.tally import Tally
from homewater.families.salmon.config.goals import QUOTA_NAMES, STAGES, Goal, Stage
from homewater.families.salmon.inputs.stock import Stock, stock_of
from homewater.families.salmon.inputs.tables import SEA_AGES
from homewater.families.salmon.results import one_sided_catches
from homewater.families.salmon.results.report import SalmonFit
from homewater.formats.problems import refusal, year_spans
from homewater.inference.cores import cores
from homewater.recently_used import RecentlyUsed

GRID_THREADS = min(cores(), 4)
REMEMBERED_CRITERIA = 16  # a slider changes none of them
REMEMBERED_FUTURES = 4
REMEMBERED_PLANS = 8  # each holds on to its future

Request = TypeVar("Request", bound=Assumptions)


class Advisor:
    def __init__(self, fit: SalmonFit) -> None:
        stock, state = stock_of(fit.data, fit.config), fit.state()
        self.fit, self.data = fit, stock.data
        self._futures = lru_cache(REMEMBERED_FUTURES)(partial(_future, stock, fit))
        self.recent = RecentFishing(fit.data, state)
        self.history = abundance.History(fit.data, fit.draws)
        self._criteria = lru_cache(REMEMBERED_CRITERIA)(
            lambda settings: Criteria(self.data, Assumptions.model_validate_json(settings))
        )
        self._plans: RecentlyUsed[tuple[type, str], Plan] = RecentlyUsed(REMEMBERED_PLANS)
        self._largest, self._origins = LargestQuotas(), Origins()
        self._marks = fit.marks.model_dump()

    def completed(self, asked: Request) -> Request:
        """With the defaults that come from the dataset and the configuration."""
        config, unset = self.fit.config, self.data.quota_terms.keys() - asked.model_fields_set
        by_limits = asked.changes_limit_settings()
        return asked.model_copy(
            update={name: self.data.quota_terms[name] for name in unset}
            | {
                "judge_by": "limits" if by_limits else asked.judge_by or config.judge_by,
                "status_interval": asked.status_interval or config.status_interval,
            }
        )

    def plan(self, asked: Assumptions) -> Plan:
        """It knows the whole request but for the quotas' options, so a slider keeps it."""
        asked = self.completed(asked)
        return self._plans.get((type(asked), asked.but_for_options()), lambda: self._plan(asked))

    def _plan(self, asked: Assumptions) -> Plan:
        judged_by = self._criteria(asked.model_dump_json(include=SETTINGS))
        future = self._futures(asked.model_dump_json(include=outlook.SETTINGS))
        return Plan(self.data, self.recent, asked, judged_by, future)

    @cached_property
    def cautions(self) -> list[str]:
        """From the summary, so that a run of any release has them."""
        summary, prior = self.fit.summary(), self.fit.config.harvest_prior
        return one_sided_catches.at_sea(
            self.data, lambda name: summary.series("sea_catch", name)[1][:, 2], prior
        )

    def assumptions(self, asked: Assumptions) -> answers.Resolved:
        plan, data = self.plan(asked), self.data
        limits = [limit.name for limit in data.limits]
        return answers.Resolved(
            years=plan.years,
            quotas={q: [data.fisheries[i].name for i in own] for q, own in plan.quotas.items()},
            caught={quota: data.caught_complexes(quota) for quota in plan.quotas},
            limits=limits,
            assumptions=plan.written_out(),
            goals=list(map(terms.goal_terms, plan.criteria.goals)),
            rules=list(map(terms.rule_terms, plan.criteria.rules.values())),
            members=list(dict.fromkeys([*data.complexes, *limits, *data.codes])),
            survival=(ahead := plan.future.outlook).words,
            survival_notes=[one for one in ahead.notes if one != ahead.words],
            covariates=[one.name for one in plan.future.stock.effects],
            **self._marks,
        )

    @unbuffered()
    def projection(self, scenario: Scenario, forecasts: bool = True) -> answers.Projection:
        plan, options = self.plan(scenario), scenario.options()
        criteria, projector = plan.criteria, Projector(plan.future, plan, options, count_cuts=True)
        limits = [limit.name for limit in self.data.limits if forecasts]
        drawn = [criteria.book.of_limit(name, one) for name in limits for one in ("eggs", "2SW")]
        judged = [goal for rule in criteria.rules.values() for goal in rule.goals]
        scores = Scores(projector, criteria.limits + judged, drawn=drawn)
        met = _of_targets(scores, *STAGES)
        chance, error = met.probability().tolist(), met.mc_error().round(5).tolist()
        spawners = np.array([scores.spawners[goal] for goal in drawn]).round(1).tolist()
        cuts = projector.cuts()  # before the rules, which then know what was supplied
        return answers.Projection(
            years=plan.years,
            draws=plan.future.draws,
            removals=plan.removals(options, len(plan.years)),
            attainment=[
                answers.Attainment(
                    probability_on_returns=chance[0][row],
                    mc_error_on_returns=error[0][row],
                    probability=chance[1][row],
                    mc_error=error[1][row],
                    **vars(target.label),
                )
                for row, target in enumerate(criteria.targets)
            ],
            rules=[
                rule_options.outcome_of(plan, rule, options[quota], scores)
                for quota, rule in criteria.rules.items()
            ],
            cuts=cuts,
            forecasts=[
                answers.Forecast(unit=name, eggs=spawners[2 * n], spawners_2sw=spawners[2 * n + 1])
                for n, name in enumerate(limits)
            ],
            **self._noted(plan),
        )

    def grid(self, request: requests.GridRequest) -> answers.Grid:
        plan = self.plan(request)
        targets = plan.criteria.targets
        greenland, faroes = self._options(request, requests.GRID_OPTIONS).values()

        def outcome(pair: tuple[float, float]) -> tuple[Array, float]:
            projector = Projector(plan.future, plan, dict(zip(QUOTA_NAMES, pair, strict=True)))
            scores = Scores(projector, plan.criteria.limits)
            met = _of_targets(scores, *STAGES)
            return met.probability(), met.mc_error().max(initial=0)

        with ThreadPoolExecutor(GRID_THREADS) as pool:  # NumPy releases the GIL
            tables, errors = zip(*pool.map(outcome, product(greenland, faroes)), strict=True)
        shape = (len(STAGES), len(targets), len(greenland), len(faroes), len(plan.years))
        returns, spawners = np.stack(tables, axis=2).reshape(shape).tolist()
        return answers.Grid(
            years=plan.years,
            draws=plan.future.draws,
            max_mc_error=max(errors),
            greenland_t=greenland,
            greenland_removed_t=[plan.removed("greenland", option) for option in greenland],
            faroes_t=faroes,
            faroes_removed_t=[plan.removed("faroes", option) for option in faroes],
            attainment=[
                answers.GridRow(
                    probability=spawners[row],
                    probability_on_returns=returns[row],
                    **dict(one.label),
                )
                for row, one in enumerate(targets)
            ],
            **self._noted(plan),
        )

    def rules(self, request: requests.RuleRequest) -> answers.Rules:
        plan, options = self.plan(request), self._options(request, requests.RULE_OPTIONS)
        plan.removals({quota: tonnes[-1] for quota, tonnes in options.items()}, 1)  # or refuses
        rules = plan.criteria.rules.values()
        return answers.Rules(
            draws=plan.future.draws,
            rules=[rule_options.options_of(plan.future, plan, rule, options) for rule in rules],
            **self._noted(plan, [note for rule in rules for note in terms.stand_ins(rule)]),
        )

    def largest_quotas(self, search: requests.QuotaSearch) -> answers.LargestQuotas:
        plan = self.plan(search)
        plan.year_index(search.year)  # or refuses
        rules = plan.criteria.rules.values()
        quotas = [self._largest.of(plan, rule, search) for rule in rules]
        return answers.LargestQuotas(quotas=quotas, **self._noted(plan))

    def status(self, asked: Assumptions) -> answers.Status:
        plan = self.plan(asked)
        interval = plan.asked.status_interval or self.fit.config.status_interval
        return answers.Status(
            years=self.data.years.tolist(),
            interval=interval,
            goals=status_of(self.data, self.history, plan.criteria.goals, interval),
            cautions=self.cautions,
            **self._marks,
        )

    def forecast(self, request: requests.ForecastRequest) -> answers.Forecasts:
        plan = self.plan(request)
        series = abundance.forecast(
            Projector(plan.future, plan, request.options()),
            [request.quantity] if request.quantity else list(abundance.QUANTITIES),
            [request.level] if request.level else abundance.LEVELS,
        )
        return answers.Forecasts(years=plan.years, series=series, **self._noted(plan))

    def origins(self, request: requests.OriginsRequest) -> answers.Origins:
        plan = self.plan(request)
        seasons = plan.dated(range(request.seasons))
        if request.season not in (None, *seasons):
            message = f"{request.season} is not a season of advice; expected {year_spans(seasons)}"
            raise refusal(message, column="season")
        seasons = [request.season] if request.season else seasons
        ahead = [season - plan.years[0] for season in seasons]
        return answers.Origins(
            seasons=seasons,
            origins=self._origins.of(plan, request, ahead),
            **self._noted(plan),
        )

    def homewater_options(self, request: requests.HomewaterRequest) -> answers.HomewaterOptions:
        def chances(changes: dict[str, Any]) -> list[list[float]]:
            own = self.plan(request.model_copy(update=changes))
            projector = Projector(own.future, own, request.options())
            scores = Scores(projector, own.criteria.limits, ["spawners"])
            return list(_of_targets(scores, "spawners").probability()[0].tolist())

        def at_rate(rate: float) -> dict[str, Any]:
            rates = dict.fromkeys(self.data.codes, dict.fromkeys(SEA_AGES, rate))
            plain = {"homewater": "rate", "homewater_catch": {}, "homewater_scale": 1.0}
            return plain | {"homewater_rate": rates}

        def recent_catch(goals: list[Goal]) -> float:
            fish = self.recent.catch["homewater_catch"].sum(axis=0)
            return float(sum(fish[goal.units].sum() for goal in goals))

        plan, rates = self.plan(request), sorted(set(request.harvest_rates))
        assumed, *by_rate = map(chances, [{}, *map(at_rate, rates)])
        return answers.HomewaterOptions(
            years=plan.years,
            harvest_rates=rates,
            attainment=[
                answers.HomewaterRow(
                    recent_catch=recent_catch(target.goals),
                    probability=assumed[row],
                    by_rate=[table[row] for table in by_rate],
                    **dict(target.label),
                )
                for row, target in enumerate(plan.criteria.targets)
            ],
            **self._noted(plan),
        )

    def _options(self, request: requests.GridRequest, usual: list[float]) -> dict[str, list[float]]:
        present = self.data.quotas
        return {q: request.options(q, usual if q in present else [0.0]) for q in QUOTA_NAMES}

    def _noted(self, plan: Plan, more: list[str] | None = None) -> dict[str, Any]:
        return {**self._marks, "notes": plan.notes() + (more or [])}


def _future(stock: Stock, fit: SalmonFit, settings: str) -> Future:
    ahead = outlook.outlook_of(stock, fit, Assumptions.model_validate_json(settings))
    return Future(stock, fit.state(), fit.seed, ahead)


def _of_targets(scores: Scores, *stages: Stage) -> Tally:
    """By (stage, target, year)."""
    groups = [one.goals for one in scores.projector.plan.criteria.targets]
    return scores.of_groups(groups, *stages)
