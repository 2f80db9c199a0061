"""Studies: one run's data under several configurations, queued together and set side by side."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from homewater.charts.figure import Figure, Marks
from homewater.families.protocol import Study
from homewater.formats.problems import listed, quoted, refusal
from homewater.library.configuration import validated
from homewater.library.results import Fit
from homewater.service import results, runs
from homewater.service.access import NotFoundError
from homewater.service.schemas import RunPublic
from homewater.service.visibility import all_seen, seen
from homewater.service.workspace import Workspace, found
from homewater.store.tables import Run, Stock


class Member(BaseModel):
    variant: str
    run: RunPublic | None = Field(description="null until it is queued.")


class StudyPublic(BaseModel):
    name: str
    title: str
    members: list[Member]
    figure: Figure | None = Field(description="Of the members that have finished.")


def get(workspace: Workspace, run_id: int, name: str) -> StudyPublic:
    fit = results.opened(workspace, run_id)
    study, variants = _variants(fit, name)
    with workspace.transaction() as session:
        members = _members(session, workspace, seen(session, workspace, Run, run_id), variants)
        listing = [
            Member(variant=label, run=run and runs.public(run)) for label, run in members.items()
        ]
    fits = {
        one.variant: results.summarised(workspace, one.run.id)
        for one in listing
        if one.run and one.run.record
    }
    marks = Marks(
        simulated=fit.fitted.marks.simulated,
        converged=all(one.marks.converged for one in fits.values()),
    )
    figure = study.draw(fits).finished(name, study.title, marks) if fits else None
    return StudyPublic(name=name, title=study.title, members=listing, figure=figure)


def start(workspace: Workspace, run_id: int, name: str, only: Sequence[str] | None) -> StudyPublic:
    """Queues the members that are missing, failed or cancelled: all of them, or none."""
    fit = results.opened(workspace, run_id)
    study, variants = _variants(fit, name)
    if unknown := [label for label in only or [] if label not in variants]:
        raise refusal(
            f"there is no {quoted(unknown[0])}; expected {listed(variants, 20)}", column="variants"
        )
    wanted = {label: variants[label] for label in variants if only is None or label in only}
    for settings in wanted.values():
        fit.dataset.configured(settings)
    with workspace.transaction() as session:
        runs.require_room(session, workspace)  # a study needs one free place, whatever its size
        base = seen(session, workspace, Run, run_id)
        found(session, Stock, base.dataset.stock_id, lock=True)  # or two requests would both queue
        for label, run in _members(session, workspace, base, wanted).items():
            if run is None or run.status in ("failed", "cancelled"):
                title = f"{study.title} of run {run_id}: {label}"
                runs.queued(
                    session, workspace, base.dataset_id, wanted[label], base.seed, title
                ).study = name
    runs.wake_workers(workspace)
    return get(workspace, run_id, name)


def _variants(fit: Fit, name: str) -> tuple[Study, dict[str, dict[str, Any]]]:
    """Each with its whole configuration."""
    study, model = fit.family.studies.get(name), fit.family.config_type
    if study is None or not (changes := study.variants(fit.fitted)):
        raise NotFoundError("There is no such study for this run.")
    base = fit.fitted.config.model_dump()
    return study, {
        label: validated(model, model.layered(base, one)).model_dump()
        for label, one in changes.items()
    }


def _members(
    session: Session, workspace: Workspace, base: Run, variants: dict[str, dict[str, Any]]
) -> dict[str, Run | None]:
    """Any run of the same data and configuration serves, whoever started it."""
    candidates = session.scalars(
        all_seen(workspace, Run).filter_by(dataset_id=base.dataset_id)
    ).all()
    return {
        label: max(
            (run for run in candidates if run.configuration.settings == settings),
            key=lambda run: (
                bool(run.record and run.record["converged"]),
                run.status in runs.ACTIVE,
                bool(run.record),
                run.id,
            ),
            default=None,
        )
        for label, settings in variants.items()
    }
