"""Timetables for tests: random ones, and small feeds written out by hand."""

import random
from datetime import date, timedelta
from zoneinfo import ZoneInfo

from app.domain.shift import Calendar
from app.formats.gtfs.archive import write_feed
from app.timetable.model import ChangeKind, ChangeRule, Line, Mode, Stop, Timetable, Trip
from app.timetable.options import Options, Walking

MODES = (Mode.BUS, Mode.TRAM, Mode.LONG_DISTANCE)


def _random_stops(rng):
    stops = {}
    for number in range(rng.randint(4, 6)):
        name, lat, lon = f"S{number}", 48 + rng.random() / 60, 8 + rng.random() / 40
        stops[name] = Stop(name, name, name, lat, lon, step_free=rng.random() < 0.9)
        for side in "ab" * (rng.random() < 0.4):
            spot = lat + rng.random() / 900, lon
            stops[name + side] = Stop(name + side, name, name, *spot, rng.random() < 0.9)
    return stops


def _random_trips(rng, line, platforms, start):
    """They may loop, branch, overtake, and pass stops without letting people on or off."""
    route = rng.choices(platforms, k=rng.randint(2, 4))
    for number in range(rng.randint(3, 8)):
        calls = tuple(route[rng.random() < 0.2 and len(route) > 2 :])
        times = [start + 60 * rng.randrange(100)]
        for _ in calls:
            times.append(times[-1] + 60 * rng.choice((0, 0, 1, 3)))
            times.append(times[-1] + 60 * rng.randrange(12))
        rules = [tuple(rng.random() < 0.95 for _ in calls) for _ in range(2)]
        name, service = f"{line}.{number}", rng.choice(("daily", "daily", "some"))
        timing = tuple(times[:-1:2]), tuple(times[1::2])
        yield Trip(name, name, line, service, calls, *timing, *rules, step_free=rng.random() < 0.9)


def _random_rule(rng, stops, trips):
    one, other = rng.choices(list(trips.values()), k=2)
    origin = rng.choice(one.stops)
    ends = origin, rng.choice((origin, rng.choice(other.stops)))
    origin, destination = (rng.choice((end, stops[end].station)) for end in ends)
    kind = rng.choice((*ChangeKind, ChangeKind.POSSIBLE))
    named = [name if rng.random() < 0.4 else None for name in (one.line, other.line)]
    named += [name if rng.random() < 0.2 else None for name in (one.id, other.id)]
    return ChangeRule(origin, destination, kind, rng.choice((None, 0, 60, 400)), *named)


def random_case(seed, *, via=True):
    """A timetable, options, the days that matter, and a query: origin, destination and time."""
    rng = random.Random(seed)
    day = rng.choice((date(2030, 5, 6), date(2030, 3, 30), date(2030, 10, 26)))  # clocks change
    start = rng.choice((8 * 3600, 23 * 3600, 25 * 3600))
    stops = _random_stops(rng)
    platforms = [name for name in stops if name + "a" not in stops]
    lines = {f"L{n}": Line(f"L{n}", f"L{n}", rng.choice(MODES)) for n in range(rng.randint(6, 10))}
    trips = {t.id: t for line in lines for t in _random_trips(rng, line, platforms, start)}
    services = {
        "daily": Calendar(),
        "some": Calendar(frozenset(rng.sample(range(7), 4)), removed=frozenset([day])),
    }
    rules = [_random_rule(rng, stops, trips) for _ in range(rng.choice((0, 4, 12)))]
    timetable = Timetable(ZoneInfo("Europe/Berlin"), stops, lines, services, trips, rules)
    places = rng.sample(sorted({stop.station for stop in stops.values()}), 3)
    origin, destination, third = (rng.choice(timetable.platforms(place)) for place in places)
    options = Options(
        Walking(rng.choice((None, 0, 180)), rng.choice((0, 0, 500)), rng.choice((3, 5))),
        max_transfers=rng.choice((0, 1, 3, 4, 4, 4)),
        excluded_modes=frozenset(rng.sample(MODES, rng.random() < 0.2)),
        via=third if via and rng.random() < 0.25 else None,
        step_free=rng.random() < 0.2,
    )
    at = timetable.epoch(day) + start + rng.randrange(-600, 1800)
    days = [day + timedelta(offset) for offset in range(-2, 4)]
    return timetable, options, days, (origin, destination, at)


def feed_of(trips, *, stops=(), route_types=None, **files):
    """`trips` maps `LINE.NUMBER` to calls like "A 08:00, B 08:10". They run daily in 2030.

    Stops lie 11 km apart, unless `stops` gives their rows.
    """
    calls = {name: [call.split() for call in text.split(",")] for name, text in trips.items()}
    names = sorted({call[0] for own in calls.values() for call in own})
    rows = {name: {"stop_id": name, "stop_name": f"{name} town"} for name in names}
    for number, row in enumerate(rows.values()):
        row |= {"stop_lat": 50 + number / 10, "stop_lon": 9}
    for row in stops:
        rows[row["stop_id"]] = rows.get(row["stop_id"], {}) | row
    line = {name: name.split(".")[0] for name in trips}
    week = dict.fromkeys(
        ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"), 1
    )
    tables = {
        "agency": [{"agency_name": "Rail", "agency_timezone": "Europe/Berlin"}],
        "stops": rows.values(),
        "routes": [
            {"route_id": r, "route_short_name": r, "route_type": (route_types or {}).get(r, 2)}
            for r in sorted(set(line.values()))
        ],
        "calendar": [{"service_id": "all", **week, "start_date": 20300101, "end_date": 20301231}],
        "trips": [{"trip_id": t, "route_id": line[t], "service_id": "all"} for t in trips],
        "stop_times": [
            {"trip_id": name, "stop_sequence": 10 * number, **_call(*call)}
            for name, own in calls.items()
            for number, call in enumerate(own, 1)
        ],
    }
    return write_feed({f"{name}.txt": table for name, table in (tables | files).items()})


def _call(stop, clock="", restriction=""):
    time = clock and f"{clock}:00"
    return {
        "stop_id": stop,
        "arrival_time": time,
        "departure_time": time,
        "pickup_type": int(restriction == "no-boarding"),
        "drop_off_type": int(restriction == "no-alighting"),
    }
