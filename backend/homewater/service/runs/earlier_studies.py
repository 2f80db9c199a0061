"""Studies that release 0.2 queued. They still open, but its peels are never mixed with ours."""

from collections.abc import Callable, Mapping

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import Session

from homewater.families.scrutiny import Variant
from homewater.formats.problems import InputError
from homewater.library.checks.study import prepared
from homewater.library.results import Fit
from homewater.service.access import LOCAL
from homewater.service.runs import attachments, runs
from homewater.service.workspace import Workspace
from homewater.store.tables import Run, RunPart


def outdated(
    workspace: Workspace,
    run_id: int,
    study: str,
    fit: Fit,
    variants: Mapping[str, Callable[[], Variant]],
) -> set[int]:
    """Its members whose data or settings are not those that they would be given now."""
    with workspace.transaction() as session:
        earlier = [
            (runs.public(run), variants[run.variant or ""], run.configuration.settings)
            for run in session.scalars(_members(run_id, study).where(~_is_ours()))
            if run.variant in variants
        ]
    found = set()
    for run, variant, stored in earlier:
        try:
            dataset, settings = prepared(fit, variant())
        except InputError:
            if run.status != "failed":
                found.add(run.id)
            continue
        had = attachments.dataset_of(workspace.acting_as(LOCAL), run).content_hash
        config = fit.family.config_type.as_stored(stored)
        if (had, config.model_dump()) != (dataset.content_hash, settings):
            found.add(run.id)
    return found


def has_begun_anew(session: Session, run_id: int, study: str) -> bool:
    return session.scalars(_members(run_id, study).where(_is_ours())).first() is not None


def _members(run_id: int, study: str) -> Select[Run]:
    return select(Run).filter_by(variant_of=run_id, study=study)


def _is_ours() -> ColumnElement[bool]:
    """That release asked for whole fits."""
    return select(RunPart).where(RunPart.run_id == Run.id, RunPart.name == "only").exists()
