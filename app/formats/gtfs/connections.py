"""The changes between trips that blocks and retiming must not break."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from app.fleet.block_plan import blocks_of
from app.fleet.problem import NEVER, Activity, Blocks
from app.formats.gtfs.model import Boarding, Feed, Transfer, Trip

CHANGE_SECONDS = 120
MAX_WAIT = 600  # a longer wait is no planned connection
SERIOUS_MISS = 1200  # the wait for the next trip from which a connection is worth keeping
TIMED, NEEDS_TIME, IN_SEAT = 1, 2, 4
LINKED = (IN_SEAT, 5)  # by the reference, one vehicle drives both trips


class _Call(NamedTuple):
    time: int
    trip: int
    neighbour: str  # the station that an arrival comes from, or a departure goes to


def linked_chains(transfers: Iterable[Transfer], trips: Sequence[Trip]) -> Blocks:
    """Each of a day's `trips`, which are in order of departure, in one chain of linked trips.

    Where a train splits or joins, one of the links is kept: an in-seat one, with the least wait.
    """
    runs = defaultdict(list)
    for number, trip in enumerate(trips):
        runs[trip.trip_id].append(number)
    links = sorted(
        (transfer.type, wait, first, second)
        for transfer in transfers
        if transfer.type in LINKED
        for first in runs.get(transfer.from_trip or "", ())
        for second in runs.get(transfer.to_trip or "", ())
        if first < second and (wait := trips[second].departures[0] - trips[first].arrivals[-1]) >= 0
    )
    following: dict[int, int] = {}
    reached: set[int] = set()
    for _, _, first, second in links:
        if first not in following and second not in reached:
            following[first] = second
            reached.add(second)
    return blocks_of(len(trips), following)


def kept_connections(feed: Feed, trips: Sequence[Trip]) -> Iterator[Activity]:
    """One notional passenger makes each. Only the tightest between two trips is needed."""
    tightest: dict[tuple[int, int], Activity] = {}
    for arrival, departure, needed in _connections(feed, trips):
        wait = departure.time - arrival.time
        between = trips[departure.trip].departures[0] - trips[arrival.trip].departures[0]
        events = (2 * arrival.trip, 2 * departure.trip)
        activity = Activity(*events, min(wait, needed), NEVER, 1, wait - between)
        known = tightest.get(events, activity)
        tightest[events] = max(known, activity, key=lambda a: a.shortest - a.offset)
    yield from tightest.values()


def _connections(feed: Feed, trips: Sequence[Trip]) -> Iterator[tuple[_Call, _Call, int]]:
    arrivals, departures = _calls(feed, trips)
    needed: dict[str, int] = defaultdict(lambda: CHANGE_SECONDS)
    for rule in feed.transfers:
        origin, target = (stop and feed.station_of(stop) for stop in rule[:2])
        if rule.type == NEEDS_TIME and origin and origin == target:
            needed[origin] = max(needed[origin], rule.seconds or 0)
        elif rule.type in (TIMED, IN_SEAT) and origin and target:
            yield from _declared(rule, trips, arrivals[origin], departures[target])
    for station, services in departures.items():
        for (route, onward), calls in services.items():
            for arrival in arrivals[station]:
                if trips[arrival.trip].route == route or arrival.neighbour == onward:
                    continue
                # The first that can be caught, and before it one that is planned more tightly.
                for wait in {0, needed[station]}:
                    if departure := _rare_departure(calls, arrival.time, wait):
                        yield arrival, departure, needed[station]


def _rare_departure(calls: list[_Call], arrive: int, wait: int) -> _Call | None:
    index = bisect_left(calls, (arrive + wait,))
    if index == len(calls) or calls[index].time > arrive + MAX_WAIT:
        return None
    next_chance = calls[index + 1].time if index + 1 < len(calls) else NEVER
    return calls[index] if next_chance - calls[index].time >= SERIOUS_MISS else None


def _declared(
    rule: Transfer,
    trips: Sequence[Trip],
    arrivals: list[_Call],
    services: dict[tuple[str, str], list[_Call]],
) -> Iterator[tuple[_Call, _Call, int]]:
    def meant(call: _Call, route: str | None, trip_id: str | None) -> bool:
        trip = trips[call.trip]
        return route in (None, trip.route) and trip_id in (None, trip.trip_id)

    feeders = [call for call in arrivals if meant(call, rule.from_route, rule.from_trip)]
    for calls in services.values():
        onward = [call for call in calls if meant(call, rule.to_route, rule.to_trip)]
        for arrival in feeders:
            index = bisect_left(onward, (arrival.time,))
            if index < len(onward) and onward[index].trip != arrival.trip:
                yield arrival, onward[index], rule.seconds or CHANGE_SECONDS


def _calls(
    feed: Feed, trips: Sequence[Trip]
) -> tuple[dict[str, list[_Call]], dict[str, dict[tuple[str, str], list[_Call]]]]:
    """Arrivals by station, and departures by station, route and next station, in order of time."""
    station = {stop: feed.station_of(stop) for stop in feed.stops}
    arrivals: dict[str, list[_Call]] = defaultdict(list)
    departures: dict[str, dict[tuple[str, str], list[_Call]]] = defaultdict(dict)
    for number, trip in enumerate(trips):
        for call in range(1, len(trip.stops)):
            here, there = station[trip.stops[call - 1]], station[trip.stops[call]]
            if trip.pickups[call - 1] != Boarding.NONE:
                service = departures[here].setdefault((trip.route, there), [])
                service.append(_Call(trip.departures[call - 1], number, there))
            if trip.drop_offs[call] != Boarding.NONE:
                arrivals[there].append(_Call(trip.arrivals[call], number, here))
    for services in departures.values():
        for calls in services.values():
            calls.sort()
    return arrivals, departures
