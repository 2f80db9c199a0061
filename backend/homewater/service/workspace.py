"""An installation's database, with caches of what never changes in it."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from copy import copy
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from sqlalchemy import Executable, Select, func, select, update
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

from homewater.formats.problems import refusal
from homewater.library.checks.forecast.skill import Skill
from homewater.library.datasets import Dataset
from homewater.library.results import Fit
from homewater.recently_used import RecentlyUsed
from homewater.service.access import LOCAL, Actor, NotFoundError
from homewater.service.operations.broker import Broker
from homewater.service.settings import ServerSettings
from homewater.store.database import connect, migrate, postgres_url, require_current, sqlite_url
from homewater.store.tables import Row

Item = TypeVar("Item")
Stored = TypeVar("Stored", bound=Row)

MAX_ID = 2**31 - 1
DATABASE_DOWN = (OperationalError, InterfaceError, PoolTimeoutError)


class Paging(BaseModel):
    limit: int = 50
    offset: int = 0


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int
    limit: int
    offset: int


class Workspace:
    def __init__(self, settings: ServerSettings) -> None:
        self.settings, self.actor = settings, LOCAL
        url = settings.database_url
        self.engine = connect(
            postgres_url(url) if url else sqlite_url(settings.data_dir / "homewater.db")
        )
        self.broker = Broker(settings.broker_url) if settings.broker_url else None
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)
        self._single = self.engine.execution_options(isolation_level="AUTOCOMMIT")
        self.datasets: RecentlyUsed[int, Dataset] = RecentlyUsed(16)
        self.fits: RecentlyUsed[int, Fit] = RecentlyUsed(8)
        self.skills: RecentlyUsed[Hashable, Skill | None] = RecentlyUsed(32)

    def acting_as(self, actor: Actor) -> "Workspace":
        """The same installation, as this person may see it and in their name."""
        view = copy(self)
        view.actor = actor
        return view

    def prepare(self) -> bool:
        """True when the database is new. A shared one is upgraded only when someone says so."""
        if self.settings.database_url:
            require_current(self.engine)
            return False
        self.make_folder()
        return migrate(self.engine)

    def make_folder(self) -> None:
        try:
            if not self.settings.database_url:
                self.settings.data_dir.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise refusal(
                f"cannot be created: {error.strerror}", str(self.settings.data_dir)
            ) from error

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

    def first_row(self, query: Executable, **values: Any) -> Any:
        """With no session or transaction, for a query that every move of a slider makes."""
        with self._single.connect() as connection:
            return connection.execute(query, values).first()


def found(session: Session, table: type[Stored], id_: int, lock: bool = False) -> Stored:
    """With `lock`, other writers of this row wait until the transaction ends."""
    row = None
    if 0 < id_ <= MAX_ID:
        if lock:
            session.execute(
                update(table).where(table.id == id_).values(created_at=table.created_at)
            )
        row = session.get(table, id_, populate_existing=lock)
    if row is None:
        raise missing(table, id_)
    return row


def missing(table: type[Row], id_: int) -> NotFoundError:
    noun = table.__tablename__.removesuffix("s").replace("_", " ")
    return NotFoundError(f"There is no {noun} {id_}.")


def page_of(items: list[Item], paging: Paging) -> Page[Item]:
    return Page(items=items[paging.offset :][: paging.limit], total=len(items), **dict(paging))


def queried_page(
    session: Session, query: Select[Stored], paging: Paging, public: Callable[[Stored], Item]
) -> Page[Item]:
    total = session.scalar(select(func.count()).select_from(query.subquery())) or 0
    rows = session.scalars(query.limit(paging.limit).offset(paging.offset))
    return Page(items=list(map(public, rows)), total=total, **dict(paging))
