"""Migrations run on the connection that `homewater.store.database.migrate` passes in."""

from alembic import context

from homewater.store.tables import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
)
with context.begin_transaction():
    context.run_migrations()
