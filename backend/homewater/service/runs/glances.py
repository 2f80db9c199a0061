"""Each run at a glance, stored so that the overview opens no posterior.

A run stores one when it finishes, and another when it is published, which freezes it with the
advice. A run of an earlier release gets its own when it is first asked for.
"""

from collections.abc import Mapping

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


def stored(workspace: Workspace, published: Mapping[int, bool]) -> dict[int, Glance]:
    """In one query, for those runs that have one. `published` says of each whether it is."""
    names = {run_id: _name(is_published) for run_id, is_published in published.items()}
    query = select(RunPart).where(RunPart.run_id.in_(names), RunPart.name.in_({*names.values()}))
    with workspace.transaction() as session:
        parts = [part for part in session.scalars(query) if part.name == names[part.run_id]]
    return {part.run_id: Glance.from_json(part_bytes(part)) for part in parts}


def get(workspace: Workspace, run_id: int) -> Glance:
    results.require_finished(workspace, run_id)
    run = runs.get(workspace, run_id)
    published = bool(run.published_at)
    if glance := stored(workspace, {run_id: published}).get(run_id):
        return glance
    glance = _afterwards(workspace, run)
    with workspace.transaction() as session:
        found(session, Run, run_id, lock=True)  # two readers may have made it at once
        if not session.get(RunPart, (run_id, _name(published))):
            attachments.attach(session, run_id, _name(published), glance.model_dump_json())
    return glance


def _name(published: bool) -> attachments.Name:
    return "published-glance" if published else "glance"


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
