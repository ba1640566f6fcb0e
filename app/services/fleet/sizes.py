"""The size of an on-demand fleet, from a demand to a report."""

import time
from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from pathlib import Path

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.fleet.problem import Progress, quietly
from app.fleet.sizing import Wanted, size_fleet
from app.fleet.splits import ALL_LINES, Demand, SharedJudge, SplitJudge, Trial
from app.formats.booking.bookings_file import read_booking_day
from app.planning.budget import Deadline
from app.services.core.context import Context
from app.services.fleet.options import SizeOptions
from app.services.fleet.reports import Scheduled, SizesReport, SizeView
from app.store.statistic import demand as stored_demand

TIED_SHARE = 0.75  # of the time; a shared fleet has only one split of each size


def history(context: Context, network_id: str, options: SizeOptions) -> tuple[Network, Demand]:
    """Read today's network and what was asked of the service, rejected bookings included."""
    if options.date is None:
        raise InvalidInputError("date", "is needed to read the service's own bookings")
    first, last = options.date, options.until or options.date
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    with context.engine.connect() as connection:
        network = context.catalogue.current(connection, network_id)
        asked = {day: stored_demand.on(connection, network_id, day, network.zone) for day in days}
    if not any(asked.values()):
        raise InvalidInputError("date", f"there are no bookings from {first} to {last}")
    return network, {day: bookings for day, bookings in asked.items() if bookings}


def demand_in_file(
    data: Path | bytes, source: str, network: Network, options: SizeOptions
) -> Demand:
    if options.until:
        raise InvalidInputError("until", "is for the service's own bookings, not for a file")
    day, bookings, _ = read_booking_day(data, network, options.date, source=source)
    if not bookings:
        raise InvalidInputError(source, "has no bookings to plan")
    return {day or network.busiest_day(): bookings}


def plan_sizes(
    network: Network,
    demand: Demand,
    options: SizeOptions,
    scheduled: Scheduled | None = None,
    progress: Progress = quietly,
) -> SizesReport:
    judge = SplitJudge(network, demand, options.seed)
    wanted = Wanted(
        options.target_percent / 100,
        options.min_vehicles or 1,
        options.max_vehicles,
        options.iterations,
    )
    deadline = Deadline.after(options.time_limit, time.monotonic)
    tied_share = TIED_SHARE if _can_share(network) else 1
    sizing = size_fleet(judge, wanted, deadline.share(tied_share), _part(progress, 0, tied_share))
    present, present_lines, shared = sizing.present, judge.lines, None
    if tied_share < 1:
        rest = _part(progress, tied_share, 1)
        if network.shared:
            own = SharedJudge(network, demand, options.seed, keep_lines=True)
            tell = partial(rest, 0, "planning with the present fleet")
            present = own.plan(own.present, options.iterations, deadline, tell)
            present_lines = own.lines
        shared = size_fleet(SharedJudge(network, demand, options.seed), wanted, deadline, rest)

    def view(trial: Trial, lines: Sequence[str] = judge.lines) -> SizeView:
        return SizeView(
            vehicles=trial.vehicles,
            split=dict(zip(lines, trial.split, strict=True)),
            accepted=trial.accepted,
            accepted_percent=round(100 * trial.accepted / judge.bookings, 1),
            km=round(trial.km, 3),
        )

    return SizesReport(
        bookings=judge.bookings,
        days=len(demand),
        target_percent=options.target_percent,
        complete=sizing.complete and (shared is None or shared.complete),
        sizes=[view(trial) for trial in sizing.sizes],
        smallest=view(sizing.smallest) if sizing.smallest else None,
        present=view(present, present_lines),
        scheduled=scheduled,
        shared_sizes=[view(trial, ALL_LINES) for trial in shared.sizes] if shared else [],
        smallest_shared=view(shared.smallest, ALL_LINES) if shared and shared.smallest else None,
    )


def _can_share(network: Network) -> bool:
    try:
        return len(network.lines) > 1 and bool(network.roads.places)
    except InvalidInputError:  # it is too large, or no way between two of its lines is known
        return False


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share, doing: progress(start + share * (end - start), doing)
