"""Runs migrations on the connection that `rufbus` passes, or else on RUFBUS_DATABASE_URL."""

import importlib
import pkgutil

from alembic import context

from app import store
from app.settings import read_settings, required
from app.store.database import connect
from app.store.tables import metadata

for module in pkgutil.iter_modules(store.__path__, "app.store."):  # each may declare tables
    importlib.import_module(module.name)


def run(connection):
    context.configure(connection=connection, target_metadata=metadata, compare_server_default=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with connect(required(read_settings().database_url, "RUFBUS_DATABASE_URL")).begin() as own:
        run(own)
