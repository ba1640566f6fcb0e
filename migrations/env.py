"""Runs migrations on the connection that `rufbus` passes, or else on RUFBUS_DATABASE_URL."""

from alembic import context

from app.settings import read_settings, required
from app.store.db.database import connect, declared_schema

metadata = declared_schema()


def run(connection):
    context.configure(connection=connection, target_metadata=metadata, compare_server_default=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with connect(required(read_settings().database_url, "RUFBUS_DATABASE_URL")).begin() as own:
        run(own)
