"""Small timetables for fleet planning, and exhaustive search over them."""

import io
import random
import zipfile
from itertools import pairwise, product

import numpy as np

from app.domain.times import format_clock, parse_clock
from app.fleet.problem import Activity, Event, Goal, Places, Problem, Terms, Trip
from app.formats.gtfs.archive import write_feed


def random_problem(seed, trips, goal=Goal.VEHICLES, reach=1, span=14):
    """Times are minutes. Trips may move by `reach`, and the first may also take longer."""
    draw = random.Random(seed)
    points = np.array(draw.sample(range(4), 3))
    apart = abs(points[:, None] - points)
    places = Places("abc", 60 * apart, 1700 * apart, 900 * points * draw.randint(0, 1))
    events, activities, own = [], [], []
    for number in range(trips):
        depart, lasts = 60 * draw.randint(reach, span), 60 * draw.randint(2, 4)
        for time, displaced in ((depart, draw.randint(0, 3)), (depart + lasts, 0)):
            events.append(Event(time, time - 60 * reach, time + 60 * reach, displaced))
        start, end, spare = 2 * number, 2 * number + 1, 60 * (number == 0)
        activities.append(Activity(start, end, lasts - spare, lasts + spare, draw.randint(1, 9)))
        own.append(Trip(str(number), "1", start, end, draw.randrange(3), draw.randrange(3)))
    for _ in range(trips // 2):
        tail, head = sorted(draw.sample(range(2 * trips), 2), key=lambda e: events[e].time)
        wait = events[head].time - events[tail].time
        activities.append(Activity(tail, head, wait - 60, wait + 120, draw.randint(1, 5) / 2))
    terms = Terms(draw.choice([0, 60]), draw.random() < 0.7, goal, draw.choice([2, 30]), 1.5)
    return Problem(events, activities, own, places, terms, step=60)


def every_blocking(problem, times):
    """Each way to hand the trips, in order of departure, to vehicles that can reach them."""
    blockings = [[]]
    for number in sorted(range(len(problem.trips)), key=lambda n: times[problem.trips[n].start]):
        blockings = [
            [*blocks[:at], [*block, number], *blocks[at + 1 :]]
            for blocks in blockings
            for at, block in enumerate([*blocks, []])
            if not block or _follows(problem, times, block[-1], number)
        ]
    limit = problem.terms.fleet_limit or len(problem.trips)
    return [blocks for blocks in blockings if len(blocks) <= limit]


def _follows(problem, times, first, second):
    first, second, terms = problem.trips[first], problem.trips[second], problem.terms
    empty = problem.places.seconds[first.destination, second.origin]
    allowed = terms.deadheads or first.destination == second.origin
    return allowed and times[first.end] + terms.turnaround_seconds + empty <= times[second.start]


def expense(problem, blocks):
    if problem.terms.goal is Goal.VEHICLES:
        return len(blocks)
    places, metres = problem.places, 0
    for block in blocks:
        trips = [problem.trips[number] for number in block]
        metres += places.depot_metres[trips[0].origin] + places.depot_metres[trips[-1].destination]
        metres += sum(places.metres[a.destination, b.origin] for a, b in pairwise(trips))
    terms = problem.terms
    return round(100 * (terms.vehicle_cost * len(blocks) + terms.km_cost * metres / 1000))


def every_timetable(problem):
    """Each feasible timetable with its passenger time."""
    choices = []
    for trip, drive in zip(problem.trips, problem.activities, strict=False):
        ends = (problem.events[trip.start], problem.events[trip.end])
        pairs = product(*(range(end.earliest, end.latest + 1, 60) for end in ends))
        choices.append([(a, b) for a, b in pairs if drive.shortest <= b - a <= drive.longest])
    for pairs in product(*choices):
        times = [time for pair in pairs for time in pair]
        lasts = [(a, times[a.head] - times[a.tail]) for a in problem.activities]
        if all(a.shortest <= seconds <= a.longest for a, seconds in lasts):
            moved = zip(problem.events, times, strict=True)
            lost = sum(event.displaced * abs(time - event.time) for event, time in moved)
            yield times, lost + sum(a.passengers * seconds for a, seconds in lasts)


def exhaustive_front(problem):
    pairs = sorted(
        (seconds, expense(problem, blocks))
        for times, seconds in every_timetable(problem)
        for blocks in every_blocking(problem, times)
    )
    front = []
    for seconds, spent in pairs:
        if not front or spent < front[-1][1]:
            front.append((seconds, spent))
    return front


def feed_zip(trips, **more_files):
    """`trips` maps an id like "bus.1" to calls like "a 08:00 b 08:30". The stops lie 5 km apart."""
    stops = [
        {"stop_id": stop, "stop_name": stop, "stop_lat": 50 + 0.045 * n, "stop_lon": 9}
        for n, stop in enumerate("abcd")
    ]
    routes = {trip.split(".")[0] for trip in trips}
    calls = [
        {"trip_id": trip, "stop_id": stop, "stop_sequence": n}
        | dict.fromkeys(("arrival_time", "departure_time"), format_clock(parse_clock(clock)))
        for trip, text in trips.items()
        for n, (stop, clock) in enumerate(zip(text.split()[::2], text.split()[1::2], strict=True))
    ]
    files = {
        "agency": [{"agency_name": "Bus", "agency_timezone": "Europe/Berlin"}],
        "stops": stops,
        "routes": [{"route_id": r, "route_type": 0 if r == "tram" else 3} for r in sorted(routes)],
        "trips": [{"trip_id": t, "route_id": t.split(".")[0], "service_id": "s"} for t in trips],
        "stop_times": calls,
        "calendar_dates": [{"service_id": "s", "date": "20300506", "exception_type": 1}],
    }
    return write_feed({f"{name}.txt": rows for name, rows in (files | more_files).items()})


# The second trip leaves a minute too early for the vehicle of the first, and the fourth starts
# 13 minutes of driving from where the third ends.
NEAR_MISS = {
    "bus.1": "a 08:00 b 08:30",
    "bus.2": "b 08:30 a 09:00",
    "bus.3": "a 10:00 b 10:30",
    "bus.4": "c 11:00 a 11:30",
}

# Trip 2 follows trip 1 only if that is driven at its lower bound. Stop 3 is 4 minutes from stop 1.
LINTIM = {
    "basis/Config.cnf": "setting-name; setting-value\ngen_conversion_length; 2\n",
    "basis/Edge.giv": "# edges\n1; 1; 2; 1.5; 3; 9\n2; 2; 3; 1; 1; 9\n",
    "delay-management/Events-expanded.giv": """# events
1; 1; "departure"; 28800; 0; 1
2; 2; "arrival"; 29400; 0; 2
3; 3; "departure"; 29340; 0; 2
4; 4; "arrival"; 29940; 0; 1
5; 5; "departure"; 30240; 0; 3
6; 6; "arrival"; 30540; 0; 2
""",
    "delay-management/Activities-expanded.giv": """# activities
1; 1; "drive"; 1; 2; 480; 600; 2.5
2; 2; "drive"; 3; 4; 600; 600; 4
3; 3; "drive"; 5; 6; 300; 300; 1
""",
    "delay-management/Trips.giv": """# trips
1; 1; 1; 28800; 2; 2; 2; 29400; 7
3; 3; 2; 29340; 4; 4; 1; 29940; 7
5; 5; 3; 30240; 6; 6; 2; 30540; 8
""",
}


def lintim_zip(files=LINTIM):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(f"town/{name}", text)
    return buffer.getvalue()
