"""Runs in order of how well they would have forecast."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from homewater.charts.table import Table
from homewater.inference.summaries.evidence import Forecast
from homewater.inference.summaries.forecast_scores import Estimate
from homewater.library.checks.forecast.record import Outcomes, record_of
from homewater.library.checks.forecast.skill import Scores, is_clear, scores_of, with_error


class Ranked(Scores):
    run: str
    behind: Estimate = Field(description="Its CRPS less the best run's, forecast by forecast.")


def ranking(forecasts: Mapping[str, Sequence[Forecast]], outcomes: Outcomes) -> list[Ranked]:
    """The best first. All are scored on the forecasts that all made, against the same outcomes."""
    by_cell = {
        name: {(one.source, one.series, one.origin, one.year): one for one in own}
        for name, own in forecasts.items()
    }
    shared = sorted(set.intersection(*map(set, by_cell.values())))
    records = {
        name: record_of(map(own.__getitem__, shared), outcomes) for name, own in by_cell.items()
    }
    if not all(len(one.amounts) for one in records.values()):
        return []
    errors = {name: one.amounts.crps() for name, one in records.items()}
    order = sorted(errors, key=lambda name: errors[name].mean())
    return [
        Ranked(
            **dict(scores_of(records[name], "model", None)),
            run=name,
            behind=records[name].amounts.mean(errors[name] - errors[order[0]]),
        )
        for name in order
    ]


def ranking_table(ranked: Sequence[Ranked], judge: str) -> Table:
    rows = [
        [
            f"{place}. {one.run}",
            with_error(one.crps, ".3f"),
            with_error(one.behind, "+.3f") + ", clearly" * is_clear(one.behind)
            if place > 1
            else "",
            with_error(one.coverage_90, ".0%"),
            with_error(one.brier, ".3f"),
        ]
        for place, one in enumerate(ranked, 1)
    ]
    return Table(
        title="Which forecasts better",
        header=["Run", "CRPS", "Behind the best", "90% coverage", "Brier score"],
        rows=rows,
        note=(
            f"Lower scores are better. They are of the {ranked[0].forecasts:,} past forecasts that "
            f"all these runs made, against the outcomes in {judge}. ± is a standard error, and a "
            "gap of less than two or three of them may be chance."
        ),
    )
