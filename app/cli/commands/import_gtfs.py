from datetime import datetime
from pathlib import Path

import click

from app.cli.changes import describe
from app.cli.network_files import (
    dry_run_option,
    encoding_option,
    out_option,
    road_options,
    write_network,
)
from app.cli.output import FILE, require_writable
from app.domain.errors import InvalidInputError
from app.formats.gtfs.feed import read_feed, split_routes
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.network.feed_update import has_trips_of, update_from_feed
from app.formats.network.network_changes import compare
from app.formats.network.network_file import read_network_file
from app.formats.network.network_schema import NetworkDocument
from app.services.exchange.road_times import road_times_from
from app.settings import read_settings


@click.command("import-gtfs")
@click.argument("feed", type=FILE)
@click.option("--routes", help="Ids or short names, with commas between. Default: all.")
@out_option
@click.option("--vehicles-per-line", type=click.IntRange(1, 100), default=Fleet.vehicles_per_line)
@click.option(
    "--fleet", "shared", type=click.IntRange(1, 1000), help="So many vehicles for all lines."
)
@click.option("--seats", type=click.IntRange(1, 200), default=Fleet.seats)
@click.option("--wheelchairs", type=click.IntRange(0, 20), default=Fleet.wheelchairs)
@click.option("--keep-dates", is_flag=True, help="Do not carry on a feed that has run out.")
@click.option("--timetabled", is_flag=True, help="Lines keep their trips and printed times.")
@click.option("--timezone", help="Default: the agency's.")
@click.option("--update", type=FILE, help="A network file. Keep what the feed does not hold.")
@dry_run_option
@encoding_option
@road_options
def command(
    *,
    feed: Path,
    routes: str | None,
    out: Path | None,
    vehicles_per_line: int,
    seats: int,
    wheelchairs: int,
    keep_dates: bool,
    timezone: str | None,
    encoding: str | None,
    shared: int | None = None,
    update: Path | None = None,
    dry_run: bool = False,
    timetabled: bool = False,
    **road: str | None,
) -> None:
    """Turn the routes of a GTFS feed, a zip or a folder, into on-demand lines."""
    require_writable(out, sparing=(feed,))
    settings = read_settings().model_copy(update=road)
    add_road_times = road_times_from(settings) if any(road.values()) else None
    loaded = read_feed(feed, routes=split_routes(routes), encoding=encoding, timezone=timezone)
    fleet, today = (
        Fleet(vehicles_per_line, seats, wheelchairs, shared),
        datetime.now(loaded.zone).date(),
    )
    if update and has_trips_of(read_network_file(update)[0], loaded.routes):
        timetabled = True
    imported = import_feed(loaded, fleet, today, keep_dates=keep_dates, timetabled=timetabled)
    document, travel = imported.document, imported.travel
    if add_road_times:
        document, travel = add_road_times(document)
    before, assumed = _replaced(out), imported.assumed
    if update:
        before, _ = read_network_file(update)
        document, assumed = update_from_feed(before, document)
    counts = len(document.lines), len(document.stops), len(document.vehicles)
    report = [
        "{} lines, {} stops, {} vehicles".format(*counts),
        *(f"assumed: {note}" for note in (*travel, *assumed)),
        *(f"skipped: {note}" for note in imported.skipped),
        *(describe(compare(before, document)) if before else ()),
    ]
    if dry_run:
        click.echo("\n".join([*report, "Nothing was written."]))
    else:
        write_network(document, report, out)


def _replaced(out: Path | None) -> NetworkDocument | None:
    """The network that writing to this path would replace, if there is one."""
    try:
        return read_network_file(out)[0] if out and out.is_file() else None
    except InvalidInputError:
        return None
