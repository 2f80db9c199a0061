"""Parts of a run that are read and written apart from its results."""

from typing import Literal

from sqlalchemy.orm import Session

from homewater.formats.writer import tables_from_json
from homewater.library.datasets import Dataset, from_tables
from homewater.service.data import datasets
from homewater.service.schemas import RunPublic
from homewater.service.workspace import Workspace
from homewater.store.parts import bytes_part, part_bytes
from homewater.store.tables import RunPart

Name = Literal["tables", "only", "advice", "expected", "evidence", "glance", "published-glance"]


def attach(session: Session, run_id: int, name: Name, content: str) -> None:
    part = bytes_part(name, content.encode())
    part.run_id = run_id
    session.merge(part)


def attached(workspace: Workspace, run_id: int, name: Name) -> bytes | None:
    with workspace.transaction() as session:
        part = session.get(RunPart, (run_id, name))
    return part_bytes(part) if part else None


def dataset_of(workspace: Workspace, run: RunPublic) -> Dataset:
    """Its version of the data, unless a study gave it other tables."""
    version = datasets.opened(workspace, run.dataset_id)
    if run.variant_of and (own := attached(workspace, run.id, "tables")):
        return from_tables(version.family, tables_from_json(own.decode()), version.simulated, {})
    return version
