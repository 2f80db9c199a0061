"""The published series that fits of a dataset version are compared with."""

import sqlalchemy as sa

from homewater_migrations.tables import columns, create, reference

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    create(
        "series_attachments",
        reference("dataset_id", "dataset_versions"),
        *columns(True, content=sa.Text, attached_by=sa.Text),
        sa.UniqueConstraint("dataset_id"),
    )
