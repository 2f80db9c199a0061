"""Runs as jobs. The database holds the truth, and every change to a job checks its claim."""

import secrets
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from homewater.inference.progress import OnProgress, Progress
from homewater.library.fitting import fit_with_progress
from homewater.library.results import Fit
from homewater.service import configurations, datasets, results, runs
from homewater.service.workspace import Workspace
from homewater.store.tables import Run, now

UNCLAIMED = {"claim": None, "heartbeat_at": None, "progress": None}


class Claim(NamedTuple):
    run_id: int
    token: str


def claim_next(workspace: Workspace) -> Claim | None:
    with workspace.transaction() as session:
        run_id = session.scalar(select(Run.id).filter_by(status="queued").order_by(Run.id).limit(1))
        if run_id is None:
            return None
        claim = Claim(run_id, secrets.token_hex(16))
        taken = (
            update(Run)
            .filter_by(id=run_id, status="queued")
            .values(
                status="running",
                claim=claim.token,
                attempts=Run.attempts + 1,
                started_at=now(),
                heartbeat_at=now(),
            )
        )
        return claim if session.scalar(taken.returning(Run.id)) else None


def heartbeat(workspace: Workspace, claim: Claim) -> bool:
    """False once the claim has ended, for whatever reason."""
    return _change(workspace, claim, heartbeat_at=now())


def report_progress(workspace: Workspace, claim: Claim, progress: Progress) -> None:
    _change(workspace, claim, progress=progress.model_dump())


def compute(workspace: Workspace, claim: Claim, on_progress: OnProgress) -> Fit:
    run = runs.get(workspace, claim.run_id)
    settings = configurations.get(workspace, run.configuration_id).settings
    return fit_with_progress(
        datasets.opened(workspace, run.dataset_id), settings, run.seed, on_progress
    )


def finish(workspace: Workspace, claim: Claim, fit: Fit) -> bool:
    """Store the whole result in one transaction, or none of it if the claim has ended."""
    parts, headline = list(results.parts_of(fit)), fit.family.headline(fit.advisor)
    outcome = {"status": "finished", "headline": headline, "record": fit.run()}
    with workspace.transaction() as session:
        if held := _update(session, claim, finished_at=now(), **outcome, **UNCLAIMED):
            for part in parts:
                part.run_id = claim.run_id
            session.add_all(parts)
        return held


def fail(workspace: Workspace, claim: Claim, reason: str) -> None:
    _change(workspace, claim, status="failed", error=reason, finished_at=now(), **UNCLAIMED)


def release(workspace: Workspace, claim: Claim) -> None:
    """Queue again after an orderly stop, which is no fault of the run's."""
    _change(workspace, claim, status="queued", attempts=Run.attempts - 1, **UNCLAIMED)


def retry(workspace: Workspace, claim: Claim, cause: str) -> None:
    """Queue again after a loss, a bounded number of times."""
    most = workspace.settings.max_attempts
    with workspace.transaction() as session:
        attempts = session.scalar(select(Run.attempts).filter_by(id=claim.run_id)) or 0
    if attempts < most:
        _change(workspace, claim, status="queued", **UNCLAIMED)
    else:
        fail(
            workspace,
            claim,
            f"The fit was lost in each of {most} attempts. The last time, {cause}.",
        )


def retry_stale(workspace: Workspace) -> None:
    cutoff = now() - timedelta(seconds=workspace.settings.stale_seconds)
    with workspace.transaction() as session:
        stale = session.scalars(
            select(Run).filter_by(status="running").where(Run.heartbeat_at < cutoff)
        )
        claims = [Claim(run.id, run.claim or "") for run in stale]
    for claim in claims:
        retry(workspace, claim, "the server stopped without warning")


def _change(workspace: Workspace, claim: Claim, /, **values: Any) -> bool:
    with workspace.transaction() as session:
        return _update(session, claim, **values)


def _update(session: Session, claim: Claim, /, **values: Any) -> bool:
    held = update(Run).filter_by(id=claim.run_id, claim=claim.token, status="running")
    return session.scalar(held.values(**values).returning(Run.id)) is not None
