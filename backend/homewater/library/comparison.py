"""Runs side by side, and what changed between them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from homewater.charts.figure import Figure, Marks
from homewater.charts.table import Table, amount, change
from homewater.formats.problems import listed, refusal
from homewater.inference.summaries.criteria import UNRELIABLE_K
from homewater.library.checks.forecast.ranking import Ranked, ranking, ranking_table
from homewater.library.checks.forecast.record import outcomes_of
from homewater.library.checks.forecast.study import Tested
from homewater.library.checks.overlay import overlay, paired
from homewater.library.corrections import Cell, changes
from homewater.library.results import Fit

MOST_RUNS, MOST_CHANGES = 6, 200


class Score(BaseModel):
    """On the deviance scale: lower is better."""

    run: str
    looic: float
    looic_se: float
    looic_gap_se: float = Field(description="Of its difference from the first run's.")
    unreliable_terms: int = Field(description="Those whose Pareto k is above 0.7.")
    dic: float
    aicm: float
    aicm_mc_error: float


class Comparison(Marks):
    figure: Figure
    scores: list[Score] = Field(description="Of the runs that have the first one's observations.")
    criteria: Table
    forecast_ranking: list[Ranked] = Field([], description="Of the runs with a forecast study.")
    forecast_table: Table | None = None
    notes: list[str]
    changes: list[Table] = Field(description="From the second run to the first.")


def compare(fits: Mapping[str, Fit], forecasts: Mapping[str, Tested] | None = None) -> Comparison:
    """By name. The first is the one in question, and the second the earlier one.

    `forecasts` are those of the runs whose forecast study is done.
    """
    if not 2 <= len(fits) <= MOST_RUNS:
        raise refusal(f"Compare 2 to {MOST_RUNS} different runs; found {len(fits)}.")
    (name, first), (earlier, second), *_ = fits.items()
    if strangers := [label for label, one in fits.items() if one.family is not first.family]:
        raise refusal(f"{listed(strangers)} is not of the family {first.family.name}.")
    marks = Marks(
        simulated=any(one.record.simulated for one in fits.values()),
        converged=all(one.converged for one in fits.values()),
    )
    drawing = overlay(first.family.scrutiny, {label: one.fitted for label, one in fits.items()})
    notes = [f"{label} has not converged." for label, one in fits.items() if not one.converged]
    scores, columns = _scores(fits, notes), [earlier, name]
    ranked, judge = _by_forecasts(fits, forecasts or {}, notes)
    return Comparison(
        **dict(marks),
        figure=drawing.finished("comparison", "The runs overlaid", marks),
        scores=scores,
        criteria=_criteria(scores),
        forecast_ranking=ranked,
        forecast_table=ranking_table(ranked, judge) if ranked else None,
        notes=notes,
        changes=[
            *_advice(second, first, columns),
            _configuration(second, first, columns),
            _data(second, first, columns),
        ],
    )


def _by_forecasts(
    fits: Mapping[str, Fit], forecasts: Mapping[str, Tested], notes: list[str]
) -> tuple[list[Ranked], str]:
    """With the run whose estimates are taken as the outcomes."""
    if not forecasts:
        return [], ""
    if untested := [name for name in fits if name not in forecasts]:
        notes.append(f"To rank {listed(untested)} by forecast score, run its forecast study.")
    if astray := [name for name, one in forecasts.items() if not one.converged]:
        notes.append(f"Not every fit of the forecast study converged for {listed(astray)}.")
    judge, made = next(iter(forecasts)), {name: one.forecasts for name, one in forecasts.items()}
    ranked = ranking(made, outcomes_of(fits[judge])) if len(forecasts) > 1 else []
    if len(forecasts) > 1 and not ranked:
        notes.append("These runs have no past forecast in common, so they cannot be ranked.")
    return ranked, judge


def _scores(fits: Mapping[str, Fit], notes: list[str]) -> list[Score]:
    found = {name: (evidence := one.evidence()) and evidence.criteria for name, one in fits.items()}
    if lacking := [name for name, one in found.items() if not one]:
        notes.append(
            f"There are no criteria for {listed(lacking)}: it was not sampled, is a fit of a "
            "study, or predates them."
        )
    if not (first := next(iter(found.values()))):
        return []
    same = {
        name: one for name, one in found.items() if one and one.observations == first.observations
    }
    if others := [name for name, one in found.items() if one and name not in same]:
        notes.append(
            f"{listed(others)} was fitted to other observations, so its criteria cannot "
            "be compared."
        )
    if len(same) < 2:
        return []
    if doubtful := [
        f"{one.unreliable:,} in {name}" for name, one in same.items() if one.unreliable
    ]:
        notes.append(
            f"PSIS-LOO is unreliable: of {len(first.elpd):,} terms, Pareto k is above "
            f"{UNRELIABLE_K} for "
            f"{listed(doubtful)}. That is usual where one observation all but fixes one state."
        )

    def error(terms: Any) -> float:
        return float(2 * np.std(terms) * np.sqrt(len(terms)))

    return [
        Score(
            run=name,
            looic=-2 * sum(one.elpd),
            looic_se=error(one.elpd),
            looic_gap_se=error(np.subtract(one.elpd, first.elpd)),
            unreliable_terms=one.unreliable,
            dic=one.dic,
            aicm=one.aicm,
            aicm_mc_error=one.aicm_error,
        )
        for name, one in same.items()
    ]


def _criteria(scores: list[Score]) -> Table:
    def cell(one: Score, name: str) -> str:
        value, gap = getattr(one, name), getattr(one, name) - getattr(scores[0], name)
        errors = {
            "looic": one.looic_gap_se,
            "aicm": np.hypot(one.aicm_mc_error, scores[0].aicm_mc_error),
        }
        error = f" ± {errors[name]:,.1f}" if name in errors else ""
        return (f"{value:,.1f}" + f" ({gap:+,.1f}{error})" * (one is not scores[0])).replace(
            "-", "−"
        )

    return Table(
        title="Which fits better",
        header=["Run", "PSIS-LOO", "DIC", "AICM"],
        rows=[[one.run, *(cell(one, name) for name in ("looic", "dic", "aicm"))] for one in scores],
        note=(
            "Lower is better. In brackets is the difference from the first run. For PSIS-LOO ± is "
            "its standard error, and for AICM its Monte Carlo error alone."
        ),
    )


def _advice(before: Fit, after: Fit, columns: list[str]) -> Iterator[Table]:
    scrutiny = after.family.scrutiny
    headlines = [
        [name, fit.family.headline(fit.advisor) if fit.fitted.whole else "None: a fit of a study"]
        for name, fit in zip(columns, (before, after), strict=True)
    ]
    yield Table(title="The advice", header=["Run", "Headline"], rows=headlines)
    rows = [
        [
            f"{key.title}, {old.year or old.unit}",
            amount(old.q50),
            amount(new.q50),
            change(new.q50 / old.q50 - 1),
        ]
        for key in scrutiny.keys
        for old, new in paired(scrutiny, before.fitted, after.fitted, key)[
            -1 if scrutiny.timeline else 0 :
        ]
    ]
    note = "Medians" + ", in the last year that both runs have" * bool(scrutiny.timeline) + "."
    yield Table(title="Results", header=["Result", *columns, "Change"], rows=rows, note=note)
    if not (before.fitted.whole and after.fitted.whole):
        return
    tables = (fit.family.sheet.advice(fit.advisor).tables[:1] for fit in (before, after))
    for old_table, new_table in zip(*tables, strict=False):
        if (old_table.title, old_table.header) != (new_table.title, new_table.header):
            for name, table in zip(columns, (old_table, new_table), strict=True):
                yield table.model_copy(update={"title": f"{name}: {table.title}"})
            continue
        was = {row[0]: row for row in old_table.rows}
        rows = [
            [a if a == b else f"{a} → {b}" for a, b in zip(was.get(row[0], row), row, strict=True)]
            for row in new_table.rows
        ]
        yield new_table.model_copy(
            update={"rows": rows, "note": " → ".join(columns) + f". {new_table.note}"}
        )


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= (
            flattened(value, f"{prefix}{key}.")
            if isinstance(value, Mapping)
            else {prefix + key: value}
        )
    return flat


def as_cell(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(as_cell, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return "–" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _configuration(before: Fit, after: Fit, columns: list[str]) -> Table:
    old, new = (
        flattened(
            fit.fitted.config.model_dump()
            | {"seed": fit.record.seed, "version": fit.record.versions}
        )
        for fit in (before, after)
    )
    rows = [
        [key, as_cell(old.get(key)), as_cell(new.get(key))]
        for key in old | new
        if old.get(key) != new.get(key)
    ]
    return Table(
        title="Configuration",
        header=["Setting", *columns],
        rows=rows,
        note="" if rows else "The same.",
    )


def _data(before: Fit, after: Fit, columns: list[str]) -> Table:
    def named(key: Mapping[str, Cell]) -> str:
        return ", ".join(str(part) for part in key.values() if part is not None)

    found = list(changes(before.dataset, after.dataset))
    # A revision matters more than a new year's value, which is expected.
    found.sort(key=lambda one: one.before is None)
    counts = Counter(
        "added" if one.before is None else "removed" if one.after is None else "revised"
        for one in found
    )
    note = (
        f"Values: {listed(f'{count:,} {kind}' for kind, count in counts.items())}."
        if found
        else "The same."
    )
    return Table(
        title="Data",
        header=["Table", "Row", "Column", *columns],
        rows=[
            [one.table, named(one.key), one.column, as_cell(one.before), as_cell(one.after)]
            for one in found[:MOST_CHANGES]
        ],
        note=note + f" The first {MOST_CHANGES} are shown." * (len(found) > MOST_CHANGES),
    )
