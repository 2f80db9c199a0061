"""Stocks, dataset versions, configurations, runs and scenarios."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)


def _columns(nullable: bool = False, /, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, type_, nullable=nullable) for name, type_ in types.items()]


def _reference(name: str, table: str, ondelete: str | None = "CASCADE") -> sa.Column[int]:
    return sa.Column(
        name, sa.Integer, sa.ForeignKey(f"{table}.id", ondelete=ondelete), nullable=False
    )


def _create(name: str, *parts: Any) -> None:
    identity = sa.Column("id", sa.Integer, primary_key=True)
    op.create_table(name, identity, *_columns(created_at=TIME), *parts, sqlite_autoincrement=True)


def upgrade() -> None:
    _create("stocks", *_columns(name=sa.Text, family=sa.Text))
    _create(
        "dataset_versions",
        _reference("stock_id", "stocks"),
        *_columns(number=sa.Integer, note=sa.Text, simulated=sa.Boolean, content_hash=sa.Text),
        *_columns(description=sa.JSON, warnings=sa.JSON, settings=sa.JSON, tables=sa.LargeBinary),
        sa.UniqueConstraint("stock_id", "number"),
    )
    _create(
        "uploaded_files",
        _reference("dataset_id", "dataset_versions"),
        *_columns(name=sa.Text, content=sa.LargeBinary),
    )
    _create(
        "configurations",
        _reference("stock_id", "stocks"),
        *_columns(number=sa.Integer, settings=sa.JSON),
        sa.UniqueConstraint("stock_id", "number"),
    )
    _create(
        "runs",
        _reference("dataset_id", "dataset_versions", ondelete=None),
        _reference("configuration_id", "configurations", ondelete=None),
        *_columns(label=sa.Text, seed=sa.Integer, status=sa.Text, attempts=sa.Integer),
        *_columns(True, claim=sa.Text, heartbeat_at=TIME, started_at=TIME, finished_at=TIME),
        *_columns(True, progress=sa.JSON, error=sa.Text, headline=sa.Text, record=sa.JSON),
    )
    op.create_table(
        "run_parts",
        _reference("run_id", "runs"),
        *_columns(name=sa.Text, format_version=sa.Integer, labels=sa.JSON, content=sa.LargeBinary),
        sa.PrimaryKeyConstraint("run_id", "name"),
    )
    _create(
        "scenarios",
        _reference("run_id", "runs"),
        *_columns(name=sa.Text, number=sa.Integer, request=sa.JSON, answer=sa.JSON),
        sa.UniqueConstraint("run_id", "name", "number"),
    )
    op.create_index("ix_uploaded_files_dataset_id", "uploaded_files", ["dataset_id"])
    op.create_index("ix_runs_dataset_id", "runs", ["dataset_id"])
    op.create_index("ix_runs_status", "runs", ["status"])
