import click

from app.cli.service import set_up_logging
from app.settings import read_settings
from workers.broker import create_celery


@click.command("scheduler")
def command() -> None:
    """Send the periodic tasks, such as the sweep."""
    set_up_logging()
    create_celery(read_settings()).Beat(quiet=True).run()
