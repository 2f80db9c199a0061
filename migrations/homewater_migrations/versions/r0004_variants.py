"""Which run a study's fit is a variant of."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("runs", sa.Column("variant_of", sa.Integer))
    op.add_column("runs", sa.Column("variant", sa.Text))
