"""Each run at a glance, stored so that the overview opens no posterior.

A run stores one when it finishes, and another when it is published, which freezes it with the
advice. A run of an earlier release gets its own when it is first asked for.
"""

from collections.abc import Iterable

from sqlalchemy import select

from homewater.charts.glance import Advised, Glance
from homewater.library.exports.sheet import Sheet
from homewater.library.results import Fit
from homewater.service.runs import attachments, results, runs
from homewater.service.schemas import RunPublic
from homewater.service.workspace import Workspace, found
from homewater.store.parts import part_bytes
from homewater.store.tables import Run, RunPart


def as_json(fit: Fit) -> str:
    return _of(fit).model_dump_json()


def stored(workspace: Workspace, wanted: Iterable[RunPublic]) -> dict[int, Glance]:
    """By run, for those that have one, in one query."""
    names = {run.id: _name(run) for run in wanted}
    query = select(RunPart).where(RunPart.run_id.in_(names), RunPart.name.in_({*names.values()}))
    with workspace.transaction() as session:
        parts = [part for part in session.scalars(query) if part.name == names[part.run_id]]
    return {part.run_id: Glance.from_json(part_bytes(part)) for part in parts}


def get(workspace: Workspace, run_id: int) -> Glance:
    results.require_finished(workspace, run_id)
    run = runs.get(workspace, run_id)
    if glance := stored(workspace, [run]).get(run_id):
        return glance
    glance = _afterwards(workspace, run)
    with workspace.transaction() as session:
        found(session, Run, run_id, lock=True)  # two readers may have made it at once
        if not session.get(RunPart, (run_id, _name(run))):
            attachments.attach(session, run_id, _name(run), glance.model_dump_json())
    return glance


def _name(run: RunPublic) -> attachments.Name:
    return "published-glance" if run.published_at else "glance"


def _of(fit: Fit) -> Glance:
    if draw := fit.family.sheet.glance:
        return draw(fit.advisor)
    return Glance(advice=[Advised(title="Advice", text=fit.family.headline(fit.advisor))])


def _afterwards(workspace: Workspace, run: RunPublic) -> Glance:
    """What was published stands, even where this release would advise otherwise."""
    fit = results.summarised(workspace, run.id)
    glance = _of(fit)
    if run.published_at and (frozen := attachments.attached(workspace, run.id, "advice")):
        said = Sheet.from_json(frozen).headline
        if said != fit.family.headline(fit.advisor):
            glance.advice, glance.redrawn = [Advised(title="As published", text=said)], True
            glance.state = ""
    return glance
