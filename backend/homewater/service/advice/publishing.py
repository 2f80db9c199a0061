"""Freeze a run and its scenarios as the advice, open it to viewers, or take it back."""

from homewater.formats.problems import refusal
from homewater.library.exports.sheet import Publication, SavedScenario, Sheet, sheet_of
from homewater.service import audit
from homewater.service.access import ConflictError
from homewater.service.advice import scenarios
from homewater.service.data import stocks
from homewater.service.runs import attachments, glances, results, runs, studies
from homewater.service.schemas import RunPublic
from homewater.service.workspace import MAX_ID, Paging, Workspace, found
from homewater.store.tables import Run, now


def advice(workspace: Workspace, run_id: int) -> Sheet:
    """As it was published, or else a draft of how it stands."""
    run = runs.get(workspace, run_id)
    if not run.published_at:
        return _sheet(workspace, run, None)
    if frozen := attachments.attached(workspace, run_id, "advice"):
        return Sheet.from_json(frozen)
    # It was published before publishing froze anything.
    early = Publication(
        at=run.published_at, by=run.published_by, reason=run.publication_reason or ""
    )
    return _sheet(workspace, run, early)


def publish(workspace: Workspace, run_id: int, reason: str) -> RunPublic:
    current = runs.get(workspace, run_id)
    _require_publishable(current, reason)
    publication = Publication(at=now(), by=workspace.actor.name, reason=reason)
    frozen = _sheet(workspace, current, publication).model_dump_json()  # too slow to hold a lock
    glance = glances.as_json(results.opened(workspace, run_id))
    with workspace.transaction() as session:
        run = found(session, Run, run_id, lock=True)
        _require_publishable(runs.public(run), reason)
        run.published_at, run.published_by = publication.at, publication.by
        run.publication_reason = publication.reason
        attachments.attach(session, run_id, "advice", frozen)
        attachments.attach(session, run_id, "published-glance", glance)
        audit.record(session, workspace.actor, "run.publish", run=run_id, reason=reason)
        return runs.public(run)


def withdraw(workspace: Workspace, run_id: int) -> RunPublic:
    with workspace.transaction() as session:
        run = found(session, Run, run_id, lock=True)
        if not run.published_at:
            raise ConflictError(f"Run {run_id} is not published.")
        run.published_at = run.published_by = run.publication_reason = None
        audit.record(session, workspace.actor, "run.withdraw", run=run_id)
        return runs.public(run)


def _require_publishable(run: RunPublic, reason: str) -> None:
    if run.record is None:
        raise ConflictError(f"Run {run.id} has no results: it is {run.status}.")
    if run.published_at:
        raise ConflictError(f"Run {run.id} is already published.")
    if run.variant_of:
        raise ConflictError(f"Run {run.id} only checks run {run.variant_of}, and cannot be advice.")
    if not (reason or run.converged):
        raise refusal("this fit has not converged; say why it should be published", column="reason")


def _sheet(workspace: Workspace, run: RunPublic, publication: Publication | None) -> Sheet:
    fit = results.opened(workspace, run.id)
    checks = []
    for name, study in studies.offered(workspace, run.id).items():
        if not study.shares_runs:
            gathered = studies.get(workspace, run.id, name)
            if not any(one.run for one in gathered.members):
                gathered.check.reason = "It was not run."
            checks.append(gathered.check)
    latest = {
        (one.question, one.name): one
        for one in scenarios.of_run(workspace, run.id, Paging(limit=MAX_ID)).items
    }
    saved = [
        SavedScenario(name=one.name, request=one.request, answer=one.answer, question=one.question)
        for one in latest.values()
    ]
    origin = {
        "Run": f"{run.id}"
        + f", {run.label}" * bool(run.label)
        + f", by {run.started_by}" * bool(run.started_by),
        "Fitted": f"{run.finished_at:%d %B %Y, %H:%M} UTC",
        "Data version": str(run.dataset_number),
    }
    return sheet_of(
        fit, stocks.get(workspace, run.stock_id).name, checks, saved, origin, publication
    )
