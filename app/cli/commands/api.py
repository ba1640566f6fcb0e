import socket
import sys
from contextlib import suppress
from functools import partial

import click
import uvicorn

from app.api.main import create_app
from app.api.warming import warm_up
from app.cli.service import host_option, listen, port_option, set_up_logging
from app.services.core.isolation import watchdog
from app.services.core.search_helper import helper
from app.settings import read_settings
from workers.broker import create_context
from workers.kernels import compile_journey_kernels, compile_kernels


@click.command("api")
@host_option
@port_option
@click.option("--fd", type=int, hidden=True, help="An inherited socket to serve on.")
def command(host: str, port: int, fd: int | None) -> None:
    """Run the HTTP API alone."""
    set_up_logging()
    settings = read_settings()
    app = create_app(create_context(settings))
    watch = partial(watchdog.switch_on, settings.hang_seconds)
    helper.switch_on([sys.executable, "-P", "-m", "app.cli.search_helper"])
    warm_up(app, _load_kernels, watch, compile_journey_kernels)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, proxy_headers=False, timeout_graceful_shutdown=3
    )
    listener = listen(host, port) if fd is None else socket.socket(fileno=fd)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _load_kernels() -> None:
    compile_kernels()
    helper.await_start()
