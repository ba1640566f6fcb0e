"""What has been reported about single trips: delays, skipped stops and cancellations."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from app.timetable.model import Trip


class CallDelay(NamedTuple):
    """Holds from the call at `position` on, until the next one that is reported."""

    position: int
    arrival: int
    departure: int


class Report(NamedTuple):
    delays: tuple[CallDelay, ...] = ()
    skipped: frozenset[int] = frozenset()
    cancelled: bool = False


TripOnDay = tuple[str, date]
Reports = Mapping[TripOnDay, Report]


def as_reported(trip: Trip, report: Report | None) -> Trip:
    """The trip as it will run. No one gets on or off a cancelled one."""
    if report is None:
        return trip
    reported = {delay.position: delay for delay in report.delays}
    arrivals: list[int] = []
    departures: list[int] = []
    late = 0
    for position in range(len(trip.stops)):
        _, arriving, late = reported.get(position, (position, late, late))
        arrivals.append(max([trip.arrivals[position] + arriving, *departures[-1:]]))
        departures.append(max(trip.departures[position] + late, arrivals[-1]))

    def still(allowed: tuple[bool, ...]) -> tuple[bool, ...]:
        return tuple(
            was and not report.cancelled and position not in report.skipped
            for position, was in enumerate(allowed)
        )

    return trip._replace(
        arrivals=tuple(arrivals),
        departures=tuple(departures),
        boarding=still(trip.boarding),
        alighting=still(trip.alighting),
    )


def superseded(old: Report | None, new: Report) -> Report:
    """Feeds drop the calls that a trip has passed, so what was known about those is kept."""
    if old is None or not new.delays:
        return new
    passed = tuple(delay for delay in old.delays if delay.position < new.delays[0].position)
    return new._replace(delays=passed + new.delays)
