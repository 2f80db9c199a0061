"""Open a run to viewers, or take it back."""

from homewater.formats.problems import refusal
from homewater.service import audit, runs
from homewater.service.access import ConflictError
from homewater.service.schemas import RunPublic
from homewater.service.workspace import Workspace, found
from homewater.store.tables import Run, now


def publish(workspace: Workspace, run_id: int, reason: str) -> RunPublic:
    with workspace.transaction() as session:
        run = found(session, Run, run_id, lock=True)
        if run.record is None:
            raise ConflictError(f"Run {run_id} has no results: it is {run.status}.")
        if run.published_at:
            raise ConflictError(f"Run {run_id} is already published.")
        if not (reason or run.record["converged"]):
            raise refusal(
                "this fit has not converged; say why it should be published", column="reason"
            )
        run.published_at, run.published_by, run.publication_reason = (
            now(),
            workspace.actor.name,
            reason,
        )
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
