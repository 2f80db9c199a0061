"""Partial uploads. Each is kept with its files, whatever becomes of it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pydantic import ConfigDict, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from homewater.families.registry import family_named
from homewater.formats.files import File, zipped
from homewater.formats.problems import listed, refusal
from homewater.library.call.board import INCOMPLETE
from homewater.library.call.doubts import Doubt, doubts
from homewater.library.call.partial import Partial, read_partial
from homewater.library.call.workbook import fingerprint
from homewater.library.corrections import Cell, CellAddress, Cells, Change
from homewater.service import audit
from homewater.service.access import ConflictError
from homewater.service.data import datasets
from homewater.service.data.call import records
from homewater.service.data.call.merging import NEW, planned
from homewater.service.data.call.records import (
    OPEN,
    Content,
    ContributionPublic,
    ContributionSummary,
    Review,
)
from homewater.service.data.call.standing import Standing
from homewater.service.workspace import Page, Paging, Workspace, found, queried_page
from homewater.store.tables import Contribution, DatasetVersion, Stock

VERSIONS_SEARCHED = 30  # for a revision that an upload would undo


class Upload(NamedTuple):
    files: Sequence[File]
    based_on: int | None = None
    table: str = ""


class Decision(CellAddress):
    model_config = ConfigDict(extra="forbid")

    standing: Cell = Field(description="As the conflict gave it. It must not have changed since.")
    keep: Literal["sent", "standing"]


def preview(workspace: Workspace, stock_id: int, upload: Upload) -> Review:
    partial, base = _read(workspace, stock_id, upload)
    standing = Standing.of(workspace, stock_id)
    plan = planned(standing, {NEW: _content(standing, upload, partial, base)})
    review = records.review(plan.contents[NEW], base.number, plan.statuses[NEW], plan.conflicts)
    known = standing.version.warnings
    new = [one for one in plan.version.warnings if one not in known] if plan.version else []
    # While the year is incomplete, the rest would mostly be about what others have yet to send.
    review.warnings += [one for one in new if one.startswith(INCOMPLETE)] or new
    return review


def send(
    workspace: Workspace, stock_id: int, upload: Upload, sender: str = "", note: str = ""
) -> ContributionPublic:
    """One with a conflict changes nothing, and is kept to be settled."""
    partial, base = _read(workspace, stock_id, upload)
    row = Contribution(
        stock_id=stock_id,
        sender=sender,
        sent_by=workspace.actor.name,
        note=note,
        based_on=base.number,
        files=zipped(upload.files),
    )
    while True:  # it goes round again only when someone else has got through
        standing = Standing.of(workspace, stock_id)
        plan = planned(standing, {NEW: _content(standing, upload, partial, base)})
        with workspace.transaction() as session:
            if standing.still_holds(session):
                plan.store(session, row)
                session.add(row)
                session.flush()
                _record(session, workspace, "dataset.contribute", row)
                break
    return get(workspace, row.id)


def settle(
    workspace: Workspace, contribution_id: int, decisions: Sequence[Decision]
) -> ContributionPublic:
    """Decides its conflicts, and tries to merge it. With none, it only tries again."""
    while True:
        with workspace.transaction() as session:
            stock_id = _still_open(found(session, Contribution, contribution_id)).stock_id
        standing = Standing.of(workspace, stock_id)
        if contribution_id not in standing.open:
            continue
        content = _decided(standing, contribution_id, decisions)
        plan = planned(standing, {contribution_id: content})
        with workspace.transaction() as session:
            if standing.still_holds(session):
                plan.store(session)
                row = found(session, Contribution, contribution_id)
                _record(session, workspace, "dataset.settle", row)
                break
    return get(workspace, contribution_id)


def withdraw(workspace: Workspace, contribution_id: int) -> ContributionPublic:
    with workspace.transaction() as session:
        found(session, Stock, found(session, Contribution, contribution_id).stock_id, lock=True)
        row = _still_open(found(session, Contribution, contribution_id, lock=True))
        row.status = "withdrawn"
        _record(session, workspace, "dataset.withdraw", row)
    return get(workspace, contribution_id)


def get(workspace: Workspace, contribution_id: int) -> ContributionPublic:
    with workspace.transaction() as session:
        row = found(session, Contribution, contribution_id)
        dataset_id = session.scalar(
            select(DatasetVersion.id).filter_by(stock_id=row.stock_id, number=row.version)
        )
    content, conflicts = Content.of(row), []
    if row.status in OPEN:
        conflicts = Standing.of(workspace, row.stock_id).conflicts(content.changes)
    review = records.review(
        content, row.based_on, "conflict" if conflicts else row.status, conflicts
    )
    fields = dict(records.summary(row)) | dict(review)
    return ContributionPublic(**fields, dataset_id=dataset_id, settled=content.settled)


def of_stock(workspace: Workspace, stock_id: int, paging: Paging) -> Page[ContributionSummary]:
    with workspace.transaction() as session:
        query = select(Contribution).filter_by(stock_id=found(session, Stock, stock_id).id)
        return queried_page(
            session, query.order_by(Contribution.id.desc()), paging, records.summary
        )


def as_uploaded(workspace: Workspace, contribution_id: int) -> File:
    with workspace.transaction() as session:
        row = found(session, Contribution, contribution_id)
        is_simulated = datasets.latest(session, workspace, row.stock_id).simulated
        mark = "simulated-" * (is_simulated or Content.of(row).simulated)
        return File(f"stock-{row.stock_id}-{mark}upload-{row.id}.zip", row.files)


def _record(session: Session, workspace: Workspace, action: str, row: Contribution) -> None:
    detail = {"stock": row.stock_id, "contribution": row.id, "sender": row.sender}
    audit.record(session, workspace.actor, action, **detail, outcome=row.status)


def _still_open(row: Contribution) -> Contribution:
    if row.status not in OPEN:
        raise ConflictError(f"Upload {row.id} has already been {row.status}.")
    return row


def _read(workspace: Workspace, stock_id: int, upload: Upload) -> tuple[Partial, DatasetVersion]:
    """With the version that it started from: as given, as its rows say, or else the newest."""
    with workspace.transaction() as session:
        family = family_named(found(session, Stock, stock_id).family)
        query = select(DatasetVersion).filter_by(stock_id=stock_id)
        versions = {one.number: one for one in session.scalars(query)}
    partial = read_partial(family, upload.files, upload.table)
    marks = {stamp.fingerprint for stamp in partial.stamps}
    named = [n for n, one in versions.items() if fingerprint(one.content_hash) in marks]
    said = listed(sorted({stamp.version for stamp in partial.stamps}))
    if upload.based_on is not None:
        if upload.based_on not in versions:
            raise refusal(f"this stock has no version {upload.based_on}", column="based_on")
        if named and upload.based_on not in named:
            message = f"found {upload.based_on}, but the rows say that they are from version {said}"
            raise refusal(message, column="based_on")
        return partial, versions[upload.based_on]
    if len(marks) > 1 or (marks and not named):
        cause = f"the versions {said}" if len(marks) > 1 else "another stock's data"
        raise refusal(
            f"The rows come from {cause}. Check the files, or say which version they started from."
        )
    stamped = [stamp.version for stamp in partial.stamps if stamp.version in named]
    return partial, versions[max(stamped or named or versions)]


def _content(standing: Standing, upload: Upload, partial: Partial, base: DatasetVersion) -> Content:
    start, newest = datasets.opened(standing.workspace, base.id), standing.call.current
    cells = Cells.of(newest)
    changes = [one for one in partial.changes_to(start) if cells[one] != one.after]
    if not changes:
        raise refusal(f"It adds nothing to version {standing.version.number}, and revises nothing.")
    return Content(
        files=[file.name for file in upload.files],
        changes=changes,
        simulated=partial.simulated,
        doubts=doubts(newest, changes) + ([] if partial.stamps else _undone(standing, changes)),
        warnings=partial.warnings_for(start),
    )


def _undone(standing: Standing, changes: Sequence[Change]) -> list[Doubt]:
    """A table that is older than its sender says would put old values back."""
    revised = [one for one in changes if one.before is not None]
    return [
        Doubt(
            kind="undo",
            series=one.row_name,
            message=f"{one.column} goes back to its value before the revision from {source}. "
            "If this table is older than that, say which version it started from.",
        )
        for one, earlier, source in standing.revisions(revised, VERSIONS_SEARCHED)
        if earlier == one.after
    ]


def _decided(standing: Standing, number: int, decisions: Sequence[Decision]) -> Content:
    """Its content with each conflict decided. An upload that waits gives up what is overruled."""
    content, stored = Content.of(standing.open[number]), Cells.of(standing.call.current)
    given = {one.address: one for one in decisions}
    conflicts = standing.conflicts(content.changes)
    if undecided := [
        one
        for one in conflicts
        if one.address not in given or given[one.address].standing != one.standing
    ]:
        raise records.refused("Nothing was settled, since these are still to decide.", undecided)
    settled = {
        one.address: records.Settled(
            **dict(one),
            kept=one.sent if given[one.address].keep == "sent" else one.standing,
            settled_by=standing.workspace.actor.name,
        )
        for one in conflicts
    }

    overruled = {address for address, one in settled.items() if one.kept != one.standing}
    for other, held in standing.waiting.items():
        lost = [
            one
            for one in held.changes
            if one.address in overruled and one.after == settled[one.address].standing
        ]
        kept = [one for one in held.changes if one not in lost]
        record = held.settled + [settled[one.address] for one in lost]
        standing.waiting[other] = held.model_copy(update={"changes": kept, "settled": record})
    changes = [
        one.model_copy(update={"before": stored[one]}) if one.address in overruled else one
        for one in content.changes
        if one.address in overruled or one.address not in settled
    ]
    record = [*content.settled, *settled.values()]
    return content.model_copy(update={"changes": changes, "settled": record})
