import atexit
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from types import FrameType

import click

from app.cli.service import data_dir_option, host_option, listen, port_option, set_up_logging
from app.embedded.orphans import adopt_orphans, bury_orphans
from app.embedded.servers import running_servers
from app.embedded.supervisor import Child, Supervisor
from app.services.admin import health
from app.services.auth import access
from app.services.auth.caller import ADMINISTRATOR, Role
from app.services.core.context import Context
from app.services.demo.network import DEMO, load_demo
from app.settings import Settings, read_settings
from app.store.db.database import migrate
from workers.broker import QUEUES, create_context

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
READY_SECONDS = 900
FILL_DEMO_SECONDS = 60


@click.command("serve")
@data_dir_option
@host_option
@port_option
@click.option("--demo", is_flag=True, help="Load a demo network with rides, open at any hour.")
def command(data_dir: Path, host: str, port: int, demo: bool) -> None:
    """Run everything: API, workers, scheduler, Postgres and Valkey."""
    set_up_logging()
    adopt_orphans()
    atexit.register(bury_orphans)
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, _interrupt)
    with suppress(KeyboardInterrupt), running_servers(data_dir, read_settings()) as running:
        supervisor, settings = running
        listener = listen(host, port)
        context = create_context(settings)
        migrate(context.engine)
        health.forget_heartbeats(context)
        if demo:
            load_demo(context)
        address = f"[{host}]" if ":" in host else host
        url = f"http://{address}:{listener.getsockname()[1]}"
        _tell_token(context, demo)
        _start_children(supervisor, settings, listener)
        click.echo("Starting. The first start compiles the search, which takes a minute.", err=True)
        supervisor.wait_until(lambda: not health.why_not_ready(context), "Rufbus", READY_SECONDS)
        click.echo(f"Rufbus is ready at {url} with its data in {data_dir}")
        click.echo(f"Passengers book at {url}/ and dispatchers sign in at {url}/operator")
        if demo:
            click.echo(f"Book a ride:\n  {_example(context, url)}")
        _keep_running(supervisor, context, demo)


def _keep_running(supervisor: Supervisor, context: Context, demo: bool) -> None:
    fill_at = time.monotonic()
    while True:
        if demo and time.monotonic() >= fill_at:  # again and again, as each new day needs rides
            context.queue.send("fill_demo")
            fill_at = time.monotonic() + FILL_DEMO_SECONDS
        time.sleep(0.2)
        supervisor.restart_the_dead()
        bury_orphans(sparing=supervisor.pids())


def _interrupt(_signal: int, _frame: FrameType | None) -> None:
    for stop_signal in STOP_SIGNALS:  # a second Ctrl-C must not cut the shutdown short
        signal.signal(stop_signal, signal.SIG_IGN)
    raise KeyboardInterrupt


def _start_children(supervisor: Supervisor, settings: Settings, listener: socket.socket) -> None:
    environment = os.environ | {
        "RUFBUS_DATABASE_URL": settings.database_url or "",
        "RUFBUS_REDIS_URL": settings.redis_url or "",
    }

    def start(name: str, *arguments: str, **options: object) -> None:
        command = [sys.executable, "-P", "-m", "app.cli", *arguments]
        supervisor.start(Child(name, command, {"env": environment, **options}))

    for queue in QUEUES:
        processes = max(1, (os.cpu_count() or 1) // 2) if queue == "decide" else 1
        options = f"--queue={queue}", f"--processes={min(processes, 4)}"
        # Logs go to standard error. The other is where Celery says goodbye.
        start(f"the {queue} worker", "worker", *options, stdout=subprocess.DEVNULL)
    start("the scheduler", "scheduler")
    start("the API", "api", f"--fd={listener.fileno()}", pass_fds=[listener.fileno()])


def _tell_token(context: Context, demo: bool) -> None:
    """A stored token cannot be shown again, so each start of the demo issues one more."""
    if context.settings.operator_token:
        click.echo("Operator token: as set in RUFBUS_OPERATOR_TOKEN")
    elif demo or not access.has_operator(context):
        _, token = access.issue_token(context, ADMINISTRATOR, Role.OPERATOR, label="serve")
        click.echo(f"Operator token: {token}")


def _example(context: Context, url: str) -> str:
    tomorrow = context.now().date() + timedelta(days=1)
    ride = {"origin": "weiden", "destination": "oberau", "depart_after": f"{tomorrow}T09:00:00"}
    header = "-H 'Content-Type: application/json'"
    return f"curl {url}/v1/networks/{DEMO}/bookings {header} -d '{json.dumps(ride)}'"
