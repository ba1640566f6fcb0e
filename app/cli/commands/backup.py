import os
from pathlib import Path

import click

from app.cli.output import require_writable
from app.cli.service import data_dir_option
from app.domain.errors import InvalidInputError
from app.embedded.servers import database_of
from app.services.admin.backup_rotation import dated_file, remove_older
from app.services.admin.backups import back_up
from app.services.core.context import system_time
from app.settings import read_settings


@click.command("backup")
@click.argument("file", type=click.Path(path_type=Path))
@data_dir_option
@click.option("--force", is_flag=True, help="Overwrite FILE, once the new backup is whole.")
@click.option(
    "--keep",
    type=click.IntRange(min=1),
    help="FILE is a folder: add a dated backup to it, and remove all but this many of those.",
)
def command(file: Path, data_dir: Path, force: bool, keep: int | None = None) -> None:
    """Write all that the service stores to FILE. It may be running or stopped."""
    if keep:
        file = dated_file(file, system_time())
    elif os.access(file, os.F_OK) and file.is_dir():
        raise InvalidInputError(str(file), "is a folder; name a file in it, or add --keep 14")
    require_writable(file)
    if file.exists() and not file.is_file():
        raise InvalidInputError(str(file), "is not a regular file")
    if file.exists() and not force:
        raise InvalidInputError(str(file), "exists already; --force overwrites it")
    with database_of(data_dir, read_settings(), to_read=True) as engine:
        manifest = back_up(engine, file.resolve())
    click.echo(f"Wrote {manifest.rows} rows of {len(manifest.tables)} tables to {file}")
    for removed in remove_older(file, keep) if keep else ():
        click.echo(f"Removed {removed}")
