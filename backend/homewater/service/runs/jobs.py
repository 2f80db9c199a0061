"""Runs as jobs. The database holds the truth, and every change to a job checks its claim."""

import json
import logging
import secrets
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import func, insert, select, update
from sqlalchemy.orm import Session, aliased

from homewater.inference.sampling.progress import OnProgress, Progress
from homewater.library.checks.studies import studies_of
from homewater.library.fitting import fit_with_progress
from homewater.library.results import Fit
from homewater.service import audit
from homewater.service.access import LOCAL
from homewater.service.data import configurations
from homewater.service.runs import attachments, glances, results, runs
from homewater.service.workspace import Workspace
from homewater.store.database import clock
from homewater.store.parts import bytes_part
from homewater.store.tables import Run, RunPart, now

UNCLAIMED = {"claim": None, "heartbeat_at": None, "progress": None}

log = logging.getLogger(__name__)


class Outcome(NamedTuple):
    parts: list[RunPart]
    headline: str | None  # None for a study's fit, which gives no advice
    record: dict[str, Any]


class Claim(NamedTuple):
    run_id: int
    token: str


def claim_next(workspace: Workspace) -> Claim | None:
    while (run_id := next_in_line(workspace)) is not None:
        claim = Claim(run_id, secrets.token_hex(16))
        with workspace.transaction() as session:
            moment = clock(session)
            taken = update(Run).filter_by(id=run_id, status="queued").returning(Run.attempts)
            values = {"claim": claim.token, "started_at": moment, "heartbeat_at": moment}
            attempt = session.scalar(
                taken.values(status="running", attempts=Run.attempts + 1, **values)
            )
        if attempt:
            log.info("A fit started", extra={"run": run_id, "attempt": attempt})
            return claim
    return None


def next_in_line(workspace: Workspace) -> int | None:
    """Users take turns: first whoever has the fewest fits running, then who had one longest ago."""
    theirs = aliased(Run)
    same_user = select(theirs).where(theirs.started_by.is_not_distinct_from(Run.started_by))
    running = same_user.with_only_columns(func.count(theirs.id)).where(theirs.status == "running")
    served = same_user.with_only_columns(func.max(theirs.started_at)).where(
        theirs.status != "queued"
    )
    order = (running.scalar_subquery(), served.scalar_subquery().nulls_first(), Run.id)
    with workspace.transaction() as session:
        return session.scalar(
            select(Run.id).where(Run.status == "queued").order_by(*order).limit(1)
        )


def heartbeat(workspace: Workspace, claim: Claim) -> bool:
    """False once the claim has ended, for whatever reason."""
    with workspace.transaction() as session:
        return _update(session, claim, heartbeat_at=clock(session))


class Standing(NamedTuple):
    attempt: int
    finished: bool
    checks: int | None  # the run whose study it belongs to


def standing(workspace: Workspace, claim: Claim) -> Standing | None:
    """None once the run is deleted."""
    with workspace.transaction() as session:
        run = session.get(Run, claim.run_id)
        return Standing(run.attempts, run.status == "finished", run.variant_of) if run else None


def report_progress(workspace: Workspace, claim: Claim, progress: Progress) -> None:
    _change(workspace, claim, progress=progress.model_dump())


def compute(workspace: Workspace, claim: Claim, on_progress: OnProgress) -> Fit:
    run = runs.get(workspace, claim.run_id)
    settings = configurations.get(workspace, run.configuration_id).settings
    dataset = replace(attachments.dataset_of(workspace, run), settings=settings)
    study, foresee = studies_of(dataset.family).get(run.study or ""), None
    if run.variant_of and study and study.foresee:
        foresee = study.foresee(results.summarised(workspace, run.variant_of))
    only = wanted_of(workspace, run.id)
    return fit_with_progress(dataset, {}, run.seed, on_progress, only, foresee)


def wanted_of(workspace: Workspace, run_id: int) -> list[str] | None:
    """The quantities that a study needs of its fit. None for a whole one."""
    only = attachments.attached(workspace, run_id, "only")
    return json.loads(only) if only else None


def outcome_of(fit: Fit) -> Outcome:
    parts = list(results.parts_of(fit))
    if not fit.fitted.whole:
        return Outcome(parts, None, fit.run())
    parts.append(bytes_part("glance", glances.as_json(fit).encode()))
    return Outcome(parts, fit.family.headline(fit.advisor), fit.run())


def finish(workspace: Workspace, claim: Claim, outcome: Outcome) -> bool:
    """Store the whole result in one transaction, or none of it if the claim has ended."""
    values = {"status": "finished", "headline": outcome.headline, "record": outcome.record}
    with workspace.transaction() as session:
        if held := _update(session, claim, finished_at=now(), **values, **UNCLAIMED):
            for part in outcome.parts:
                columns = {
                    name: getattr(part, name)
                    for name in ("name", "format_version", "labels", "content")
                }
                session.execute(insert(RunPart), {"run_id": claim.run_id, **columns})
            audit.record(
                session,
                LOCAL,
                "run.finish",
                run=claim.run_id,
                converged=outcome.record["converged"],
            )
            # Before the commit, after which the supervisor may end this process at any moment.
            log.info("A fit finished", extra={"run": claim.run_id})
    return held


def fail(workspace: Workspace, claim: Claim, reason: str) -> None:
    reason = reason.replace("\0", "")  # PostgreSQL cannot store it
    with workspace.transaction() as session:
        if _update(session, claim, status="failed", error=reason, finished_at=now(), **UNCLAIMED):
            audit.record(session, LOCAL, "run.fail", run=claim.run_id, reason=reason)
            log.warning("A fit failed", extra={"run": claim.run_id, "reason": reason})


def release(workspace: Workspace, claim: Claim) -> None:
    """Queue again after an orderly stop, which is no fault of the run's."""
    _change(workspace, claim, status="queued", attempts=Run.attempts - 1, **UNCLAIMED)


def retry(workspace: Workspace, claim: Claim, cause: str) -> None:
    """Queue again after a loss, a bounded number of times."""
    most = workspace.settings.max_attempts
    with workspace.transaction() as session:
        attempts = session.scalar(select(Run.attempts).filter_by(id=claim.run_id)) or 0
    if attempts >= most:
        fail(
            workspace,
            claim,
            f"The fit was lost in each of {most} attempts. The last time, {cause}.",
        )
    elif _change(workspace, claim, status="queued", **UNCLAIMED):
        log.warning(
            "A fit was lost, and is queued again", extra={"run": claim.run_id, "cause": cause}
        )


def retry_stale(workspace: Workspace) -> None:
    with workspace.transaction() as session:
        cutoff = clock(session) - timedelta(seconds=workspace.settings.stale_seconds)
        stale = session.scalars(
            select(Run).filter_by(status="running").where(Run.heartbeat_at < cutoff)
        )
        claims = [Claim(run.id, run.claim or "") for run in stale]
    for claim in claims:
        retry(workspace, claim, "its worker stopped without warning")


def _change(workspace: Workspace, claim: Claim, /, **values: Any) -> bool:
    with workspace.transaction() as session:
        return _update(session, claim, **values)


def _update(session: Session, claim: Claim, /, **values: Any) -> bool:
    held = update(Run).filter_by(id=claim.run_id, claim=claim.token, status="running")
    return session.scalar(held.values(**values).returning(Run.id)) is not None
