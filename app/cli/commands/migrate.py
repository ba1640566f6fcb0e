import click

from app.settings import read_settings, required
from app.store.db.database import connect, migrate


@click.command("migrate")
def command() -> None:
    """Bring the database's schema up to date."""
    migrate(connect(required(read_settings().database_url, "RUFBUS_DATABASE_URL")))
