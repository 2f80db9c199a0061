"""Who changed, ran and published what. An entry is written in the transaction that it describes."""

from typing import Any

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from homewater.service.access import Actor
from homewater.service.schemas import Public
from homewater.service.workspace import Page, Paging, Workspace, queried_page
from homewater.store.tables import AuditEntry

WORK = ("stock", "dataset", "run", "scenario")


class AuditEntryPublic(Public):
    actor: str | None
    action: str
    detail: dict[str, Any]


def record(session: Session, actor: Actor, action: str, /, **detail: Any) -> None:
    session.add(AuditEntry(actor=actor.name, action=action, detail=detail))


def listing(workspace: Workspace, actor: str | None, paging: Paging) -> Page[AuditEntryPublic]:
    query = select(AuditEntry).order_by(AuditEntry.id.desc())
    if not workspace.actor.may("admin"):
        query = query.where(or_(*(AuditEntry.action.startswith(f"{kind}.") for kind in WORK)))
    with workspace.transaction() as session:
        chosen = query.filter_by(actor=actor) if actor else query
        return queried_page(session, chosen, paging, AuditEntryPublic.model_validate)
