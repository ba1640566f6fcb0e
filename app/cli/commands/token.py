from pathlib import Path

import click

from app.cli.service import data_dir_option, require_running
from app.services.auth.access import issue_token
from app.services.auth.caller import ADMINISTRATOR, Role
from app.store.db.database import explaining_outage
from workers.broker import create_context


@click.command("token")
@data_dir_option
@explaining_outage()
def command(data_dir: Path) -> None:
    """Issue a new operator token for the running service."""
    context = create_context(require_running(data_dir))
    click.echo(issue_token(context, ADMINISTRATOR, Role.OPERATOR, label="command line")[1])
