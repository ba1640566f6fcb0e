"""Trips that a vehicle drives one after the other, while passengers stay in their seats."""

from collections.abc import Iterator
from datetime import date, timedelta

from app.domain.times import HOUR
from app.timetable.journey import TripLeg
from app.timetable.live import Reports, as_reported
from app.timetable.model import Section, Timetable, Trip

MAX_SECTIONS = 5  # staying aboard for more trips than this counts as a change without a wait
MAX_BRANCHES = 16  # of a train that splits again and again
MAX_LAYOVER = 6 * HOUR


def through_trips(timetable: Timetable, reports: Reports, trip: Trip, day: date) -> list[Trip]:
    """`trip`, as reported, joined with each sequence of trips that its vehicle goes on as."""
    if trip.published_id not in timetable.continuations or not _runs(trip):
        return []
    found: list[Trip] = []
    chains: list[tuple[Section, ...]] = [(Section(trip, day, 0, 0),)]
    while chains and len(found) < MAX_BRANCHES:
        chain = chains.pop()
        further = list(_following(timetable, reports, chain)) if len(chain) < MAX_SECTIONS else []
        chains += [(*chain, section) for section in further]
        if chain[1:] and not further:
            found.append(_joined(chain))
    return found


def _runs(trip: Trip) -> bool:
    return any(trip.boarding) or any(trip.alighting)


def _following(
    timetable: Timetable, reports: Reports, chain: tuple[Section, ...]
) -> Iterator[Section]:
    """A trip that is printed as leaving before the last one ends is that of the next day."""
    last, origin = chain[-1], timetable.epoch(chain[0].day)
    planned_end = timetable.trips[last.trip.id].arrivals[-1] + last.offset
    days = [(day, timetable.epoch(day) - origin) for day in (last.day, last.day + timedelta(1))]
    for published in timetable.continuations.get(last.trip.published_id, ()):
        runs = (
            (wait, run, day, offset)
            for day, offset in days
            for run in timetable.runs_of.get(published, ())
            if 0 <= (wait := run.departures[0] + offset - planned_end) <= MAX_LAYOVER
            and timetable.runs_on(run, day)
        )
        if (first := min(runs, key=lambda run: run[0], default=None)) is None:
            continue
        _, planned, day, offset = first
        trip = as_reported(planned, reports.get((planned.id, day)))
        # It is the same vehicle, so it cannot leave before it is in.
        trip = _not_before(trip, last.trip.arrivals[-1] + last.offset - offset)
        if _runs(trip):
            yield Section(trip, day, offset, last.start + len(last.trip.stops))


def _not_before(trip: Trip, time: int) -> Trip:
    late = max(0, time - trip.departures[0])
    return trip._replace(
        arrivals=tuple(max(time, arrival + late) for arrival in trip.arrivals),
        departures=tuple(departure + late for departure in trip.departures),
    )


def _joined(chain: tuple[Section, ...]) -> Trip:
    """One gets on during the first trip, and off after it. Other rides need no joined trip."""
    first = chain[0].trip
    later = [section.trip for section in chain[1:]]
    arrivals = tuple(time + own.offset for own in chain for time in own.trip.arrivals)
    departures = [time + own.offset for own in chain for time in own.trip.departures]
    for section in chain[1:]:
        departures[section.start - 1] = arrivals[section.start - 1]
    return first._replace(
        stops=tuple(stop for own in chain for stop in own.trip.stops),
        arrivals=arrivals,
        departures=tuple(departures),
        boarding=first.boarding[:-1] + (False,) * (len(arrivals) - len(first.stops) + 1),
        alighting=(False,) * len(first.stops)
        + tuple(allowed for trip in later for allowed in (False, *trip.alighting[1:])),
        step_free=all(own.trip.step_free for own in chain),
        sections=chain,
    )


def single_legs(leg: TripLeg) -> list[TripLeg]:
    """The leg, trip by trip."""
    epoch = leg.depart - leg.trip.departures[leg.board]
    legs = []
    for trip, day, offset, start in leg.trip.sections:
        on, off = max(leg.board - start, 0), min(leg.alight - start, len(trip.stops) - 1)
        if on < off:
            times = (epoch + offset + time for time in (trip.departures[on], trip.arrivals[off]))
            legs.append(TripLeg(trip, day, on, off, *times))
    return legs or [leg]
