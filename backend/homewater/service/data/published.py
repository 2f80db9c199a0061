"""Published series. One is no input: attaching it changes no dataset version and no run.

A version with none of its own has that of the nearest version before it.
"""

from collections.abc import Sequence
from datetime import datetime

from pydantic import Field
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from homewater.families.registry import AnyFamily, family_named
from homewater.formats.files import File
from homewater.library.published.series import PublishedSeries, read_series, series_among
from homewater.library.reading import UNUSED, Choices
from homewater.service import audit
from homewater.service.access import NotFoundError
from homewater.service.visibility import seen
from homewater.service.workspace import Workspace, found
from homewater.store.tables import DatasetVersion, SeriesAttachment

NONE_ATTACHED = "No published series is attached to this version of the data."


class AttachedSeries(PublishedSeries):
    dataset_number: int = Field(description="The version that it was attached to.")
    attached_at: datetime
    attached_by: str | None


def find(workspace: Workspace, dataset_id: int) -> AttachedSeries | None:
    with workspace.transaction() as session:
        return _current(session, seen(session, workspace, DatasetVersion, dataset_id))


def get(workspace: Workspace, dataset_id: int) -> AttachedSeries:
    if (series := find(workspace, dataset_id)) is None:
        raise NotFoundError(NONE_ATTACHED)
    return series


def attach(workspace: Workspace, dataset_id: int, files: Sequence[File]) -> AttachedSeries:
    _store(workspace, dataset_id, read_series(_family(workspace, dataset_id), files))
    return get(workspace, dataset_id)


def attach_uploaded(
    workspace: Workspace, dataset_id: int, files: Sequence[File], choices: Choices
) -> None:
    """The `published.csv` that came with a version's files, unless it was set aside."""
    aside = {File(name, b"").path.name.lower() for name, use in choices.items() if use == UNUSED}
    series = series_among(_family(workspace, dataset_id), files)
    if series and series.file.lower() not in aside:
        _store(workspace, dataset_id, series)


def remove(workspace: Workspace, dataset_id: int) -> None:
    get(workspace, dataset_id)
    _store(workspace, dataset_id, None)


def _family(workspace: Workspace, dataset_id: int) -> AnyFamily:
    with workspace.transaction() as session:
        return family_named(found(session, DatasetVersion, dataset_id).stock.family)


def _current(session: Session, version: DatasetVersion) -> AttachedSeries | None:
    row = session.scalar(
        select(SeriesAttachment)
        .join(SeriesAttachment.dataset)
        .where(DatasetVersion.stock_id == version.stock_id, DatasetVersion.number <= version.number)
        .order_by(DatasetVersion.number.desc())
        .limit(1)
    )
    if row is None or row.content is None:
        return None
    return AttachedSeries(
        **dict(PublishedSeries.from_json(row.content)),
        dataset_number=row.dataset.number,
        attached_at=row.created_at,
        attached_by=row.attached_by,
    )


def _store(workspace: Workspace, dataset_id: int, series: PublishedSeries | None) -> None:
    with workspace.transaction() as session:
        version = found(session, DatasetVersion, dataset_id, lock=True)
        session.execute(delete(SeriesAttachment).filter_by(dataset_id=dataset_id))
        session.add(
            SeriesAttachment(
                dataset_id=dataset_id,
                content=series.model_dump_json() if series else None,
                attached_by=workspace.actor.name,
            )
        )
        audit.record(
            session,
            workspace.actor,
            "dataset.attach-series" if series else "dataset.remove-series",
            stock=version.stock_id,
            dataset=dataset_id,
            file=series.file if series else "",
        )
