"""Open a database and bring it up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DatabaseError
from sqlalchemy.orm import Session

from homewater.formats.problems import refusal
from homewater.store.tables import UtcDateTime, now

BUSY_TIMEOUT_SECONDS = 30
CONNECT_TIMEOUT_SECONDS = 5
MIGRATION_LOCK = 0x686F6D65


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path.resolve()))


def postgres_url(text: str) -> URL:
    """No message repeats the text, which holds a password."""
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise refusal(
            "expected postgresql://USER:PASSWORD@HOST:PORT/NAME", column="HOMEWATER_DATABASE_URL"
        )
    return url.set(drivername="postgresql+psycopg")


def connect(url: URL | str) -> Engine:
    # Parameters may be password hashes or users' data, and stay out of error messages and logs.
    if make_url(url).get_backend_name() == "sqlite":
        engine = create_engine(url, pool_size=10, max_overflow=40, hide_parameters=True)
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    return create_engine(
        url,
        pool_size=10,
        max_overflow=10,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": CONNECT_TIMEOUT_SECONDS},
    )


def clock(session: Session) -> datetime:
    """The time that all hosts share, whatever their own clocks say."""
    if session.get_bind().dialect.name == "sqlite":
        return now()
    return session.scalars(select(func.clock_timestamp(type_=UtcDateTime))).one()


def migrate(engine: Engine) -> bool:
    """Apply the pending migrations in one transaction. True when the database was new."""
    with opened(engine) as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")  # its driver leaves DDL outside
        else:
            connection.execute(select(func.pg_advisory_xact_lock(MIGRATION_LOCK)))
        current, config = revision_of(connection), _alembic()
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
    return current is None


def require_current(engine: Engine) -> None:
    with opened(engine) as connection:
        if revision_of(connection) != ScriptDirectory.from_config(_alembic()).get_current_head():
            raise refusal("is not up to date; run `homewater migrate`", name_of(engine))


def revision_of(connection: Connection) -> str | None:
    current = MigrationContext.configure(connection).get_current_revision()
    known = {script.revision for script in ScriptDirectory.from_config(_alembic()).walk_revisions()}
    if current is not None and current not in known:
        raise refusal(
            "was written by a newer Homewater; upgrade to open it", name_of(connection.engine)
        )
    return current


@contextmanager
def opened(engine: Engine) -> Iterator[Connection]:
    """One transaction, for a command: a fault of the database becomes a message."""
    try:
        with engine.begin() as connection:
            yield connection
    except DatabaseError as error:
        raise refusal(f"cannot be opened: {error.orig}", name_of(engine)) from error


def name_of(engine: Engine) -> str:
    url = engine.url
    return str(url.database) if engine.dialect.name == "sqlite" else f"The database {url.database}"


def _alembic() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("homewater_migrations")).replace("%", "%%"))
    return config


def _configure_sqlite(connection: Any, _: object) -> None:
    for pragma in (
        f"busy_timeout = {BUSY_TIMEOUT_SECONDS * 1000}",
        "journal_mode = WAL",
        "journal_size_limit = 8000000",
        "foreign_keys = ON",
    ):
        connection.execute(f"PRAGMA {pragma}")
