"""Partial uploads, and the series that a year's data call does without."""

import sqlalchemy as sa
from alembic import op

from homewater_migrations.tables import columns, create, reference

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    create(
        "contributions",
        reference("stock_id", "stocks"),
        *columns(sender=sa.Text, note=sa.Text, status=sa.Text, based_on=sa.Integer),
        *columns(content=sa.Text, files=sa.LargeBinary),
        *columns(True, sent_by=sa.Text, version=sa.Integer, opening=sa.Integer),
    )
    op.create_index("ix_contributions_stock_id", "contributions", ["stock_id"])
    create(
        "excusals",
        reference("stock_id", "stocks"),
        *columns(year=sa.Integer, series=sa.Text, reason=sa.Text),
        *columns(True, excused_by=sa.Text),
        sa.UniqueConstraint("stock_id", "year", "series"),
    )
