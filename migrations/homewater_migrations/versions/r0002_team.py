"""Accounts, the audit trail, publishing, and workers."""

import sqlalchemy as sa
from alembic import op

from homewater_migrations.tables import TIME, columns, create, reference

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    # Columns are only added. To copy a table, SQLite drops it, and that deletes what refers to it.
    op.add_column("stocks", sa.Column("revision", sa.Integer, nullable=False, server_default="1"))
    op.add_column("scenarios", sa.Column("saved_by", sa.Text))
    for column in columns(
        True,
        started_by=sa.Text,
        published_at=TIME,
        published_by=sa.Text,
        publication_reason=sa.Text,
    ):
        op.add_column("runs", column)
    create(
        "users",
        *columns(
            name=sa.Text,
            password_hash=sa.Text,
            role=sa.Text,
            active=sa.Boolean,
            revision=sa.Integer,
        ),
        sa.UniqueConstraint("name"),
    )
    create(
        "credentials",
        reference("user_id", "users", ondelete=None),
        *columns(kind=sa.Text, name=sa.Text, secret_hash=sa.Text, expires_at=TIME),
        sa.UniqueConstraint("secret_hash"),
    )
    op.create_index("ix_credentials_user_id", "credentials", ["user_id"])
    create("audit_entries", *columns(True, actor=sa.Text), *columns(action=sa.Text, detail=sa.JSON))
    create("login_attempts", *columns(name=sa.Text, address=sa.Text))
    op.create_table(
        "workers",
        *columns(name=sa.Text, queue=sa.Text, seen_at=TIME),
        sa.PrimaryKeyConstraint("name", "queue"),
    )
    create(
        "queries",
        reference("run_id", "runs"),
        *columns(question=sa.Text, request=sa.Text),
        *columns(True, worker=sa.Text, outcome=sa.Text, answer=sa.LargeBinary),
    )
