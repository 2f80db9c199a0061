"""Open a database and bring it up to date."""

from importlib.resources import files
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine, create_engine, event
from sqlalchemy.exc import DatabaseError

from homewater.formats.problems import refusal

BUSY_TIMEOUT_SECONDS = 30


def connect(url: str) -> Engine:
    engine = create_engine(url, pool_size=10, max_overflow=40)
    if engine.dialect.name == "sqlite":
        event.listen(engine, "connect", _configure_sqlite)
    return engine


def migrate(engine: Engine) -> bool:
    """Apply the pending migrations in one transaction. True when the database was new."""
    config = Config()
    config.set_main_option("script_location", str(files("homewater_migrations")).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    try:
        with engine.begin() as connection:
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")  # its driver leaves DDL outside
            current = MigrationContext.configure(connection).get_current_revision()
            if current is not None and current not in known:
                raise refusal(
                    "was written by a newer Homewater; upgrade to open it", engine.url.database
                )
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except DatabaseError as error:
        raise refusal(f"cannot be opened: {error.orig}", engine.url.database) from error
    return current is None


def _configure_sqlite(connection: Any, _: object) -> None:
    for pragma in (
        f"busy_timeout = {BUSY_TIMEOUT_SECONDS * 1000}",
        "journal_mode = WAL",
        "journal_size_limit = 8000000",
        "foreign_keys = ON",
    ):
        connection.execute(f"PRAGMA {pragma}")
