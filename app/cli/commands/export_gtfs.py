from datetime import datetime
from pathlib import Path

import click

from app.cli.output import FILE, require_writable
from app.formats.gtfs.flex_export import DEFAULT_DAYS, export_flex
from app.formats.network.network_file import read_network_file
from app.formats.network.network_schema import AgencyEntry


@click.command("export-gtfs")
@click.argument("network", type=FILE)
@click.option("--out", type=FILE, required=True, help="The zip to write.")
@click.option("--from", "first", type=click.DateTime(["%Y-%m-%d"]), help="Default: today.")
@click.option("--days", type=click.IntRange(1, 1000), default=DEFAULT_DAYS)
@click.option("--agency-url", help="The operator's web address, if the network names none.")
def command(
    network: Path, out: Path, first: datetime | None, days: int, agency_url: str | None
) -> None:
    """Write a network as a GTFS-Flex feed."""
    require_writable(out, sparing=(network,))
    document, built = read_network_file(network)
    agency = document.agency or AgencyEntry()
    agency = agency.model_copy(update={"url": agency_url or agency.url})
    out.write_bytes(export_flex(built, agency, (first or datetime.now(built.zone)).date(), days))
