from pathlib import Path
from typing import Any

import click

from app.cli.output import FILE, require_writable, write_result
from app.cli.scenario import load_network_day, network_options
from app.domain.times import parse_clock
from app.formats.booking.bookings_writer import bookings_csv
from app.planning.routes.router import Router
from app.simulation.demand import Demand, Kind, generate_demand

MAX_REQUESTS = 100_000


@click.command("generate")
@network_options
@click.option("--requests", type=click.IntRange(1, MAX_REQUESTS), default=30)
@click.option("--kind", type=click.Choice([kind.value for kind in Kind]), default="hybrid")
@click.option("--from", "start", type=parse_clock, metavar="HH:MM", help="Default: service starts.")
@click.option("--to", "end", type=parse_clock, metavar="HH:MM", help="Default: service ends.")
@click.option(
    "--window-minutes",
    type=click.IntRange(0, 1440),
    default=60,
    help="From earliest pickup to latest arrival. With 0, the network's rules set the latter.",
)
@click.option("--out", type=FILE, help="Write the bookings here, not to standard output.")
def command(
    *,
    requests: int,
    kind: str,
    seed: int,
    start: int | None,
    end: int | None,
    window_minutes: int,
    out: Path | None,
    **options: Any,
) -> None:
    """Make up a day's bookings for `solve` and `replay`."""
    require_writable(out, sparing=[options["network"]])
    network, duties = load_network_day(**options)
    demand = Demand(requests, Kind(kind), seed, start, end, 60 * window_minutes)
    write_result(bookings_csv(generate_demand(Router(network), duties, demand)), out)
