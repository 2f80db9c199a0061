"""Fitted and forecast abundance, against the limits."""

import numpy as np

from homewater.charts.figure import Drawing, Figures, panel
from homewater.charts.traces import BLUE, GREY, QUANTILE_COLUMNS, VERMILION, fan, line
from homewater.families.salmon.advice import abundance
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.plan import Plan
from homewater.families.salmon.advice.project import Projector
from homewater.families.salmon.advice.requests import Abundance, ForecastView
from homewater.families.salmon.config.goals import QUOTA_NAMES, Measure
from homewater.families.salmon.figures.choice import Choice

MEASURES: dict[Abundance, Measure] = {
    "eggs": "eggs",
    "returns_1sw": "1SW",
    "spawners_1sw": "1SW",
    "returns_2sw": "2SW",
    "spawners_2sw": "2SW",
}


def forecast_figures(advisor: Advisor, view: ForecastView) -> Figures:
    plan, past = advisor.plan(view), advisor.data.years.tolist()
    choice = Choice(advisor.data, view.unit)
    chosen = [advisor.data.codes.index(unit.code) for unit in choice.units]
    members = {
        name: units
        for name, units in abundance.groups(advisor.data, view.level).items()
        if np.isin(units, chosen).any()
    }
    on_fish = {goal.members[0] for goal in plan.criteria.limits if goal.measure == "2SW"}
    shown: dict[str, Abundance] = {
        name: view.quantity or ("spawners_2sw" if name in on_fish else "eggs") for name in members
    }
    projector = Projector(plan.future, plan, view.options())
    forecasts = abundance.forecast(projector, sorted(set(shown.values())), [view.level])
    ahead = {(one.name, one.quantity): one.quantiles for one in forecasts}
    thresholds = {
        (goal.units.nonzero()[0].tobytes(), goal.measure): goal.threshold
        for goal in reversed(plan.criteria.goals)
        if goal.kind != "own"
    }
    years, joint, panels, rows = past + plan.years, len(past) - 1, [], []
    for name, quantity in shown.items():
        fitted = advisor.history.quantiles(quantity, view.level)[name]
        quantiles = np.vstack([fitted, ahead[name, quantity]])
        traces = [
            *fan(past, fitted, "Fitted", GREY),
            *fan(years[joint:], quantiles[joint:], "Forecast", BLUE),
        ]
        measure = MEASURES.get(quantity)
        if limit := measure and thresholds.get((members[name].tobytes(), measure)):
            traces.append(line([years[0], years[-1]], [limit] * 2, "Limit", VERMILION, dash="dash"))
        panels.append(panel(name, traces, abundance.QUANTITIES[quantity][0]))
        rows += [
            (name, quantity, year, "fitted" if year in past else "forecast", *values, limit)
            for year, values in zip(years, quantiles.tolist(), strict=True)
        ]
    drawing = Drawing(
        f"Fitted in grey, and forecast in blue{_catches(plan, view)}: medians with 50% and 90% "
        "credible intervals."
        + " The dashed line is the conservation limit."
        * any(row[-1] for row in rows),
        panels,
        [view.level, "quantity", "year", "period", *QUANTILE_COLUMNS, "threshold"],
        rows,
    )
    title = "Spawning against the limit"
    if view.quantity:
        title = f"{abundance.QUANTITIES[view.quantity][0]} by {view.level}"
    return Figures.of(
        advisor.fit.marks,
        {("forecast", title if choice.is_whole else choice.titled(title)): drawing},
    )


def _catches(plan: Plan, view: ForecastView) -> str:
    parts = [
        f"{view.options()[quota]:g} t at {QUOTA_NAMES[quota]}" + f" (but {fixed})" * bool(fixed)
        for quota in plan.quotas
        for fixed in [plan.fixed_in_words(quota)]
    ]
    return f" for {' and '.join(parts)}" * bool(parts)
