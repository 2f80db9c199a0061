"""Stocks, dataset versions, configurations, runs and scenarios."""

import sqlalchemy as sa
from alembic import op

from homewater_migrations.tables import TIME, columns, create, reference

revision = "0001"
down_revision = None


def upgrade() -> None:
    create("stocks", *columns(name=sa.Text, family=sa.Text))
    create(
        "dataset_versions",
        reference("stock_id", "stocks"),
        *columns(number=sa.Integer, note=sa.Text, simulated=sa.Boolean, content_hash=sa.Text),
        *columns(description=sa.JSON, warnings=sa.JSON, settings=sa.JSON, tables=sa.LargeBinary),
        sa.UniqueConstraint("stock_id", "number"),
    )
    create(
        "uploaded_files",
        reference("dataset_id", "dataset_versions"),
        *columns(name=sa.Text, content=sa.LargeBinary),
    )
    create(
        "configurations",
        reference("stock_id", "stocks"),
        *columns(number=sa.Integer, settings=sa.JSON),
        sa.UniqueConstraint("stock_id", "number"),
    )
    create(
        "runs",
        reference("dataset_id", "dataset_versions", ondelete=None),
        reference("configuration_id", "configurations", ondelete=None),
        *columns(label=sa.Text, seed=sa.Integer, status=sa.Text, attempts=sa.Integer),
        *columns(True, claim=sa.Text, heartbeat_at=TIME, started_at=TIME, finished_at=TIME),
        *columns(True, progress=sa.JSON, error=sa.Text, headline=sa.Text, record=sa.JSON),
    )
    op.create_table(
        "run_parts",
        reference("run_id", "runs"),
        *columns(name=sa.Text, format_version=sa.Integer, labels=sa.JSON, content=sa.LargeBinary),
        sa.PrimaryKeyConstraint("run_id", "name"),
    )
    create(
        "scenarios",
        reference("run_id", "runs"),
        *columns(name=sa.Text, number=sa.Integer, request=sa.JSON, answer=sa.JSON),
        sa.UniqueConstraint("run_id", "name", "number"),
    )
    op.create_index("ix_uploaded_files_dataset_id", "uploaded_files", ["dataset_id"])
    op.create_index("ix_runs_dataset_id", "runs", ["dataset_id"])
    op.create_index("ix_runs_status", "runs", ["status"])
