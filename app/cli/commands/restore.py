import os
from pathlib import Path

import click

from app.cli.service import data_dir_option
from app.embedded.postgres import CLUSTER
from app.embedded.servers import database_of
from app.formats.backup_file import reading
from app.services.admin.backups import restore
from app.settings import read_settings


@click.command("restore")
@click.argument("file", type=click.Path(path_type=Path))
@data_dir_option
@click.option("--replace", is_flag=True, help="Discard the data that is there now.")
def command(file: Path, data_dir: Path, replace: bool) -> None:
    """Load a backup, and migrate it to this release. Stop the service first."""
    settings = read_settings()
    is_new = not settings.database_url and not os.access(data_dir / CLUSTER, os.F_OK)
    with reading(file) as backup, database_of(data_dir, settings, to_read=False) as engine:
        restore(engine, backup, replace=replace)
    manifest = backup.manifest
    click.echo(f"Restored {manifest.rows} rows as of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC")
    if is_new:
        advice = "If the service uses another folder, restore again with that as --data-dir."
        click.echo(f"{data_dir.absolute()} held no database, so one was made. {advice}", err=True)
