"""Answers a manager's questions about one fit."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

import numpy as np

from homewater.arrays import Array
from homewater.families.protocol import Fitted
from homewater.families.salmon.advice import answers
from homewater.families.salmon.advice.future import Future
from homewater.families.salmon.advice.largest import largest_quota
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import project
from homewater.families.salmon.advice.recent import RecentFishing
from homewater.families.salmon.advice.requests import (
    DEFAULT_OPTIONS,
    QUOTA_NAMES,
    Assumptions,
    GridRequest,
    QuotaSearch,
    Scenario,
)
from homewater.families.salmon.config import SalmonConfig
from homewater.families.salmon.data import SalmonData
from homewater.families.salmon.prepare import prepare
from homewater.families.salmon.tables import QUOTAS
from homewater.formats.problems import refusal
from homewater.formats.writer import csv_text
from homewater.inference.cores import cores
from homewater.inference.summary import QUANTILES

GRID_THREADS = min(cores(), 4)

SalmonFit = Fitted[SalmonData, SalmonConfig]


class Advisor:
    def __init__(self, fit: SalmonFit) -> None:
        prepared, state = prepare(fit.data, fit.config), fit.state()
        self.fit, self.data = fit, prepared.data
        self.future = Future(prepared, state, fit.seed)
        self.recent = RecentFishing(self.data, state)
        self._marks = fit.marks.model_dump()

    def plan(self, asked: Assumptions) -> Plan:
        return Plan(self.data, self.recent, asked)

    def assumptions(self, asked: Assumptions) -> answers.Resolved:
        plan, quotas = self.plan(asked), self.recent.quotas
        return answers.Resolved(
            years=plan.years,
            quotas={
                q: [self.data.fisheries[i].name for i in members] for q, members in quotas.items()
            },
            caught={quota: plan.caught_complexes(quota) for quota in quotas},
            limits=[limit.name for limit in self.data.limits],
            assumptions=plan.written_out(),
            **self._marks,
        )

    def projection(self, scenario: Scenario) -> answers.Projection:
        plan, options = self.plan(scenario), _options(scenario)
        projected = project(self.future, plan, options, count_cuts=True)
        eggs, spawners = (
            _quantiles(values).round(1) for values in (projected.eggs, projected.spawners_2sw)
        )
        by_goal = zip(plan.goals, projected.probability(), projected.mc_error(), strict=True)
        return answers.Projection(
            years=plan.years,
            draws=self.future.draws,
            removals=plan.removals(options),
            attainment=[
                answers.Attainment(
                    probability=p.tolist(), mc_error=error.round(5).tolist(), **goal.model_dump()
                )
                for goal, p, error in by_goal
            ],
            cuts=projected.cuts,
            forecasts=[
                answers.Forecast(
                    unit=limit.name, eggs=eggs[i].tolist(), spawners_2sw=spawners[i].tolist()
                )
                for i, limit in enumerate(self.data.limits)
            ],
            **self._marks,
        )

    def grid(self, request: GridRequest) -> answers.Grid:
        plan = self.plan(request)
        greenland, faroes = (
            sorted(set(given or (DEFAULT_OPTIONS if quota in self.recent.quotas else [0.0])))
            for quota, given in [("greenland", request.greenland_t), ("faroes", request.faroes_t)]
        )

        def outcome(pair: tuple[float, float]) -> tuple[Array, float]:
            projected = project(self.future, plan, dict(zip(QUOTAS, pair, strict=True)))
            return projected.probability(), projected.mc_error().max(initial=0)

        with ThreadPoolExecutor(GRID_THREADS) as pool:  # NumPy releases the GIL
            tables, errors = zip(*pool.map(outcome, product(greenland, faroes)), strict=True)
        shape = (len(plan.goals), len(greenland), len(faroes), len(plan.years))
        probability = np.stack(tables, axis=1).reshape(shape)
        return answers.Grid(
            years=plan.years,
            draws=self.future.draws,
            max_mc_error=max(errors),
            greenland_t=greenland,
            greenland_removed_t=[plan.removed("greenland", option) for option in greenland],
            faroes_t=faroes,
            faroes_removed_t=[plan.removed("faroes", option) for option in faroes],
            attainment=[
                answers.GridRow(probability=values.tolist(), **goal.model_dump())
                for goal, values in zip(plan.goals, probability, strict=True)
            ],
            **self._marks,
        )

    def largest_quotas(self, search: QuotaSearch) -> answers.LargestQuotas:
        """Each quota is searched with the other held at the request's value."""
        plan, options = self.plan(search), _options(search)
        last = plan.year_index(search.year)
        quotas = [largest_quota(self.future, plan, options, q, last) for q in self.recent.quotas]
        return answers.LargestQuotas(quotas=quotas, **self._marks)

    def headline(self) -> str:
        projection = self.projection(Scenario())
        chances = [one.probability[1] for one in projection.attainment if not one.simultaneous]
        if not chances:
            return (
                "There are no conservation limits in the data, so there is a forecast but no "
                "advice."
            )
        safe, poor = sum(p >= 0.75 for p in chances), sum(p < 0.25 for p in chances)
        limits = "conservation limit" + "s" * (len(chances) > 1)
        verb = "is" if 1 in (safe, len(chances)) else "are"
        standing = (
            f"With no fishing at sea, {safe} of {len(chances)} {limits} {verb} "
            f"likely to be reached in {projection.years[1]} (a chance of 75% or more) and {poor} "
            "unlikely (under 25%)."
        )
        quotas = self.largest_quotas(QuotaSearch()).quotas
        return " ".join(
            [standing, *(f"{QUOTA_NAMES[one.quota]}: {one.sentence}." for one in quotas)]
        )

    def catch_options(self, settings: Mapping[str, Any]) -> tuple[str, list[str]]:
        """The grid as CSV, and the assumptions that its columns do not show."""
        request = GridRequest.model_validate(settings)
        grid = self.grid(request)
        if not grid.attainment:
            raise refusal(
                "the dataset has no conservation limits; give them as limits.NAME=EGGS",
                column="limits",
            )
        rows = (
            (greenland, faroes, year, goal.unit, goal.probability[row][column][ahead])
            for row, greenland in enumerate(grid.greenland_t)
            for column, faroes in enumerate(grid.faroes_t)
            for ahead, year in enumerate(grid.years)
            for goal in grid.attainment
        )
        notes = [
            f"{QUOTA_NAMES[quota]} options of {_tonnes(getattr(grid, f'{quota}_t'))} remove "
            f"{_tonnes(getattr(grid, f'{quota}_removed_t'))}, at "
            f"{getattr(request, f'{quota}_weight_kg'):g} kg a fish."
            for quota in self.recent.quotas
        ]
        notes.append(
            f"The Monte Carlo error is at most {grid.max_mc_error:.3f}. A complex's row is for "
            "all of its limits at once."
        )
        return csv_text(["greenland_t", "faroes_t", "year", "unit", "probability"], rows), notes


def _quantiles(values: Array) -> Array:
    """By (limit, year, quantile). As np.quantile, which would take longer than the sort."""
    ordered = np.sort(values).swapaxes(0, 1)
    at = np.array(QUANTILES) * (ordered.shape[-1] - 1)
    low, high = ordered[..., np.floor(at).astype(int)], ordered[..., np.ceil(at).astype(int)]
    return np.asarray(low + at % 1 * (high - low))


def _options(scenario: Scenario) -> dict[str, float]:
    return {"greenland": scenario.greenland_t, "faroes": scenario.faroes_t}


def _tonnes(values: list[float]) -> str:
    return ", ".join(f"{value:g}" for value in values) + " t"
