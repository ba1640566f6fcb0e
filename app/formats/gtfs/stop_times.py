"""Reads stop_times.txt and frequencies.txt into runs whose every call has a time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter

from app.domain.errors import InvalidInputError
from app.domain.times import DAY, HOUR, format_clock
from app.formats.gtfs import cells
from app.formats.gtfs.archive import FeedFiles
from app.formats.gtfs.model import FeedStop, FlexCall, FlexTrip, Notes, Trip

FILE = "stop_times.txt"
MAX_CALLS = 20_000_000

# The adopted spelling comes first, then those of the drafts of GTFS-Flex.
_FLEX_COLUMNS = (
    ("location_group_id", "area_id", "stop_area_id"),
    ("location_id", "start_service_area_id"),
    ("start_pickup_drop_off_window", "start_pickup_dropoff_window", "min_arrival_time"),
    ("end_pickup_drop_off_window", "end_pickup_dropoff_window", "max_departure_time"),
    ("pickup_booking_rule_id", "booking_rule_id", "drop_off_booking_rule_id"),
)
_COLUMNS = (
    *("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time"),
    *("pickup_type", "drop_off_type", "shape_dist_traveled"),
)


# Sequence, stop, arrival, departure, pickup, drop-off, distance, booking rule, and what makes it
# flexible. A plain tuple, because millions are made and the garbage collector skips those.
_Call = tuple[int, str, int | None, int | None, int, int, float | None, str, FlexCall | None]


class StopTimesReader:
    def __init__(
        self, files: FeedFiles, stops: Mapping[str, FeedStop], skipped: Notes, repaired: Notes
    ) -> None:
        self._files, self._stops = files, stops
        self._skipped, self._repaired = skipped, repaired

    def read(self, heads: Mapping[str, Trip | None]) -> tuple[list[Trip], list[FlexTrip]]:
        """`heads` are the rows of trips.txt; None stands for a trip that is left out."""
        calls = self._calls(heads)
        trips, flex_trips = [], []
        for head in filter(None, heads.values()):
            own = sorted(calls.pop(head.id, ()), key=itemgetter(0))
            fixed = [call for call in own if call[-1] is None]
            if len(fixed) < len(own):
                flex_trips.append(_flex_trip(head, own))
                if len(fixed) < 2:
                    continue
            if trip := self._timed(head, fixed):
                trips.append(trip)
        return list(self._expand(trips, heads)), flex_trips

    def _calls(self, heads: Mapping[str, Trip | None]) -> dict[str, list[_Call]]:
        header = self._files.header(FILE)
        flex_columns = [next((c for c in names if c in header), "-") for names in _FLEX_COLUMNS]
        calls: dict[str, list[_Call]] = defaultdict(list)
        seconds, whole, stops, kept = cells.seconds, cells.whole, self._stops, 0
        flex_columns = flex_columns if set(flex_columns) != {"-"} else []
        for number, row in self._files.columns(FILE, (*_COLUMNS, *flex_columns)):
            trip = row[0].strip()
            if not heads.get(trip):
                if trip not in heads:
                    self._skipped.add(FILE, "the trip is not in trips.txt", f"row {number}")
                continue
            stop, sequence = stops.get(row[2].strip()), whole(row[1])
            flex = _flex_call(row[2], *row[8:]) if flex_columns and any(row[8:12]) else None
            if flex is None and stop is None:
                self._skipped.add(FILE, "the stop is not in stops.txt", f"row {number}")
            elif sequence is None:
                self._skipped.add(FILE, "no valid stop_sequence", f"row {number}")
            else:
                name, arrival, departure = stop.id if stop else "", seconds(row[3]), seconds(row[4])
                pickup, drop_off, distance = (
                    whole(row[5]) or 0,
                    whole(row[6]) or 0,
                    cells.number(row[7]),
                )
                rule = row[12].strip() if flex_columns else ""
                calls[trip].append(
                    (sequence, name, arrival, departure, pickup, drop_off, distance, rule, flex)
                )
                if (kept := kept + 1) > MAX_CALLS:
                    self._limit(kept, FILE)
        return calls

    def _limit(self, calls: int, file: str) -> None:
        if calls > MAX_CALLS:
            where = f"{self._files.source}, {file}"
            raise InvalidInputError(where, f"gives more than {MAX_CALLS:,} stop times")

    def _timed(self, head: Trip, calls: list[_Call]) -> Trip | None:
        timed = [i for i, c in enumerate(calls) if c[2] is not None or c[3] is not None]
        if len(timed) < 2:
            self._skipped.add(FILE, "fewer than two stops with a time", f"trip {head.id}")
            return None
        if timed[0] > 0 or timed[-1] < len(calls) - 1:
            self._skipped.add(FILE, "stops without a time at a trip's end", f"trip {head.id}")
            return self._timed(head, calls[timed[0] : timed[-1] + 1])
        sequences, stops, arrivals, departures, pickups, drop_offs, distances, rules, _ = zip(
            *calls, strict=True
        )
        times = []
        for index in timed:
            arrival, departure = arrivals[index], departures[index]
            times.append(departure if arrival is None else arrival)
            times.append(arrival if departure is None else departure)
        if times != sorted(times) and not self._put_in_order(times, head.id):
            return None
        if len(timed) < len(calls):
            times = _interpolate(times, timed, self._progress(stops, distances))
            self._repaired.add(FILE, "blank times were interpolated", f"trip {head.id}")
        arrivals, departures = tuple(times[::2]), tuple(times[1::2])
        return Trip(
            *head[:8],
            stops,
            arrivals,
            departures,
            pickups,
            drop_offs,
            sequences,
            distances,
            booking_rules=rules if any(rules) else (),
        )

    def _put_in_order(self, times: list[int], trip: str) -> bool:
        for index in range(1, len(times)):
            if times[index - 1] - times[index] > 12 * HOUR:
                times[index] += DAY  # 00:10 written for 24:10
            if times[index - 1] - times[index] > 300:
                self._skipped.add(FILE, "the times run backwards", f"trip {trip}")
                return False
            times[index] = max(times[index - 1], times[index])
        self._repaired.add(FILE, "times that step back or wrap at midnight", f"trip {trip}")
        return True

    def _progress(self, calls: Sequence[str], distances: Sequence[float | None]) -> list[float]:
        """How far along each call is: by the shape, else as the crow flies, else by count."""
        given = [distance for distance in distances if distance is not None]
        if len(given) == len(calls) and given == sorted(given) and given[-1] > given[0]:
            return given
        stops = [self._stops[stop] for stop in calls]
        points = [(s.lat, s.lon) for s in stops if s.lat is not None and s.lon is not None]
        if len(points) < len(calls):
            return list(range(len(calls)))
        squeeze = math.cos(math.radians(points[0][0]))
        steps = (math.hypot(a[0] - b[0], (a[1] - b[1]) * squeeze) for a, b in pairwise(points))
        return [0.0, *accumulate(steps)]

    def _expand(self, trips: list[Trip], known: Iterable[str]) -> Iterator[Trip]:
        periods = self._frequencies()
        for name in sorted(periods.keys() - known):
            self._skipped.add("frequencies.txt", "the trip is not in trips.txt", f"trip {name}")
        calls = sum(len(t.stops) * sum(map(len, periods.get(t.id, ()))) for t in trips)
        self._limit(calls, "frequencies.txt")
        for trip in trips:
            if trip.id not in periods:
                yield trip
                continue
            for start in sorted({start for period in periods[trip.id] for start in period}):
                shift = start - trip.departures[0]
                yield trip._replace(
                    id=f"{trip.id}@{format_clock(start)}",
                    arrivals=tuple(max(0, time + shift) for time in trip.arrivals),
                    departures=tuple(time + shift for time in trip.departures),
                )

    def _frequencies(self) -> dict[str, list[range]]:
        periods = defaultdict(list)
        wanted = ("trip_id", "start_time", "end_time", "headway_secs")
        for number, row in self._files.columns("frequencies.txt", wanted):
            start, end, headway = cells.seconds(row[1]), cells.seconds(row[2]), cells.whole(row[3])
            if start is None or end is None or end < start or not headway:
                self._skipped.add("frequencies.txt", "no valid period or headway", f"row {number}")
            else:
                periods[row[0].strip()].append(range(start, max(end, start + 1), headway))
        return periods


def _flex_call(stop: str, group: str, zone: str, start: str, end: str, rule: str) -> FlexCall:
    place = stop.strip() or group.strip() or zone.strip()
    return FlexCall(place, cells.seconds(start), cells.seconds(end), rule.strip())


def _flex_trip(head: Trip, calls: list[_Call]) -> FlexTrip:
    listed = tuple(
        (flex or FlexCall(stop, arrival, departure, rule))._replace(pickup=on, drop_off=off)
        for _, stop, arrival, departure, on, off, _, rule, flex in calls
    )
    return FlexTrip(head.id, head.route, head.service, head.direction, listed)


def _interpolate(times: list[int], timed: list[int], progress: Sequence[float]) -> list[int]:
    """`times` holds an arrival and a departure for each call in `timed`; the result for all."""
    filled = times[:2]
    for known, (before, after) in enumerate(pairwise(timed)):
        leave, reach = times[2 * known + 1], times[2 * known + 2]
        span = progress[after] - progress[before]
        for index in range(before + 1, after):
            evenly = (index - before) / (after - before)
            share = (progress[index] - progress[before]) / span if span else evenly
            filled += [leave + round(share * (reach - leave))] * 2
        filled += times[2 * known + 2 : 2 * known + 4]
    return filled
