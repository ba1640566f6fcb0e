"""What `solve` and `replay` share: their inputs, their options and their output."""

import json
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from app.cli.output import FILE, require_writable, write_result
from app.domain.booking import Booking
from app.domain.network import Network
from app.domain.plan import Plan
from app.domain.shift import Duty
from app.formats.booking.bookings_file import read_booking_day
from app.formats.network.network_file import Overrides, read_network
from app.planning.budget import Effort, Method
from app.planning.routes.router import Router
from app.simulation.figures import Tally, tally_movements
from app.simulation.movements import trace
from app.simulation.wording import figures_table


class Amount(click.FloatRange):
    """A range that also refuses `nan`, which compares as inside every range."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("nan is not a number.", param, ctx) if math.isnan(number) else number


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


Command = Callable[..., None]

_NETWORK_OPTIONS = (
    click.argument("network", type=FILE),
    click.option(
        "--date",
        type=click.DateTime(["%Y-%m-%d"]),
        help="Default: the bookings' own, or the busiest day.",
    ),
    click.option("--seed", type=int, default=0),
    click.option("--speed-kmh", type=Amount(1, 300), help="For estimated driving times."),
    click.option("--km-per-unit", type=Amount(0, 1000, min_open=True), help="For x and y."),
)
_PLANNING_OPTIONS = (
    click.argument("bookings", type=FILE),
    click.option("--method", type=click.Choice([m.value for m in Method]), default="auto"),
    click.option("--out", type=FILE, help="Write the plan here, not to standard output."),
    click.option("--report", type=FILE, help="Write figures and diagrams here, as one HTML page."),
    click.option("--threads", type=click.IntRange(1, 256), help="Default: every core."),
    click.option("--iterations", type=click.IntRange(1), help="Stop each search after so many."),
    click.option("--shared-fleet", is_flag=True, help="Let every vehicle serve every line."),
)


def network_options(command: Command) -> Command:
    for option in reversed(_NETWORK_OPTIONS):
        command = option(command)
    return command


def scenario_options(command: Command) -> Command:
    for option in reversed(_PLANNING_OPTIONS):
        command = option(command)
    return network_options(command)


def load_network_day(
    network: Path,
    date: datetime | None,
    speed_kmh: float | None,
    km_per_unit: float | None,
    shared_fleet: bool = False,
) -> tuple[Network, Sequence[Duty]]:
    loaded = read_network(network, Overrides(speed_kmh, km_per_unit, shared_fleet=shared_fleet))
    return loaded, loaded.duties(date.date() if date else loaded.busiest_day())


@dataclass(frozen=True)
class Scenario:
    network: Network
    duties: Sequence[Duty]
    bookings: Sequence[Booking]
    effort: Effort
    out: Path | None
    page: Path | None = None
    source: str = ""  # the name of the bookings file

    def report(self, plan: Plan, accepted: int, document: dict[str, Any]) -> None:
        """Write the plan and its figures.

        The figures are the result when the plan goes to a file, and progress otherwise.
        """
        write_result(json.dumps(document), self.out)
        riders = {booking.id: booking for booking in self.bookings}
        movements = trace(self.network, self.duties, plan, riders)
        tally = tally_movements(Router(self.network), movements, riders)
        figures = (tally + Tally(requests=len(self.bookings), accepted=accepted)).figures()
        km = figures.driven_km
        summary = f"{accepted} of {len(self.bookings)} accepted, {km:.3f} km, {document['status']}"
        click.echo(f"{summary}\n{figures_table(figures)}", err=self.out is None)
        if self.page:
            from app.simulation.report import render_report  # Jinja would slow every start

            caption = f"{self.source}: {summary}"
            page = render_report(self.network, self.duties, movements, figures, caption)
            write_result(page, self.page)


def load_scenario(
    *,
    network: Path,
    bookings: Path,
    method: str,
    out: Path | None,
    report: Path | None,
    date: datetime | None,
    seed: int,
    threads: int | None,
    iterations: int | None,
    speed_kmh: float | None,
    km_per_unit: float | None,
    shared_fleet: bool = False,
) -> Scenario:
    require_writable(out, sparing=(network, bookings))
    require_writable(report, sparing=(network, bookings, out))
    loaded, duties = load_network_day(network, date, speed_kmh, km_per_unit, shared_fleet)
    day, booked, notes = read_booking_day(bookings, loaded, date.date() if date else None)
    duties = loaded.duties(day) if day else duties
    if loaded.booking_deadlines:
        notes = [*notes, "Its bookings count as made in time: booking deadlines are not applied."]
    if loaded.printed or any(line.hours for line in loaded.lines.values()):  # they vary by day
        on = day or (date.date() if date else loaded.busiest_day())
        booked = [replace(one, service_date=on, override_rules=True) for one in booked]
    for note in notes:
        click.echo(f"{bookings}: {note}", err=True)
    effort = Effort(Method(method), seed, threads or usable_cores(), iterations)
    source = click.format_filename(bookings, shorten=True)
    return Scenario(loaded, duties, booked, effort, out, report, source)
