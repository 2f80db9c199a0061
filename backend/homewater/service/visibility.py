"""A viewer sees published runs, with their data and stocks. To a viewer, nothing else exists."""

from typing import TypeVar

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from homewater.service.access import Actor
from homewater.service.workspace import Workspace, found, missing
from homewater.store.tables import DatasetVersion, Run, Scenario, Stock

Seen = TypeVar("Seen", Stock, DatasetVersion, Run, Scenario)

_PUBLISHED = select(Run).where(Run.published_at.is_not(None)).correlate(None)
_OPEN_TO_VIEWERS = {
    Run: Run.published_at.is_not(None),
    Scenario: Scenario.run_id.in_(_PUBLISHED.with_only_columns(Run.id)),
    DatasetVersion: DatasetVersion.id.in_(_PUBLISHED.with_only_columns(Run.dataset_id)),
    Stock: Stock.id.in_(_PUBLISHED.join(Run.dataset).with_only_columns(DatasetVersion.stock_id)),
}


def all_seen(workspace: Workspace, table: type[Seen]) -> Select[Seen]:
    return seen_by(workspace.actor, table)


def seen_by(actor: Actor, table: type[Seen]) -> Select[Seen]:
    query = select(table)
    return query if actor.may("analyst") else query.where(_OPEN_TO_VIEWERS[table])


def seen(
    session: Session, workspace: Workspace, table: type[Seen], id_: int, lock: bool = False
) -> Seen:
    row = found(session, table, id_, lock)
    if not workspace.actor.may("analyst") and not session.scalar(
        all_seen(workspace, table).where(table.id == id_)
    ):
        raise missing(table, id_)
    return row
