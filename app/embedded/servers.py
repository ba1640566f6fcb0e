"""Runs the embedded servers that the settings do not replace."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import sqlalchemy as sa

from app.domain.errors import NotFoundError
from app.embedded.folder import DataFolder, FolderInUseError, read_state
from app.embedded.postgres import CLUSTER, start_postgres
from app.embedded.supervisor import Supervisor
from app.embedded.valkey import start_valkey
from app.settings import Settings
from app.store.db.database import connect


@contextmanager
def running_servers(data_dir: Path, settings: Settings) -> Iterator[tuple[Supervisor, Settings]]:
    """Gives the settings with both URLs filled in. Every child is stopped at the end."""
    with ExitStack() as stack:
        folder = DataFolder(data_dir)
        stack.callback(folder.close)
        supervisor = Supervisor(folder)
        stack.callback(supervisor.stop)
        sockets = folder.new_socket_folder()
        urls = {}
        if not settings.database_url:
            urls["database_url"] = start_postgres(supervisor, folder, sockets)
        if not settings.redis_url:
            urls["redis_url"] = start_valkey(supervisor, folder, sockets)
        folder.remember(urls=urls)
        yield supervisor, settings.model_copy(update=urls)


@contextmanager
def database_of(data_dir: Path, settings: Settings, *, to_read: bool) -> Iterator[sa.Engine]:
    """The database of the settings, or else the folder's, which is started if need be.

    A reader shares a running service's database, and creates none.
    """
    with ExitStack() as stack:
        url = settings.database_url
        if not url:
            if to_read and not os.access(data_dir / CLUSTER, os.F_OK):
                cause = "name its folder with --data-dir, or set RUFBUS_DATABASE_URL"
                raise NotFoundError(f"{data_dir}: no database can be read here; {cause}")
            try:
                alone = settings.model_copy(update={"redis_url": "not needed"})
                url = stack.enter_context(running_servers(data_dir, alone))[1].database_url
            except FolderInUseError:
                url = read_state(data_dir).get("urls", {}).get("database_url")
                if not (url and to_read):
                    raise
        assert url
        engine = connect(url)
        stack.callback(engine.dispose)
        yield engine
