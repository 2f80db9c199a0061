"""Logins and API tokens: getting one, showing one, and ending one."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import Literal, cast

from pydantic import Field
from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from homewater.service import audit
from homewater.service.access import (
    Actor,
    ConflictError,
    ForbiddenError,
    NotFoundError,
    NotSignedInError,
    Role,
)
from homewater.service.accounts import passwords, throttle
from homewater.service.schemas import Public
from homewater.service.workspace import MAX_ID, Page, Paging, Workspace, found, queried_page
from homewater.store.tables import Credential, User, now

Kind = Literal["login", "token"]
TOKEN_PREFIX = "hw_"
MOST_TOKENS = 50

_HOLDER = (
    select(User.name, User.role, Credential.user_id, Credential.id)
    .join_from(Credential, User)
    .where(
        Credential.kind == bindparam("kind"),
        Credential.secret_hash == bindparam("secret_hash"),
        Credential.expires_at > bindparam("now"),
        User.active,
    )
)


class TokenPublic(Public):
    name: str
    expires_at: datetime


class NewToken(TokenPublic):
    token: str = Field(
        description="Shown only this once. Send it as `Authorization: Bearer TOKEN`."
    )


def identify(workspace: Workspace, kind: Kind, secret: str) -> Actor | None:
    row = workspace.first_row(_HOLDER, kind=kind, secret_hash=_digest(secret), now=now())
    return row and Actor(row.name, row.role, row.user_id, row.id if kind == "login" else None)


def csrf_token(login_secret: str) -> str:
    """Pages know it, and another site cannot work it out, since it cannot read the cookie."""
    return _digest(f"csrf:{login_secret}")


def log_in(workspace: Workspace, name: str, password: str, address: str) -> tuple[Actor, str]:
    _require_accounts(workspace)
    checked = _checked(workspace, name.strip().lower(), password, address)
    if checked is None:
        raise NotSignedInError("The name or the password is wrong.")
    with workspace.transaction() as session:
        user = _unchanged(session, checked)
        session.execute(
            delete(Credential).filter_by(kind="login").where(Credential.expires_at < now())
        )
        login, secret = _issue(
            session, user, "login", "", timedelta(hours=workspace.settings.login_hours)
        )
        audit.record(session, _actor(login), "login", address=address)
        return _actor(login), secret


def log_out(workspace: Workspace) -> None:
    with workspace.transaction() as session:
        session.execute(delete(Credential).filter_by(id=_by_login(workspace).login_id))


def change_password(workspace: Workspace, current: str, new: str, address: str) -> None:
    """Ends the user's other logins."""
    actor = _by_login(workspace)
    if (checked := _checked(workspace, str(actor.name), current, address)) is None:
        raise ForbiddenError("The current password is wrong.")
    password_hash = passwords.hashed(new)
    with workspace.transaction() as session:
        _unchanged(session, checked).password_hash = password_hash
        logins = delete(Credential).filter_by(user_id=actor.user_id, kind="login")
        session.execute(logins.where(Credential.id != actor.login_id))
        audit.record(session, actor, "password.change")


def create_token(workspace: Workspace, name: str, days: int) -> NewToken:
    actor = _by_login(workspace)  # or a token that leaked could outlive its revocation
    if tokens(workspace, Paging()).total >= MOST_TOKENS:
        raise ConflictError(f"You have {MOST_TOKENS} tokens. Revoke one first.")
    with workspace.transaction() as session:
        user = found(session, User, actor.user_id or 0)
        token, secret = _issue(session, user, "token", name, timedelta(days=days))
        audit.record(session, actor, "token.create", token=token.id, name=name)
        return NewToken(**dict(TokenPublic.model_validate(token)), token=secret)


def tokens(workspace: Workspace, paging: Paging) -> Page[TokenPublic]:
    _require_accounts(workspace)
    query = select(Credential).filter_by(user_id=workspace.actor.user_id, kind="token")
    with workspace.transaction() as session:
        return queried_page(
            session, query.order_by(Credential.id), paging, TokenPublic.model_validate
        )


def revoke_token(workspace: Workspace, token_id: int) -> None:
    own = delete(Credential).filter_by(id=token_id, user_id=workspace.actor.user_id, kind="token")
    with workspace.transaction() as session:
        if not (
            0 < token_id <= MAX_ID and (name := session.scalar(own.returning(Credential.name)))
        ):
            raise NotFoundError(f"You have no token {token_id}.")
        audit.record(session, workspace.actor, "token.revoke", token=token_id, name=name)


def _checked(workspace: Workspace, name: str, password: str, address: str) -> User | None:
    throttle.begin_attempt(workspace, name, address)
    with workspace.transaction() as session:
        user = session.scalar(select(User).filter_by(name=name, active=True))
    if passwords.matches(user.password_hash if user else None, password):
        throttle.forgive(workspace, name, address)
        return user
    if user:  # an unknown name may be a password typed in the wrong box
        with workspace.transaction() as session:
            audit.record(session, Actor(name, "viewer"), "login.refused", address=address)
    return None


def _unchanged(session: Session, checked: User) -> User:
    """A password may have been reset while the old one was being checked."""
    user = found(session, User, checked.id, lock=True)
    if user.password_hash != checked.password_hash or not user.active:
        raise NotSignedInError("The name or the password is wrong.")
    return user


def _issue(
    session: Session, user: User, kind: Kind, name: str, life: timedelta
) -> tuple[Credential, str]:
    secret = TOKEN_PREFIX * (kind == "token") + secrets.token_urlsafe(32)
    credential = Credential(
        user=user, kind=kind, name=name, secret_hash=_digest(secret), expires_at=now() + life
    )
    session.add(credential)
    session.flush()
    return credential, secret


def _actor(credential: Credential) -> Actor:
    user = credential.user
    return Actor(
        user.name,
        cast(Role, user.role),
        user.id,
        credential.id if credential.kind == "login" else None,
    )


def _by_login(workspace: Workspace) -> Actor:
    _require_accounts(workspace)
    if workspace.actor.login_id is None:
        raise ForbiddenError("This needs a login with a password. An API token is not enough.")
    return workspace.actor


def _require_accounts(workspace: Workspace) -> None:
    if not workspace.settings.accounts:
        raise ConflictError("This server has no accounts.")


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
