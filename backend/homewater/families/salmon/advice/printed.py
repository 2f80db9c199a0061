"""The tables that `homewater advise` prints, each with the notes that its columns do not show."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from homewater.charts.traces import QUANTILE_COLUMNS
from homewater.families.salmon.advice import requests, status
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.answers import Grid
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.config.goals import QUOTA_NAMES
from homewater.formats.problems import listed, quoted, refusal, year_spans
from homewater.formats.writer import csv_text

Printed = tuple[str, list[str]]


def advise(advisor: Advisor, settings: Mapping[str, Any]) -> Printed:
    others = dict(settings)
    name = others.pop("table", "grid")
    if not isinstance(name, str) or name not in TABLES:
        raise refusal(f"expected one of {listed(TABLES)}, found {quoted(name)}", column="table")
    request, write = TABLES[name]
    text, notes = write(advisor, request.model_validate(others))
    return text, [*(f"Warning: {one}" for one in advisor.cautions), *notes]


def _grid(advisor: Advisor, request: requests.GridRequest) -> Printed:
    grid, plan = advisor.grid(request), advisor.plan(request)
    _require_limits(bool(grid.attainment))
    labels = [
        [_labels(grid, plan, quota, ahead) for quota in QUOTA_NAMES]
        for ahead in range(len(grid.years))
    ]
    rows = (
        (greenland[row], faroes[column], year, goal.unit, goal.probability[row][column][ahead])
        for row, column in product(range(len(grid.greenland_t)), range(len(grid.faroes_t)))
        for ahead, (year, (greenland, faroes)) in enumerate(zip(grid.years, labels, strict=True))
        if row in greenland and column in faroes
        for goal in grid.attainment
    )
    notes = [_removed(plan, quota, getattr(grid, f"{quota}_t")) for quota in plan.quotas]
    notes += grid.notes
    if any(map(plan.fixed, plan.quotas)):
        notes.append("A year that only a fixed catch reaches is labelled with that catch.")
    notes.append(
        f"The Monte Carlo error is at most {grid.max_mc_error:.3f}. The chances are on spawners, "
        "and a complex's row is for all of its limits at once."
        + " For the risk rules, use --set table=rules."
        * bool(plan.quotas)
    )
    return csv_text(["greenland_t", "faroes_t", "year", "unit", "probability"], rows), notes


def _labels(grid: Grid, plan: Plan, quota: str, ahead: int) -> dict[int, float]:
    """The tonnes to print for a year, by the position of the option."""
    options = dict(enumerate(getattr(grid, f"{quota}_t")))
    if quota not in plan.quotas:
        return options
    season, fixed = grid.years[max(ahead - plan.delays(quota)[0], 0)], plan.fixed(quota)
    chances = np.array([goal.probability for goal in grid.attainment])[..., ahead]
    # An earlier season's option may still show, in older fish or in their offspring.
    shows = np.ptp(chances, axis=1 + list(QUOTA_NAMES).index(quota)).any()
    return {0: fixed[season]} if season in fixed and not shows else options


def _rules(all_goals: bool, advisor: Advisor, request: requests.RuleRequest) -> Printed:
    answer, plan = advisor.rules(request), advisor.plan(request)
    if not answer.rules:
        message = "this stock has no fishery under a quota; see status, forecast or homewater"
        raise refusal(message, column="table")
    header = ["quota", "option_t", "year", "goal", "probability", "season", "removed_t"]
    header += ["probability_on_returns", "probability_on_spawners", "required", "meets", "supplied"]
    rows = (
        (
            *(rule.quota, option.option_t, year, one.goal, one.probability[ahead]),
            *(rule.seasons[ahead], option.removed_t),
            *(one.probability_on_returns[ahead], one.probability_on_spawners[ahead]),
            rule.probability if one.judged else None,
            *(_yes(option.meets[ahead]), _yes(option.supplied[ahead])),
        )
        for rule in answer.rules
        for option in rule.options
        for ahead, year in enumerate(rule.years)
        for one in option.chances
        if one.judged or all_goals
    )
    notes = [
        f"{QUOTA_NAMES[rule.quota]}: {rule.sentence}. {rule.description} {rule.other_catches} "
        + _removed(plan, rule.quota, [option.option_t for option in rule.options])
        for rule in answer.rules
    ]
    notes += [*answer.notes, "`season` is the year of the catch, and `year` that of the return."]
    return csv_text(header, rows), notes


def _status(advisor: Advisor, asked: requests.Assumptions) -> Printed:
    answer = advisor.status(asked)
    return csv_text(status.COLUMNS, status.rows(answer)), [status.legend(answer.interval)]


def _forecast(advisor: Advisor, request: requests.ForecastRequest) -> Printed:
    answer = advisor.forecast(request)
    rows = (
        (one.quantity, one.level, one.name, year, *values)
        for one in answer.series
        for year, values in zip(answer.years, one.quantiles, strict=True)
    )
    header = ["quantity", "level", "name", "year", *QUANTILE_COLUMNS]
    return csv_text(header, rows), _of_scenario(advisor, request) + answer.notes


def _origins(advisor: Advisor, scenario: requests.OriginsRequest) -> Printed:
    answer = advisor.origins(scenario)
    if not any(sum(one.fish) for one in answer.origins):
        raise refusal(
            "nothing is caught under a quota; set greenland_t or faroes_t", column="table"
        )
    shares = ["share_of_returns", "share_of_2sw_returns"]
    header = ["quota", "season", "level", "name", "fish"]
    header += [name + end for name in shares for end in ("_q05", "", "_q95")]
    rows = (
        (
            *(one.quota, season, one.level, one.name, one.fish[n]),
            *(*one.share_of_returns[n], *one.share_of_2sw_returns[n]),
        )
        for one in answer.origins
        for n, season in enumerate(answer.seasons)
    )
    return csv_text(header, rows), _of_scenario(advisor, scenario) + answer.notes


def _homewater(advisor: Advisor, request: requests.HomewaterRequest) -> Printed:
    answer = advisor.homewater_options(request)
    _require_limits(bool(answer.attainment))
    rows = (
        (rate, year, goal.unit, goal.by_rate[row][ahead])
        for row, rate in enumerate(answer.harvest_rates)
        for ahead, year in enumerate(answer.years)
        for goal in answer.attainment
    )
    notes = [*_of_scenario(advisor, request), *answer.notes, "The chances are on spawners."]
    return csv_text(["harvest_rate", "year", "unit", "probability"], rows), notes


def _require_limits(has_limits: bool) -> None:
    if not has_limits:
        message = "the dataset has no conservation limits; give them as limits.NAME=EGGS"
        raise refusal(message, column="limits")


def _of_scenario(advisor: Advisor, scenario: requests.Scenario) -> list[str]:
    plan = advisor.plan(scenario)
    return [_removed(plan, quota, [scenario.options()[quota]]) for quota in plan.quotas]


def _removed(plan: Plan, quota: str, options: list[float]) -> str:
    def tonnes(values: list[float]) -> str:
        return ", ".join(f"{value:g}" for value in values) + " t"

    fixed = year_spans(plan.fixed(quota))
    return (
        f"{QUOTA_NAMES[quota]} options of {tonnes(options)} remove "
        f"{tonnes([plan.removed(quota, one) for one in options])}, at "
        f"{getattr(plan.asked, f'{quota}_weight_kg'):g} kg a fish"
        + f", in every year but {fixed}" * bool(fixed)
        + "."
    )


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"


TABLES: dict[str, tuple[type[requests.Assumptions], Callable[[Advisor, Any], Printed]]] = {
    "grid": (requests.GridRequest, _grid),
    "rules": (requests.RuleRequest, partial(_rules, False)),
    "goals": (requests.RuleRequest, partial(_rules, True)),
    "status": (requests.Assumptions, _status),
    "forecast": (requests.ForecastRequest, _forecast),
    "origins": (requests.OriginsRequest, _origins),
    "homewater": (requests.HomewaterRequest, _homewater),
}
