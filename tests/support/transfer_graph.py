"""The reference for journeys: Nikola's time-dependent Dijkstra on the transfer graph.

It reads the plain timetable and shares no code with the searches. A node is a line at a stop,
for getting on or for getting off. Transfer edges have fixed times. A riding edge leads to every
later stop of the line, which keeps it right when trips overtake or branch.
"""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from datetime import UTC, datetime, time, timedelta
from itertools import accumulate, count

DAY = 86_400


def metres(one, other):
    north, east = math.radians(other.lat - one.lat), math.radians(other.lon - one.lon)
    narrowing = math.cos(math.radians(one.lat)) * math.cos(math.radians(other.lat))
    half = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * 6_371_000 * math.asin(math.sqrt(half))


class Footways:
    """The times of walks and changes, worked out pair by pair."""

    def __init__(self, timetable, walking):
        self.stops, self.rules, self.walking = timetable.stops, timetable.rules, walking
        self.stations = {s.station for s in self.stops.values() if s.station != s.id}
        ruled = {end for rule in self.rules for end in (rule.origin, rule.destination)}
        ruled = {stop for stop in self.stops if {stop, self.stops[stop].station} & ruled}
        self.around = {
            one.id: [
                other.id
                for other in self.stops.values()
                if one.station == other.station
                or (one.id in ruled and other.id in ruled)
                or self._near(one, other)
            ]
            for one in self.stops.values()
        }

    def within(self, place):
        return {stop.id for stop in self.stops.values() if place in (stop.id, stop.station)}

    def _near(self, one, other):
        limit = self.walking.max_metres
        return limit > 0 and abs(one.lat - other.lat) < limit / 1e5 and metres(one, other) <= limit

    def _on_foot(self, one, other):
        return math.ceil(metres(one, other) / (self.walking.kmh / 3.6))

    def _rule(self, one, other, arriving=(None, None), leaving=(None, None)):
        def score(line, trip, own):
            if trip:
                return 100 if trip == own[1] else -math.inf
            return 0 if line is None else 10 if line == own[0] else -math.inf

        best, found = -1, None
        for rule in self.rules:
            if rule.origin in (one.id, one.station) and rule.destination in (
                other.id,
                other.station,
            ):
                own = score(rule.from_line, rule.from_trip, arriving)
                own += score(rule.to_line, rule.to_trip, leaving)
                own += (rule.origin not in self.stations) + (rule.destination not in self.stations)
                if own > best:
                    best, found = own, rule
        return found

    def change(self, arriving, leaving):
        """Each is a stop, a line and a trip."""
        one, other = self.stops[arriving[0]], self.stops[leaving[0]]
        rule, least = self._rule(one, other, arriving[1:], leaving[1:]), self.walking[0]
        if rule and rule.kind != "possible":
            return math.inf if rule.kind == "forbidden" else rule.seconds or 0
        if rule and rule.seconds is not None:
            return max(rule.seconds, least or 0)
        if rule or one.station == other.station or self._near(one, other):
            return max(self._on_foot(one, other), 120 if least is None else least)
        return math.inf

    def _path(self, origin, destination):
        one, other = self.stops[origin], self.stops[destination]
        rule = self._rule(one, other)
        if rule.kind == "forbidden" if rule else not self._near(one, other):
            return math.inf
        return rule.seconds if rule and rule.seconds is not None else self._on_foot(one, other)

    def reach(self, place, *, leaving):
        """The seconds on foot between a place and the stops around it."""
        seconds = dict.fromkeys(self.within(place), 0)
        for own in list(seconds):
            for stop in self.around[own]:
                walk = self._path(own, stop) if leaving else self._path(stop, own)
                if walk < seconds.get(stop, math.inf):
                    seconds[stop] = walk
        return seconds


def dated_trips(timetable, options, days):
    """Each trip that may be used on these days, with the POSIX time that its times count from."""
    for day in days:
        noon = datetime.combine(day, time(12), timetable.zone).astimezone(UTC)
        for trip in timetable.trips.values():
            allowed = timetable.lines[trip.line].mode not in options.excluded_modes
            runs = timetable.services[trip.service].runs_on(day)
            if runs and allowed and (trip.step_free or not options.step_free):
                yield trip, int((noon - timedelta(hours=12)).timestamp())


