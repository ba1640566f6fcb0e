from pathlib import Path
from typing import Any

import click

from app.cli.fleet import flags_of, parse_flags, table, ticking
from app.cli.output import FILE
from app.cli.scenario import Amount
from app.cli.service import data_dir_option, require_running
from app.domain.errors import InvalidInputError
from app.formats.network.network_file import Overrides, read_network
from app.services.fleet.blocks import load_timetable, plan_blocks
from app.services.fleet.options import BlocksOptions, SizeOptions
from app.services.fleet.reports import Scheduled, SizesReport
from app.services.fleet.sizes import demand_in_file, history, plan_sizes
from app.store.db.database import explaining_outage
from workers.broker import create_context
from workers.kernels import compile_kernels


@click.command("size-fleet")
@click.argument("network")
@click.argument("bookings", type=FILE, required=False)
@flags_of(SizeOptions)
@click.option("--feed", type=FILE, help="A scheduled GTFS feed to show beside the result.")
@click.option("--feed-date", metavar="YYYY-MM-DD", help="Default: --date, or its busiest day.")
@click.option("--routes", metavar="ID,ID", help="Only these routes of the feed.")
@click.option("--speed-kmh", type=Amount(1, 300), help="For estimated driving times.")
@click.option("--km-per-unit", type=Amount(0, 1000, min_open=True), help="For x and y.")
@data_dir_option
@click.option("--json", "as_json", is_flag=True)
@explaining_outage()
def command(network: str, bookings: Path | None, as_json: bool, **flags: Any) -> None:
    """Find how many on-demand vehicles are needed, tied to a line each and shared.

    Give a NETWORK file and a BOOKINGS file. Or give the id of a network of the running service
    and --date, to use the bookings that it received.
    """
    options = parse_flags(SizeOptions, {name: flags[name] for name in SizeOptions.model_fields})
    if bookings is None:
        if Path(network).is_file():
            raise InvalidInputError(network, "is a file, so give a file of bookings too")
        context = create_context(require_running(flags["data_dir"]))
        loaded, demand = history(context, network, options)
    else:
        loaded = read_network(Path(network), Overrides(flags["speed_kmh"], flags["km_per_unit"]))
        demand = demand_in_file(bookings, str(bookings), loaded, options)
    scheduled = _scheduled(flags["feed"], flags["feed_date"] or options.date, flags["routes"])
    compile_kernels()
    report = plan_sizes(loaded, demand, options, scheduled, ticking())
    if not report.complete:
        click.echo("The time limit cut the search short; raise --time-limit.", err=True)
    click.echo(report.model_dump_json() if as_json else _text(report))


def _scheduled(feed: Path | None, day: object, routes: str | None) -> Scheduled | None:
    if feed is None:
        return None
    options = parse_flags(BlocksOptions, {"date": day, "routes": routes})
    return plan_blocks(load_timetable(feed, str(feed), options), options).report.scheduled()


def _text(report: SizesReport) -> str:
    sizes = (
        (s.vehicles, s.accepted, f"{s.accepted_percent}%", f"{s.km:.1f}", *s.split.values())
        for s in report.sizes
    )
    lines = (f"Line {line}" for line in next(iter(report.sizes), report.present).split)
    target = f"{report.target_percent:g}% of the {report.bookings} bookings"
    smallest = report.smallest
    on_demand = {
        "On demand, present fleet": report.present,
        "On demand, smallest": smallest,
        "On demand, smallest shared": report.smallest_shared,
    }
    services: list[tuple[object, ...]] = [
        (name, size.vehicles, f"{size.km:.1f}", f"{size.accepted_percent}%")
        for name, size in on_demand.items()
        if size
    ]
    if scheduled := report.scheduled:
        services.append(
            (f"Scheduled on {scheduled.date}", scheduled.vehicles, f"{scheduled.km:.1f}", "")
        )
    parts = (
        table(("Vehicles", "Accepted", "Share", "km a day", *lines), sizes),
        _side_by_side(report),
        table(("Service", "Vehicles", "km a day", "Accepted"), services),
        f"{smallest.vehicles} vehicles are the fewest found that accept {target}."
        if smallest
        else f"No fleet that was tried accepts {target}.",
        report.smallest_shared
        and f"{report.smallest_shared.vehicles} are enough if they share all lines.",
    )
    return "\n\n".join(part for part in parts if part)


def _side_by_side(report: SizesReport) -> str:
    if not report.shared_sizes:
        return ""
    fleets = [{size.vehicles: size for size in own} for own in (report.sizes, report.shared_sizes)]
    rows = []
    for count in sorted(fleets[0].keys() | fleets[1].keys()):
        sizes = [fleet.get(count) for fleet in fleets]
        shares = (f"{size.accepted_percent}%" if size else "" for size in sizes)
        rows.append((count, *shares, *(f"{size.km:.1f}" if size else "" for size in sizes)))
    return table(("Vehicles", "Tied", "Shared", "Tied km", "Shared km"), rows)
