"""What the commands that run or reach the service share."""

import socket
from pathlib import Path

import click

from app import logs
from app.domain.errors import NotFoundError, StartupError
from app.embedded.folder import default_data_dir, read_state
from app.embedded.supervisor import has_died
from app.settings import Settings, read_settings

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(path_type=Path),
    default=default_data_dir,
    show_default="the user's data folder",
    help="Where the embedded Postgres keeps its data.",
)
host_option = click.option("--host", default="127.0.0.1")
port_option = click.option("--port", type=click.IntRange(0, 65535), default=8000)


def set_up_logging() -> None:
    logs.set_up_logging(read_settings())


def settings_of_running(data_dir: Path) -> Settings:
    """The settings, with the URLs of a running `rufbus serve` for those that are not set."""
    settings, state = read_settings(), read_state(data_dir)
    urls = {} if has_died(state) else state.get("urls", {})
    return settings.model_copy(update={k: v for k, v in urls.items() if not getattr(settings, k)})


def require_running(data_dir: Path) -> Settings:
    """For a command that cannot work without the service."""
    settings = settings_of_running(data_dir)
    if not settings.database_url:
        advice = "start it, name its folder with --data-dir, or set RUFBUS_DATABASE_URL"
        raise NotFoundError(f"{data_dir}: no running Rufbus is found here; {advice}")
    return settings


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise StartupError(f"cannot listen on {host} port {port}: {error.strerror}") from error
