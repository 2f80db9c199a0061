"""Start, follow, cancel and delete runs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from homewater.formats.problems import listed
from homewater.inference.sampling.progress import Progress
from homewater.library.fitting import new_seed
from homewater.service import audit
from homewater.service.access import ConflictError, TooManyError
from homewater.service.data import configurations, datasets
from homewater.service.data.call import board
from homewater.service.operations.broker import FITS
from homewater.service.schemas import RunPublic
from homewater.service.visibility import all_seen, seen
from homewater.service.workspace import Page, Paging, Workspace, found, queried_page
from homewater.store.tables import DatasetVersion, Run, Stock, User, now

ACTIVE = ("queued", "running")


def public(run: Run) -> RunPublic:
    progress = (
        Progress.model_validate(run.progress) if run.status == "running" and run.progress else None
    )
    waiting = {"queued": "Waiting for its turn", "running": "Starting"}
    derived = {
        "stock_id": run.dataset.stock_id,
        "dataset_number": run.dataset.number,
        "configuration_number": run.configuration.number,
        "simulated": run.dataset.simulated or run.configuration.settings["simulated"],
        "progress": progress,
        "activity": progress.describe()
        if progress
        else waiting.get(run.status, run.status.capitalize()),
        "converged": run.record["converged"] if run.record else None,
    }
    stored = {name: getattr(run, name) for name in RunPublic.model_fields if name not in derived}
    return RunPublic.model_validate(stored | derived)


def start(
    workspace: Workspace,
    dataset_id: int,
    changes: Mapping[str, Any],
    *,
    configuration_id: int | None = None,
    seed: int | None = None,
    label: str = "",
    incomplete: bool = False,
) -> RunPublic:
    """`changes` apply to the named configuration, or else to the dataset's own."""
    stock_id = datasets.get(workspace, dataset_id).stock_id
    if not incomplete:
        board.require_ready(workspace, dataset_id)
    dataset = datasets.opened(workspace, dataset_id)
    if configuration_id is not None:
        base = configurations.get(workspace, configuration_id)
        if base.stock_id != stock_id:
            raise ConflictError(f"Configuration {configuration_id} belongs to another stock.")
        layered = dataset.family.config_type.layered
        dataset = replace(dataset, settings=layered(dataset.settings, base.settings))
    config, _ = dataset.configured(changes)
    with workspace.transaction() as session:
        require_room(session, workspace)
        seed = new_seed() if seed is None else seed
        started = public(queued(session, workspace, dataset_id, config.model_dump(), seed, label))
    wake_workers(workspace)
    return started


def queued(
    session: Session,
    workspace: Workspace,
    dataset_id: int,
    settings: Mapping[str, Any],
    seed: int,
    label: str,
) -> Run:
    dataset = found(session, DatasetVersion, dataset_id)
    run = Run(
        started_by=workspace.actor.name,
        configuration=configurations.stored(session, dataset.stock_id, settings),
        dataset=dataset,
        seed=seed,
        label=label,
    )
    session.add(run)
    session.flush()
    audit.record(
        session,
        workspace.actor,
        "run.start",
        run=run.id,
        stock=dataset.stock_id,
        dataset=dataset_id,
        configuration=run.configuration_id,
    )
    return run


def wake_workers(workspace: Workspace) -> None:
    if workspace.broker:
        workspace.broker.send(FITS)


def require_room(session: Session, workspace: Workspace) -> None:
    actor, most = workspace.actor, workspace.settings.max_queued_runs
    if actor.user_id is not None:
        found(
            session, User, actor.user_id, lock=True
        )  # so that two requests cannot both take the last place
        waiting = (
            select(func.count()).select_from(Run).filter_by(started_by=actor.name, status="queued")
        )
        if session.scalars(waiting).one() >= most:
            raise TooManyError(f"You have {most} runs waiting. Let one start, or cancel one.", 60)


def get(workspace: Workspace, run_id: int) -> RunPublic:
    with workspace.transaction() as session:
        return public(seen(session, workspace, Run, run_id))


def newest_first(workspace: Workspace, stock_id: int | None) -> Select[Run]:
    query = all_seen(workspace, Run).join(Run.dataset).order_by(Run.id.desc())
    return query if stock_id is None else query.where(DatasetVersion.stock_id == stock_id)


def listing(workspace: Workspace, stock_id: int | None, paging: Paging) -> Page[RunPublic]:
    with workspace.transaction() as session:
        if stock_id is not None:
            seen(session, workspace, Stock, stock_id)
        return queried_page(session, newest_first(workspace, stock_id), paging, public)


def cancel(workspace: Workspace, run_id: int) -> RunPublic:
    """Whoever runs it loses the claim, and stops at its next heartbeat."""
    with workspace.transaction() as session:
        run = found(session, Run, run_id, lock=True)
        if run.status in ACTIVE:
            run.status, run.claim, run.finished_at = "cancelled", None, now()
            audit.record(session, workspace.actor, "run.cancel", run=run_id)
        elif run.status != "cancelled":
            raise ConflictError(f"Run {run_id} has already {run.status}.")
        return public(run)


def delete(workspace: Workspace, run_id: int) -> None:
    with workspace.transaction() as session:
        run = found(session, Run, run_id, lock=True)
        if run.status in ACTIVE:
            raise ConflictError(f"Run {run_id} is {run.status}. Cancel it first.")
        if run.published_at:
            raise ConflictError(f"Run {run_id} is published. Withdraw it first.")
        variants = session.scalars(select(Run).filter_by(variant_of=run_id)).all()
        if busy := [one.id for one in variants if one.status in ACTIVE]:
            raise ConflictError(f"Its studies are still fitting. Cancel run {listed(busy)} first.")
        for one in variants:
            session.delete(one)
        audit.record(
            session,
            workspace.actor,
            "run.delete",
            run=run_id,
            stock=run.dataset.stock_id,
            label=run.label,
        )
        session.delete(run)
