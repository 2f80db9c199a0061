"""The result of a run's forecast study, for whoever may see the run."""

from sqlalchemy import select

from homewater.inference.summaries.evidence import Evidence
from homewater.library.checks.forecast.skill import Skill
from homewater.library.checks.forecast.study import NAME, Tested, origins, skill
from homewater.service.runs import attachments, results
from homewater.service.workspace import Workspace
from homewater.store.tables import Run


def get(workspace: Workspace, run_id: int) -> Skill | None:
    if not (members := _members(workspace, run_id)):
        return None
    fit = results.opened(workspace, run_id)
    key = tuple(sorted(members))  # runs never change, and their ids are never used again
    return workspace.skills.get(key, lambda: skill(fit, _tested(workspace, members)))


def tested(workspace: Workspace, run_id: int) -> Tested | None:
    members = _members(workspace, run_id)
    return _tested(workspace, members) if members else None


def _members(workspace: Workspace, run_id: int) -> dict[int, bool]:
    """Whether each of its fits converged. None until all that can be made are done."""
    fit = results.whole_or_not(workspace, run_id)
    query = select(Run).filter_by(variant_of=run_id, study=NAME).order_by(Run.id)
    with workspace.transaction() as session:
        runs = session.scalars(query).all()
        ended = {run.variant for run in runs if run.status in ("finished", "failed")}
        done = {run.variant: (run.id, run.record["converged"]) for run in runs if run.record}
    return dict(done.values()) if done and ended >= origins(fit).keys() else {}


def _tested(workspace: Workspace, members: dict[int, bool]) -> Tested:
    stored = filter(None, (attachments.attached(workspace, one, "evidence") for one in members))
    forecasts = [one for own in stored for one in Evidence.from_json(own).forecasts]
    return Tested(forecasts, all(members.values()))
