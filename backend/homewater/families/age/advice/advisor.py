"""Answers questions about one fit."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from homewater.charts.table import percent
from homewater.families.age.advice import answers, assumptions_in_words, options, targets
from homewater.families.age.advice.forecast import Forecast
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.reference_choices import ReferenceChoices
from homewater.families.age.advice.requests import Assumptions, Scenario, TableRequest
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.results.report import AgeFit
from homewater.formats.problems import refusal
from homewater.formats.rounding import grouped, ratio
from homewater.inference.summaries.summary import quantiles_of


class Advisor:
    def __init__(self, fitted: AgeFit) -> None:
        self.fitted, self.state = fitted, fitted.state()
        self.stock = stock_of(fitted.data, fitted.config)
        self.references = ReferenceChoices(self.stock, self.state)
        # A slider asks again and again under the same assumptions.
        self._basis = lru_cache(maxsize=4)(self._new_basis)

    def basis(self, request: Assumptions) -> tuple[Forecast, References]:
        return self._basis(request.assumptions().model_dump_json())

    def status(self, request: Assumptions) -> answers.Status:
        references = self.references.under(request)
        ssb = self.state["ssb"].T
        f_ratios = self.state["fbar"].T / references.draws("f_msy")
        years = [
            answers.YearStatus(
                year=year,
                f_over_fmsy=quantiles_of(f_ratios[row]) if row < len(f_ratios) else None,
                p_f_above_fmsy=np.mean(f_ratios[row] > 1) if row < len(f_ratios) else None,
                ssb_over_ssbmsy=quantiles_of(ssb[row] / references.draws("ssb_msy")),
                p_ssb_below_ssbmsy=np.mean(ssb[row] < references.draws("ssb_msy")),
                p_below_btrigger=np.mean(ssb[row] < references["b_trigger"]),
                p_below_blim=np.mean(ssb[row] < references["b_lim"]),
            )
            for row, year in enumerate(self.stock.years)
        ]
        return answers.Status(
            **dict(self.fitted.marks),
            reference_points=list(references.points.values()),
            method=references.method(),
            clear_maximum=references.clear_maximum,
            cautions=references.cautions(),
            years=years,
        )

    def projection(self, request: Scenario) -> answers.CatchProjection:
        forecast, references = self.basis(request)
        if request.tac_change is not None and not forecast.previous_tac:
            raise refusal(
                "there is no interim catch to change; give previous_tac", column="tac_change"
            )
        if (request.catch, request.fbar, request.tac_change) != (None, None, None):
            quota = options.given_quota(forecast, request.catch, request.fbar, request.tac_change)
        elif request.plan.f_target:
            quota = targets.by_plan(forecast, references, request.plan)
        elif references.has_f_msy:
            quota = targets.by_msy_rule(forecast.advice, references)
        else:
            raise refusal(f"{references.no_f_msy}. Give a catch, an F or an official F_MSY.")
        return answers.CatchProjection(
            **self.ahead(forecast), option=options.option(forecast, references, quota)
        )

    def table(self, request: TableRequest) -> answers.ScenarioTable:
        forecast, references = self.basis(request)
        quotas = options.table_quotas(forecast, references, request)
        rows = [options.option(forecast, references, quota) for quota in quotas]
        return answers.ScenarioTable(
            **self.ahead(forecast),
            spawns_after_fishing=forecast.spawns_after_fishing,
            options=rows,
            assumptions=assumptions_in_words.assumed(forecast),
            cautions=references.cautions() + assumptions_in_words.forecast_cautions(forecast),
            csv=options.table_csv(forecast, rows, self.fitted.marks.caveat()),
            csv_name=self.fitted.marks.file_name("catch-scenarios.csv"),
        )

    def catch_options(self, settings: Mapping[str, Any]) -> tuple[str, list[str]]:
        request = TableRequest.model_validate(settings)
        table = self.table(request)
        return table.csv, [
            f"Catch and F are for {table.advice_year}, and ssb_next for {table.advice_year + 1}.",
            *(one.in_words() for one in table.assumptions),
            *(
                f"{p.name}: {p.printed}, {p.basis}. {p.method}."
                for p in self.basis(request)[1].points.values()
            ),
            *table.cautions,
        ]

    def headline(self) -> str:
        forecast, references = self.basis(Assumptions())
        ssb, fbar = self.state["ssb"][:, -1], self.state["fbar"][:, -1]
        b_lim, f_msy = references.points["b_lim"], references.points["f_msy"]
        below = np.mean(ssb < b_lim.value)
        status = (
            f"SSB in {self.stock.years[-1]} is {grouped(float(np.median(ssb)))} t; the "
            "chance that it is below "
            f"the {b_lim.basis} B_lim is {percent(below)}. F in {self.stock.catch_years[-1]} was "
            f"{ratio(float(np.median(fbar)))}"
        )
        if not references.has_f_msy:
            return f"{status}. {references.no_f_msy}, so the MSY rule needs an official F_MSY."
        tonnes = targets.by_msy_rule(forecast.advice, references).tonnes
        advice = f"a catch of {grouped(tonnes)} t" if tonnes else "zero catch"
        return (
            f"{status}, against an {f_msy.basis} F_MSY of {ratio(f_msy.value)}. The MSY rule "
            f"gives {advice} "
            f"in {forecast.advice.year}."
        )

    def _new_basis(self, as_json: str) -> tuple[Forecast, References]:
        assume = Assumptions.model_validate_json(as_json)
        references = self.references.under(assume)
        return Forecast(references.stock, references.curved, assume, self.fitted.seed), references

    def ahead(self, forecast: Forecast) -> dict[str, Any]:
        years = {"interim_year": forecast.interim.year, "advice_year": forecast.advice.year}
        return dict(self.fitted.marks) | years | {"draws": len(self.state["ssb"])}