def hops(timetable, options, trip):
    """The pairs of positions between which one may ride."""
    usable = [timetable.stops[stop].step_free or not options.step_free for stop in trip.stops]
    for board in range(len(trip.stops)):
        if trip.boarding[board] and usable[board]:
            for alight in range(board + 1, len(trip.stops)):
                if trip.alighting[alight] and usable[alight]:
                    yield board, alight


class TransferGraph:
    def __init__(self, timetable, options, days, slack=lambda mode: 0):
        """`slack` is the time that a change from a mode needs on top."""
        self.options, self.footways = options, Footways(timetable, options.walking)
        self.riding = self._riding_edges(timetable, days)
        self.boarding = defaultdict(list)
        for node in self.riding:
            self.boarding[node[0]].append(node)
        self.transfers = {
            node: [
                (other, seconds + slack(timetable.lines[node[1]].mode))
                for stop in self.footways.around[node[0]]
                for other in self.boarding[stop]
                if (seconds := self.footways.change(node, other)) < math.inf
            ]
            for node in {edge[0] for edges in self.riding.values() for edge in edges}
        }

    def _riding_edges(self, timetable, days):
        named = {trip for rule in timetable.rules for trip in (rule.from_trip, rule.to_trip)}
        via = self.footways.within(self.options.via)
        timings = defaultdict(list)
        for trip, epoch in dated_trips(timetable, self.options, days):
            own = trip.published_id if trip.published_id in named else None
            nodes = [(stop, trip.line, own) for stop in trip.stops]
            leaves, reaches = ([epoch + t for t in ts] for ts in (trip.departures, trip.arrivals))
            for board, alight in hops(timetable, self.options, trip):
                calls_at_via = bool(via) and not via.isdisjoint(trip.stops[board : alight + 1])
                edge = nodes[board], nodes[alight], calls_at_via
                timings[edge].append((leaves[board], reaches[alight]))
        edges = defaultdict(list)
        for (origin, destination, calls_at_via), times in timings.items():
            departures, arrivals = zip(*sorted(times), strict=True)
            earliest = list(accumulate(reversed(arrivals), min))[::-1]
            edges[origin].append((destination, calls_at_via, departures, earliest))
        return dict(edges)

    def _starts(self, origin, destination):
        """Walking all the way counts as one ride: it has no transfer."""
        access = self.footways.reach(origin, leaving=True)
        for stop, seconds in access.items():
            yield from ((seconds, 0, "on", node) for node in self.boarding[stop])
        for stop in access.keys() & self.footways.within(destination):
            yield access[stop], 1, "goal", None

    def earliest_arrivals(self, origin, destination, at, horizon=DAY):
        """Pairs of arrival and transfers that no other beats in both, the earliest first."""
        egress = self.footways.reach(destination, leaving=False)
        queue, order, found = [], count(), []
        fewest, queued = {}, {}
        most_rides = self.options.max_transfers + 1

        def push(time, rides, kind, node, been):
            if time <= at + horizon and time < queued.get((rides, kind, node, been), math.inf):
                queued[rides, kind, node, been] = time
                heapq.heappush(queue, (time, next(order), rides, kind, node, been))

        for seconds, *start in self._starts(origin, destination):
            push(at + seconds, *start, self.options.via is None)
        while queue and most_rides:
            now, _, rides, kind, node, been = heapq.heappop(queue)
            if rides + (kind == "on") > most_rides or rides >= fewest.get((kind, node, been), 99):
                continue
            fewest[kind, node, been] = rides
            if kind == "on":
                for other, calls_at_via, departures, arrivals in self.riding[node]:
                    if (index := bisect_left(departures, now)) < len(departures):
                        push(arrivals[index], rides + 1, "off", other, been or calls_at_via)
            elif kind == "off":
                for other, seconds in self.transfers[node]:
                    push(now + seconds, rides, "on", other, been)
                if node[0] in egress:
                    push(now + egress[node[0]], rides, "goal", None, been)
            elif been:
                found.append((now, rides - 1))
                most_rides = rides - 1
        return list(dict(found).items())  # of equal arrivals, the last has the fewest transfers
