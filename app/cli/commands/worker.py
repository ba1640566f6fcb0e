import os
import warnings

import click
from celery.exceptions import SecurityWarning

from app.cli.service import set_up_logging
from app.services.core.isolation import watchdog
from app.settings import read_settings
from workers.broker import QUEUES
from workers.kernels import compile_kernels


@click.command("worker")
@click.option("--queue", type=click.Choice(list(QUEUES)), default="decide")
@click.option("--processes", type=click.IntRange(1, 256), default=1)
def command(queue: str, processes: int) -> None:
    """Run a Celery worker for one queue."""
    from workers.tasks import celery  # reads the settings

    set_up_logging()
    if queue != "notify":  # it plans nothing
        compile_kernels()
    watchdog.switch_on(read_settings().hang_seconds)
    os.nice(QUEUES[queue])
    warnings.simplefilter("ignore", SecurityWarning)  # about root; messages are JSON only
    options = [f"--queues={queue}", f"--concurrency={processes}", f"--hostname={queue}@%h"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *options, *quiet])
