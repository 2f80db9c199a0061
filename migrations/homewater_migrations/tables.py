"""Shorthand for revisions. Released revisions use it, so what it makes must never change."""

from typing import Any

import sqlalchemy as sa
from alembic import op

TIME = sa.DateTime(timezone=True)


def columns(nullable: bool = False, /, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_, nullable=nullable) for name, type_ in types.items()]


def reference(name: str, table: str, ondelete: str | None = "CASCADE") -> sa.Column[int]:
    return sa.Column(
        name, sa.Integer, sa.ForeignKey(f"{table}.id", ondelete=ondelete), nullable=False
    )


def create(name: str, *parts: Any) -> None:
    identity = sa.Column("id", sa.Integer, primary_key=True)
    op.create_table(name, identity, *columns(created_at=TIME), *parts, sqlite_autoincrement=True)
