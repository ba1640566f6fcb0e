"""What `solve` and `replay` share: their inputs, their options and their output."""

import json
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from app.cli.output import require_writable, write_result
from app.domain.booking import Booking
from app.domain.network import Network
from app.domain.plan import Plan, driven_km
from app.domain.shift import Duty
from app.formats.bookings_file import read_bookings
from app.formats.network_file import Overrides, read_network
from app.planning.budget import Effort, Method

FILE = click.Path(path_type=Path)


class Amount(click.FloatRange):
    """A range that also refuses `nan`, which compares as inside every range."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("nan is not a number.", param, ctx) if math.isnan(number) else number


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_OPTIONS = (
    click.argument("network", type=FILE),
    click.argument("bookings", type=FILE),
    click.option("--method", type=click.Choice([m.value for m in Method]), default="auto"),
    click.option("--out", type=FILE, help="Write the plan here, not to standard output."),
    click.option("--date", type=click.DateTime(["%Y-%m-%d"]), help="Default: the busiest day."),
    click.option("--seed", type=int, default=0),
    click.option("--threads", type=click.IntRange(1, 256), help="Default: every core."),
    click.option("--iterations", type=click.IntRange(1), help="Stop each search after so many."),
    click.option("--speed-kmh", type=Amount(1, 300), help="For estimated driving times."),
    click.option("--km-per-unit", type=Amount(0, 1000, min_open=True), help="For x and y."),
)


def scenario_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass(frozen=True)
class Scenario:
    network: Network
    duties: Sequence[Duty]
    bookings: Sequence[Booking]
    effort: Effort
    out: Path | None

    def report(self, plan: Plan, accepted: int, document: dict[str, Any]) -> None:
        """The summary is the result when the plan goes to a file, and progress otherwise."""
        write_result(json.dumps(document), self.out)
        km = driven_km(self.network, self.duties, plan)
        summary = f"{accepted} of {len(self.bookings)} accepted, {km:.3f} km, {document['status']}"
        click.echo(summary, err=self.out is None)


def load_scenario(
    *,
    network: Path,
    bookings: Path,
    method: str,
    out: Path | None,
    date: datetime | None,
    seed: int,
    threads: int | None,
    iterations: int | None,
    speed_kmh: float | None,
    km_per_unit: float | None,
) -> Scenario:
    require_writable(out)
    loaded = read_network(network, Overrides(speed_kmh, km_per_unit))
    duties = loaded.duties(date.date() if date else loaded.busiest_day())
    effort = Effort(Method(method), seed, threads or usable_cores(), iterations)
    return Scenario(loaded, duties, read_bookings(bookings, loaded), effort, out)
