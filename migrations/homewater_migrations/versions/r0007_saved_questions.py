"""Which question a saved scenario asked, so that harvest rules can be saved too."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    question = sa.Column("question", sa.Text, nullable=False, server_default="projection")
    op.add_column("scenarios", question)
