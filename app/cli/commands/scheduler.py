import time
from threading import Thread

import click

from app.cli.service import set_up_logging
from app.services.admin import health
from app.services.core.context import Context
from app.settings import read_settings
from workers.broker import create_celery, create_context


@click.command("scheduler")
def command() -> None:
    """Send the periodic tasks, such as the sweep, and free the locks of frozen processes."""
    set_up_logging()
    settings = read_settings()
    celery = create_celery(settings)
    Thread(target=_watch_locks, args=[create_context(settings, celery)], daemon=True).start()
    celery.Beat(quiet=True).run()


def _watch_locks(context: Context) -> None:
    """Not a task: every worker may be waiting for the lock."""
    while True:
        time.sleep(1)
        health.evict_frozen(context)
