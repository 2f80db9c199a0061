"""Diagnostics of a run, and comparisons with others."""

from collections.abc import Sequence

from homewater.inference.summaries.summary import Summary
from homewater.library.checks import diagnostics as checks
from homewater.library.comparison import Comparison, compare
from homewater.library.exports.bundle import repeated
from homewater.library.published.gaps import PublishedComparison, beside_published
from homewater.service.data import published
from homewater.service.runs import attachments, forecast_skill, results, runs
from homewater.service.workspace import Workspace


def diagnostics(workspace: Workspace, run_id: int) -> checks.Diagnostics:
    fit = results.opened(workspace, run_id)
    found = checks.diagnostics(fit)
    if expected := attachments.attached(workspace, run_id, "expected"):
        found.checks.insert(0, repeated(fit, Summary.from_csv(expected.decode())))
    return found


def comparison(workspace: Workspace, run_id: int, others: Sequence[int]) -> Comparison:
    ids = {f"Run {one}": one for one in [run_id, *others]}
    fits = {name: results.whole_or_not(workspace, one) for name, one in ids.items()}
    tested = {name: forecast_skill.tested(workspace, one) for name, one in ids.items()}
    return compare(fits, {name: one for name, one in tested.items() if one})


def against_published(workspace: Workspace, run_id: int) -> PublishedComparison:
    fit = results.whole_or_not(workspace, run_id)
    return beside_published(fit, published.get(workspace, runs.get(workspace, run_id).dataset_id))
