"""Studies: further fits of one run, queued together and gathered as they finish."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from homewater.charts.figure import Figure
from homewater.families.scrutiny import Variant
from homewater.formats.problems import InputError, listed, quoted, refusal
from homewater.formats.writer import tables_to_json
from homewater.library.checks.finding import Check
from homewater.library.checks.studies import studies_of
from homewater.library.checks.study import Study, gathered, prepared, settings_of
from homewater.library.results import Fit
from homewater.service.access import ConflictError, NotFoundError
from homewater.service.runs import attachments, earlier_studies, results, runs
from homewater.service.schemas import RunPublic
from homewater.service.visibility import all_seen, seen
from homewater.service.workspace import Workspace, found
from homewater.store.tables import Run, Stock, now

Variants = Mapping[str, Callable[[], Variant]]


class Member(BaseModel):
    variant: str
    run: RunPublic | None = Field(description="null until it is queued.")
    outdated: bool = Field(
        False, description="An earlier release chose its data differently. Starting replaces it."
    )


class StudyPublic(BaseModel):
    name: str
    title: str
    required: bool = Field(description="A working group must report it.")
    members: list[Member]
    figure: Figure | None = Field(description="Of the members that have finished.")
    check: Check = Field(description="Its verdict comes when no member is left to fit.")


def offered(workspace: Workspace, run_id: int) -> dict[str, Study]:
    if runs.get(workspace, run_id).variant_of:
        return {}
    fit = results.opened(workspace, run_id)
    return {name: one for name, one in studies_of(fit.family).items() if one.variants(fit)}


def get(workspace: Workspace, run_id: int, name: str) -> StudyPublic:
    fit, study = _opened(workspace, run_id, name)
    variants = study.variants(fit)
    outdated = earlier_studies.outdated(workspace, run_id, name, fit, variants)
    with workspace.transaction() as session:
        base = seen(session, workspace, Run, run_id)
        members = _members(session, workspace, base, name, fit, variants, outdated)
        if outdated and not earlier_studies.has_begun_anew(session, run_id, name):
            members = _members(session, workspace, base, name, fit, variants, set())
        listing = [
            Member(
                variant=label,
                run=run and runs.public(run),
                outdated=bool(run and run.id in outdated),
            )
            for label, run in members.items()
        ]
    started = {one.variant: one.run for one in listing if one.run}
    fits = {
        label: results.summarised(workspace, run.id).fitted
        for label, run in started.items()
        if run.record
    }
    failed = {label: run.error for label, run in started.items() if run.status == "failed"}
    earlier = any(one.outdated for one in listing)
    check = gathered(name, study, fit, fits, failed, len(listing), earlier)
    figure, check.figure = check.figure, None
    return StudyPublic(
        name=name,
        title=study.title,
        required=study.required,
        members=listing,
        figure=figure,
        check=check,
    )


def of_run(workspace: Workspace, run_id: int, only_required: bool = False) -> list[StudyPublic]:
    return [
        get(workspace, run_id, name)
        for name, study in offered(workspace, run_id).items()
        if study.required or not only_required
    ]


def start(workspace: Workspace, run_id: int, name: str, only: Sequence[str] | None) -> StudyPublic:
    """Queues the members that are missing, failed, cancelled or outdated."""
    _queue(workspace, run_id, [_planned(workspace, run_id, name, only)])
    return get(workspace, run_id, name)


def start_required(workspace: Workspace, run_id: int) -> list[StudyPublic]:
    """All of them, or none."""
    names = [name for name, study in offered(workspace, run_id).items() if study.required]
    if not names:
        raise ConflictError(f"Run {run_id} has no study that must be reported.")
    _queue(workspace, run_id, [_planned(workspace, run_id, name, None) for name in names])
    return of_run(workspace, run_id, only_required=True)


def _planned(
    workspace: Workspace, run_id: int, name: str, only: Sequence[str] | None
) -> Callable[[Session, Run], None]:
    """What queues its fits. Their data are prepared first, which is too slow to hold a lock."""
    fit, study = _opened(workspace, run_id, name)
    variants = study.variants(fit)
    if unknown := [label for label in only or [] if label not in variants]:
        raise refusal(
            f"there is no {quoted(unknown[0])}; expected {listed(variants, 20)}", column="variants"
        )
    wanted = {label: one for label, one in variants.items() if only is None or label in only}
    plans = {label: _plan(fit, variant()) for label, variant in wanted.items()}
    outdated = earlier_studies.outdated(workspace, run_id, name, fit, variants)

    def queue(session: Session, base: Run) -> None:
        for label, old in _members(session, workspace, base, name, fit, wanted, outdated).items():
            settings, tables, error = plans[label]
            if old and (error or old.status not in ("failed", "cancelled")):
                continue
            title = f"{study.title} of run {run_id}: {label}"
            run = runs.queued(session, workspace, base.dataset_id, settings, base.seed, title)
            run.study = name
            if not study.shares_runs:
                run.variant_of, run.variant = run_id, label
                quantities = study.quantities(fit.family.scrutiny)
                attachments.attach(session, run.id, "only", json.dumps(quantities))
            if tables:
                attachments.attach(session, run.id, "tables", tables)
            if error:
                run.status, run.error, run.finished_at = "failed", error, now()

    return queue


def _queue(
    workspace: Workspace, run_id: int, planned: Sequence[Callable[[Session, Run], None]]
) -> None:
    with workspace.transaction() as session:
        runs.require_room(session, workspace)  # a request needs one free place, whatever its size
        base = seen(session, workspace, Run, run_id)
        found(session, Stock, base.dataset.stock_id, lock=True)  # or two requests would both queue
        for queue in planned:
            queue(session, base)
    runs.wake_workers(workspace)


def _plan(fit: Fit, variant: Variant) -> tuple[dict[str, Any], str | None, str | None]:
    """Its settings, any tables of its own, and the reason if it cannot be fitted."""
    try:
        dataset, settings = prepared(fit, variant)
    except InputError as error:
        return fit.fitted.config.model_dump(), None, str(error.problems[0])
    return settings, None if variant.tables is None else tables_to_json(dataset.tables), None


def _opened(workspace: Workspace, run_id: int, name: str) -> tuple[Fit, Study]:
    if other := runs.get(workspace, run_id).variant_of:
        raise ConflictError(
            f"Run {run_id} is part of a study of run {other}, and has none of its own."
        )
    fit = results.opened(workspace, run_id)
    study = studies_of(fit.family).get(name)
    if study is None or not study.variants(fit):
        raise NotFoundError("There is no such study for this run.")
    return fit, study


def _members(
    session: Session,
    workspace: Workspace,
    base: Run,
    name: str,
    fit: Fit,
    variants: Variants,
    passed_over: Collection[int],
) -> dict[str, Run | None]:
    study = studies_of(fit.family)[name]
    query = all_seen(workspace, Run).filter_by(
        dataset_id=base.dataset_id, variant_of=None if study.shares_runs else base.id
    )
    candidates = [run for run in session.scalars(query) if run.id not in passed_over]

    @cache
    def completed(run: Run) -> Any:
        """An earlier release stored no value for the settings that came after it."""
        return fit.family.config_type.as_stored(run.configuration.settings).model_dump()

    def serving(label: str) -> list[Run]:
        if not study.shares_runs:
            return [run for run in candidates if (run.study, run.variant) == (name, label)]
        settings = settings_of(fit, variants[label]())
        return [run for run in candidates if completed(run) == settings]

    return {label: max(serving(label), key=_preference, default=None) for label in variants}


def _preference(run: Run) -> tuple[bool, bool, bool, int]:
    converged = bool(run.record and run.record["converged"])
    return converged, run.status in runs.ACTIVE, bool(run.record), run.id
