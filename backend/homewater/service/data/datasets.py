"""Dataset versions. A version never changes: a correction makes the next one."""

import zlib
from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from homewater.charts.figure import Figure, Marks
from homewater.families.protocol import FigureSpec
from homewater.families.registry import family_named
from homewater.formats.files import File
from homewater.formats.problems import UndecidedError, listed, refusal
from homewater.formats.tables import Tables
from homewater.formats.writer import tables_from_json, tables_to_json
from homewater.library.call.board import Call
from homewater.library.configuration import validated
from homewater.library.corrections import Change, Correction, changes, corrected
from homewater.library.datasets import Dataset, from_stored, read_files
from homewater.library.reading import Choices
from homewater.service import audit
from homewater.service.access import ConflictError, NotFoundError
from homewater.service.data.call.openings import opening_of
from homewater.service.schemas import DatasetPublic
from homewater.service.visibility import all_seen, seen
from homewater.service.workspace import Page, Paging, Workspace, found, page_of, queried_page
from homewater.store.tables import DatasetVersion, Run, Stock, UploadedFile


def public(version: DatasetVersion) -> DatasetPublic:
    fields = {name: getattr(version, name) for name in DatasetPublic.model_fields}
    fields |= {"files": [file.name for file in version.files], "file_uses": version.file_uses or []}
    return DatasetPublic.model_validate(fields)


def latest(session: Session, workspace: Workspace, stock_id: int) -> DatasetVersion:
    versions = all_seen(workspace, DatasetVersion).filter_by(stock_id=stock_id)
    return session.scalars(versions.order_by(DatasetVersion.number.desc()).limit(1)).one()


def new_version(dataset: Dataset, number: int, files: Sequence[File], note: str) -> DatasetVersion:
    """Checks the dataset under its own configuration, but stores nothing yet."""
    try:
        warnings = dataset.configured({})[1]
    except UndecidedError as error:  # the form of the fit is where to decide
        warnings = dataset.warnings + [f"Before a fit, set {one}." for one in error.problems]
    return DatasetVersion(
        number=number,
        note=note,
        simulated=dataset.simulated,
        content_hash=dataset.content_hash,
        description=dataset.describe(),
        warnings=warnings,
        settings=dict(dataset.settings),
        file_uses=[use.model_dump() for use in dataset.files],
        reading_warnings=list(dataset.reading_warnings),
        tables=zlib.compress(tables_to_json(dataset.tables).encode()),
        files=[UploadedFile(name=file.name, content=file.content) for file in files],
    )


def upload(
    workspace: Workspace,
    stock_id: int,
    files: Sequence[File],
    simulated: bool,
    note: str,
    based_on: int | None = None,
    choices: Choices | None = None,
) -> DatasetPublic:
    with workspace.transaction() as session:
        family = family_named(found(session, Stock, stock_id).family)
    dataset = read_files(family, files, simulated, choices)
    version = new_version(_marked(workspace, stock_id, dataset, is_whole=True), 0, files, note)
    return _append(workspace, stock_id, version, based_on)


def read_again(workspace: Workspace, dataset_id: int, choices: Choices, note: str) -> DatasetPublic:
    """The same files as the next version, with other choices of what they hold."""
    base, files = get(workspace, dataset_id), as_uploaded(workspace, dataset_id)
    return upload(workspace, base.stock_id, files, base.simulated, note, base.number, choices)


def correct(
    workspace: Workspace, dataset_id: int, corrections: Sequence[Correction], note: str
) -> DatasetPublic:
    after = corrected(opened(workspace, dataset_id), corrections)
    return follow(workspace, dataset_id, after, note)


def follow(workspace: Workspace, dataset_id: int, after: Dataset, note: str) -> DatasetPublic:
    """Stores a changed copy of the latest version as the next."""
    base, before = get(workspace, dataset_id), opened(workspace, dataset_id)
    if next(changes(before, after), None) is None:
        raise refusal("The corrections change no value.")
    after = _marked(workspace, base.stock_id, after)
    return _append(workspace, base.stock_id, new_version(after, 0, [], note), base.number)


def _marked(workspace: Workspace, stock_id: int, after: Dataset, is_whole: bool = False) -> Dataset:
    """During a data call, the next version warns of the series that it lacks."""
    with workspace.transaction() as session:
        newest = latest(session, workspace, stock_id)
        opening = opening_of(session, newest)
        if opening and is_whole:
            opening = opening_of(session, newest, after.describe())
    return Call(opened(workspace, opening.id), after).marked() if opening else after


