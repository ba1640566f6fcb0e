"""Runs the embedded servers that the settings do not replace."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from app.embedded.folder import DataFolder
from app.embedded.postgres import start_postgres
from app.embedded.supervisor import Supervisor
from app.embedded.valkey import start_valkey
from app.settings import Settings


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
