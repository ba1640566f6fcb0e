"""The ways through the timetable between each pair of hubs, the most promising first."""

import heapq
from collections.abc import Iterator
from itertools import product, takewhile
from operator import attrgetter
from typing import NamedTuple

from app.domain.times import DAY
from app.services.core.day import router_for
from app.services.core.live_timetable import LiveTimetable
from app.services.journey.itineraries import Itinerary
from app.timetable.hubs import Hub
from app.timetable.journey import Journey

MAX_HUBS, MAX_HUBS_OF_TWO = 24, 8
WALK_STEP_SECONDS = 300  # a way on foot can be had at any time


class Endpoint(NamedTuple):
    stop: str
    on_demand: bool


class Access(NamedTuple):
    """A way between an endpoint and the timetable."""

    timetable_stop: str
    hub: Hub | None = None  # where a ride meets it
    ride_seconds: int = 0  # at the least


class Candidate(NamedTuple):
    bound: int  # the best arrival that its rides allow; searching backwards, minus the departure
    itinerary: Itinerary
    journey: Journey


def candidates(
    live: LiveTimetable, ends: tuple[Endpoint, Endpoint], time: int, arriving: bool, step_free: bool
) -> Iterator[Candidate]:
    most = MAX_HUBS_OF_TWO if all(end.on_demand for end in ends) else MAX_HUBS
    starts, goals = _accesses(live, ends[0], True, most), _accesses(live, ends[1], False, most)
    series = [
        (_earlier if arriving else _later)(
            live, _itinerary(start, goal, step_free), start, goal, time
        )
        for start, goal in product(starts, goals)
        if start.hub != goal.hub
    ]
    return heapq.merge(*(takewhile(_is_useful, one) for one in series), key=attrgetter("bound"))


def _is_useful(candidate: Candidate) -> bool:
    """Two rides with only a walk between them are no journey by timetable."""
    itinerary = candidate.itinerary
    return bool(candidate.journey.trip_legs) or not (itinerary.first_hub and itinerary.last_hub)


def _accesses(live: LiveTimetable, end: Endpoint, leaving: bool, most: int) -> list[Access]:
    """The ways between an endpoint and the timetable.

    Of too many hubs, half are the nearest and half the best served.
    """
    if not end.on_demand:
        return [Access(end.stop)]
    router, timetable = router_for(live.network), live.timetable
    found = []
    for hub in live.hubs:
        if hub.stop == end.stop:
            found.append(Access(hub.timetable_stop))
        elif ride := router.fastest(*(end.stop, hub.stop)[:: 1 if leaving else -1]):
            found.append(Access(hub.timetable_stop, hub, ride.seconds))

    def calls(access: Access) -> int:
        return sum(timetable.calls_at[stop] for stop in timetable.platforms(access.timetable_stop))

    found.sort(key=lambda access: access.ride_seconds)
    near, far = found[: most // 2], found[most // 2 :]
    return near + sorted(far, key=calls, reverse=True)[: most // 2]


def _itinerary(start: Access, goal: Access, step_free: bool) -> Itinerary:
    return Itinerary(
        origin=start.timetable_stop,
        destination=goal.timetable_stop,
        first_hub=start.hub,
        last_hub=goal.hub,
        step_free=step_free,
    )


def _before(live: LiveTimetable, itinerary: Itinerary, start: Access) -> int:
    return start.ride_seconds + itinerary.lead(live) if start.hub else 0


def _arrival(live: LiveTimetable, itinerary: Itinerary, goal: Access, journey: Journey) -> int:
    return itinerary.pickup(live, journey) + goal.ride_seconds if goal.hub else journey.arrive


def _later(
    live: LiveTimetable, itinerary: Itinerary, start: Access, goal: Access, time: int
) -> Iterator[Candidate]:
    passage, at = itinerary.passage(live), time + _before(live, itinerary, start)
    while at < time + DAY and (found := passage.best(at)):
        journey = found[0]
        yield Candidate(_arrival(live, itinerary, goal, journey), itinerary, journey)
        at = journey.depart + (1 if journey.trip_legs else WALK_STEP_SECONDS)


def _earlier(
    live: LiveTimetable, itinerary: Itinerary, start: Access, goal: Access, time: int
) -> Iterator[Candidate]:
    passage = itinerary.passage(live)
    by = time - goal.ride_seconds - (goal.hub.walk_seconds if goal.hub else 0)
    while by > time - DAY and (journey := passage.latest(by)):
        if _arrival(live, itinerary, goal, journey) <= time:
            yield Candidate(_before(live, itinerary, start) - journey.depart, itinerary, journey)
        by = journey.arrive - (1 if journey.trip_legs else WALK_STEP_SECONDS)
