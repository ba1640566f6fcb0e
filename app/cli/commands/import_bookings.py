import time
from datetime import datetime
from pathlib import Path

import click

from app.cli.network_files import dry_run_option, encoding_option
from app.cli.output import FILE
from app.cli.service import data_dir_option, require_running
from app.domain.network import Network
from app.formats.file.text import read_file
from app.formats.table.tables import MAX_TABLE_BYTES, Upload
from app.services.auth.caller import ADMINISTRATOR
from app.services.exchange.booking_upload import UploadedBooking, upload_bookings, with_decisions
from app.services.network.networks import read_network
from app.store.db.database import explaining_outage
from workers.broker import create_context

POLL_SECONDS = 0.2


@click.command("import-bookings")
@click.argument("network")
@click.argument("table", type=FILE)
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), help="For a table without dates.")
@click.option("--update", is_flag=True, help="Corrected rows change their bookings.")
@dry_run_option
@encoding_option
@data_dir_option
@explaining_outage()
def command(
    *,
    network: str,
    table: Path,
    date: datetime | None,
    dry_run: bool,
    encoding: str | None,
    data_dir: Path,
    update: bool = False,
) -> None:
    """Book the rows of a CSV or xlsx file in the running service. NETWORK is a network's id."""
    upload = Upload(read_file(table, MAX_TABLE_BYTES), str(table), encoding)
    context, day = create_context(require_running(data_dir)), date.date() if date else None
    result = upload_bookings(
        context, ADMINISTRATOR, network, upload, day=day, dry_run=dry_run, update=update
    )
    deadline = time.monotonic() + context.settings.wait_seconds
    while result.is_waiting and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
        result = with_decisions(context, result)
    loaded = read_network(context, network)
    for booking in result.bookings:
        click.echo(_line(booking, loaded))
    outcome = f"Rows read: {result.rows}." + (" Nothing was booked." if dry_run else "")
    click.echo("\n".join([*result.notes, outcome]), err=True)


def _line(booking: UploadedBooking, network: Network) -> str:
    way = " to ".join(network.stops[stop].name for stop in (booking.origin, booking.destination))
    times = (("from", booking.depart_after), ("by", booking.arrive_by))
    when = " ".join(f"{word} {at:%Y-%m-%d %H:%M}" for word, at in times if at)
    stored = f": {booking.status} {booking.id}" if booking.id else ""
    line = f"row {booking.row}: {way} {when}{stored}"
    if not booking.corrections:
        return line
    values = ", ".join(f"{name} {value}" for name, value in booking.corrections.items() if value)
    return f"{line} ({booking.outcome.replace('_', ' ')}: {values})"
