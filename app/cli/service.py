"""What the commands that run or reach the service share."""

import socket
from pathlib import Path

import click

from app import logs
from app.domain.errors import StartupError
from app.embedded.folder import default_data_dir, read_state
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
    settings = read_settings()
    urls = read_state(data_dir).get("urls", {})
    return settings.model_copy(update={k: v for k, v in urls.items() if not getattr(settings, k)})


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise StartupError(f"cannot listen on {host} port {port}: {error.strerror}") from error