def _append(
    workspace: Workspace, stock_id: int, version: DatasetVersion, based_on: int | None = None
) -> DatasetPublic:
    with workspace.transaction() as session:
        found(session, Stock, stock_id, lock=True)
        last = latest(session, workspace, stock_id).number
        if based_on not in (None, last):
            raise ConflictError(
                f"Version {based_on} has been followed by version {last}. See what changed, and "
                "start from that one."
            )
        action = "dataset.upload" if version.files else "dataset.correct"
        append(session, workspace, stock_id, version, action)
        return public(version)


def append(
    session: Session, workspace: Workspace, stock_id: int, version: DatasetVersion, action: str
) -> None:
    """The stock must be locked."""
    version.number = latest(session, workspace, stock_id).number + 1
    version.stock_id = stock_id
    session.add(version)
    session.flush()
    audit.record(
        session,
        workspace.actor,
        action,
        stock=stock_id,
        dataset=version.id,
        version=version.number,
        note=version.note,
    )


def get(workspace: Workspace, dataset_id: int) -> DatasetPublic:
    with workspace.transaction() as session:
        return public(seen(session, workspace, DatasetVersion, dataset_id))


def of_stock(workspace: Workspace, stock_id: int, paging: Paging) -> Page[DatasetPublic]:
    with workspace.transaction() as session:
        versions = all_seen(workspace, DatasetVersion).filter_by(
            stock=seen(session, workspace, Stock, stock_id)
        )
        return queried_page(
            session, versions.order_by(DatasetVersion.number.desc()), paging, public
        )


def tables_of(version: DatasetVersion) -> Tables:
    return tables_from_json(zlib.decompress(version.tables).decode())


def opened(workspace: Workspace, dataset_id: int) -> Dataset:
    def load() -> Dataset:
        with workspace.transaction() as session:
            version = found(session, DatasetVersion, dataset_id)
            family, tables = family_named(version.stock.family), tables_of(version)
        warnings = version.reading_warnings or []
        return from_stored(family, tables, version.simulated, version.settings, warnings)

    with workspace.transaction() as session:
        seen(session, workspace, DatasetVersion, dataset_id)
    return workspace.datasets.get(dataset_id, load)


def rows(
    workspace: Workspace, dataset_id: int, table: str, search: str, paging: Paging
) -> Page[dict[str, Any]]:
    """The rows whose keys hold every word of the search."""
    dataset = opened(workspace, dataset_id)
    specs = {spec.name: spec for spec in dataset.family.tables}
    if table not in specs:
        raise NotFoundError(f"There is no such table; expected one of {listed(specs, 20)}.")
    words = search.casefold().split()
    matching = [
        row.values
        for row in dataset.tables.get(table, [])
        if all(
            any(word in str(part) for part in specs[table].key_of(row.values) if part)
            for word in words
        )
    ]
    return page_of(matching, paging)


def changes_since(
    workspace: Workspace, dataset_id: int, since: int | None, paging: Paging
) -> Page[Change]:
    """`since` is a version number of the same stock; by default, the one before."""
    with workspace.transaction() as session:
        version = found(session, DatasetVersion, dataset_id)
        number = max(version.number - 1, 1) if since is None else since
        earlier = session.scalar(
            select(DatasetVersion.id).filter_by(stock_id=version.stock_id, number=number)
        )
    if earlier is None:
        raise NotFoundError(f"This stock has no version {since}.")
    return page_of(list(changes(opened(workspace, earlier), opened(workspace, dataset_id))), paging)


def figure(workspace: Workspace, dataset_id: int, name: str) -> Figure:
    dataset = opened(workspace, dataset_id)
    spec = figure_named(dataset.family.data_figures, name)
    if spec.draw_configured:
        drawing = spec.draw_configured(dataset.data, _last_config(workspace, dataset_id, dataset))
    else:
        drawing = spec.draw(dataset.data)
    return drawing.finished(name, spec.title, Marks(simulated=dataset.simulated))


def _last_config(workspace: Workspace, dataset_id: int, dataset: Dataset) -> Any:
    """That of its newest run, or else its own."""
    query = all_seen(workspace, Run).filter_by(dataset_id=dataset_id, study=None)
    with workspace.transaction() as session:
        run = session.scalar(query.order_by(Run.id.desc()).limit(1))
        model = dataset.family.config_type
        return (
            model.as_stored(run.configuration.settings)
            if run
            else validated(model, dataset.settings)
        )


def figure_named(specs: Sequence[FigureSpec], name: str) -> FigureSpec:
    for spec in specs:
        if spec.name == name:
            return spec
    raise NotFoundError(
        f"There is no such figure; expected one of {listed((s.name for s in specs), 30)}."
    )


def as_uploaded(workspace: Workspace, dataset_id: int) -> list[File]:
    with workspace.transaction() as session:
        version = found(session, DatasetVersion, dataset_id)
        if not version.files:
            raise NotFoundError("This version was made from the one before, and has no files.")
        return [File(file.name, file.content) for file in version.files]
