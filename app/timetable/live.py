"""What has been reported about single trips: delays, skipped stops, diversions, cancellations."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from app.timetable.model import Trip


class CallDelay(NamedTuple):
    """Holds from the call at `position` on, until the next one that is reported."""

    position: int
    arrival: int
    departure: int


class ReplacedCall(NamedTuple):
    stop: str
    arrival: int
    departure: int
    boarding: bool = True
    alighting: bool = True


class Report(NamedTuple):
    delays: tuple[CallDelay, ...] = ()
    skipped: frozenset[int] = frozenset()
    cancelled: bool = False
    unknown: frozenset[int] = frozenset()  # calls without a prediction; they keep the last delay
    course: tuple[ReplacedCall, ...] = ()  # if there is one, it replaces the trip's own calls


TripOnDay = tuple[str, date]
Reports = Mapping[TripOnDay, Report]


def as_reported(trip: Trip, report: Report | None) -> Trip:
    """The trip as it will run. No one gets on or off a cancelled one."""
    if report is None:
        return trip
    if report.course:
        stops, arrive, depart, boarding, alighting = zip(*report.course, strict=True)
        trip = trip._replace(stops=stops, arrivals=arrive, departures=depart, sequences=())
        trip = trip._replace(boarding=boarding, alighting=alighting)
    arrivals, departures = _times(trip, report)

    def still(allowed: tuple[bool, ...]) -> tuple[bool, ...]:
        return tuple(
            was and not report.cancelled and position not in report.skipped
            for position, was in enumerate(allowed)
        )

    return trip._replace(
        arrivals=arrivals,
        departures=departures,
        boarding=still(trip.boarding),
        alighting=still(trip.alighting),
    )


def _times(trip: Trip, report: Report) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """A delay holds for the following calls, but no call is later than the next reported one."""
    reported = {delay.position: delay for delay in report.delays}
    times: list[int] = []  # each call's arrival and departure
    late = 0
    for position in range(len(trip.stops)):
        late = max(late, 0) if position in report.unknown else late
        _, arriving, late = reported.get(position, (position, late, late))
        arrival = trip.arrivals[position] + arriving
        departure = max(trip.departures[position] + late, arrival)
        if position in reported and times and times[-1] > arrival:
            times = [min(time, arrival) for time in times]
        times += [max([time, *times[-1:]]) for time in (arrival, departure)]
    return tuple(times[::2]), tuple(times[1::2])


def superseded(old: Report | None, new: Report) -> Report:
    """Feeds drop the calls that a trip has passed, so what was known about those is kept.

    So is all that was known, if the feed now has no data for the trip.
    """
    if old is None or not (new.delays or new.unknown) or new.course:
        return new
    if not new.delays:
        return new._replace(delays=old.delays)
    passed = tuple(delay for delay in old.delays if delay.position < new.delays[0].position)
    return new._replace(delays=passed + new.delays)
