from pathlib import Path

import click

from app.cli.changes import describe
from app.cli.network_files import dry_run_option
from app.cli.service import data_dir_option, require_running
from app.services.auth.caller import ADMINISTRATOR
from app.services.network.network_edits import edit_network
from app.services.network.revisions import list_revisions, restoring
from app.store.db.database import explaining_outage
from workers.broker import create_context


@click.command("revisions")
@click.argument("network")
@click.option("--restore", type=click.IntRange(1), help="Store this revision again as the newest.")
@click.option("--force", is_flag=True, help="Even if accepted rides lose their promise.")
@dry_run_option
@data_dir_option
@explaining_outage()
def command(
    *, network: str, restore: int | None, force: bool, dry_run: bool, data_dir: Path
) -> None:
    """List or restore the revisions of a network in the running service. NETWORK is its id."""
    context = create_context(require_running(data_dir))
    if restore is None:
        for one in list_revisions(context, network).revisions:
            size = f"{one.lines} lines, {one.stops} stops, {one.vehicles} vehicles"
            click.echo(f"{one.revision}: {one.at:%Y-%m-%d %H:%M} {one.action or ''} ({size})")
        return
    edit = restoring(context, network, restore, force=force)
    _, impact = edit_network(context, ADMINISTRATOR, network, edit, preview=dry_run)
    outcome = "Nothing was stored." if dry_run else f"The revision is now {impact.revision}."
    click.echo("\n".join([*describe(impact), f"Rides affected: {len(impact.rides)}.", outcome]))
