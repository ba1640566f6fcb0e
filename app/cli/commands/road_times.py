from pathlib import Path

import click

from app.cli.network_files import out_option, road_options, write_network
from app.cli.output import FILE, require_writable
from app.formats.network.network_file import read_network_file
from app.services.exchange.road_times import road_times_from
from app.settings import read_settings


@click.command("road-times")
@click.argument("network", type=FILE)
@out_option
@road_options
def command(network: Path, out: Path | None, **road: str | None) -> None:
    """Write travel times from openrouteservice or OSRM into a network."""
    require_writable(out)
    add_road_times = road_times_from(read_settings().model_copy(update=road))
    write_network(*add_road_times(read_network_file(network)[0]), out)
