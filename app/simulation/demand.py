"""Makes up a day's bookings in the four kinds of Körner's thesis (section 7.1)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import islice
from random import Random

from app.domain.booking import Booking, Ride
from app.domain.errors import InvalidInputError
from app.domain.shift import Duty, Load
from app.domain.times import HOUR, format_clock
from app.planning.routes.promises import admit
from app.planning.routes.router import Router

PARTY_SIZES, PARTY_PERCENT = (1, 2, 3), (90, 9, 1)
ITERATIVE_NOTICE_SECONDS = 600
MAX_MISSES = 5000  # draws in a row that the network cannot serve


class Kind(StrEnum):
    """When the bookings are made."""

    STATIC = "static"  # all at the start of service
    ITERATIVE = "iterative"  # ten minutes before the earliest pickup
    DYNAMIC = "dynamic"  # half at the earliest pickup, half at any time of service before it
    HYBRID = "hybrid"  # as dynamic, but every third at the start of service


@dataclass(frozen=True)
class Demand:
    """Rides lie between `start` and `end`, by default the service hours.

    `window` is the time from `depart_after` to `arrive_by`. With 0 there is no `arrive_by`.
    """

    requests: int
    kind: Kind = Kind.HYBRID
    seed: int = 0
    start: int | None = None
    end: int | None = None
    window: int = HOUR


def generate_demand(router: Router, duties: Sequence[Duty], demand: Demand) -> list[Booking]:
    """Bookings that an idle fleet could each carry, in the order in which they are made.

    One seed gives the same rides in every kind: only `booked_at` differs.
    """
    if not duties:
        raise InvalidInputError("date", "no vehicle has a shift on that day")
    opens = min(duty.start for duty in duties)
    random = Random(demand.seed)
    rides = list(islice(_servable_rides(router, duties, demand, random), demand.requests))
    notice = 60 * router.network.rules.notice_minutes
    bookings = []
    for number, ride in enumerate(rides, 1):
        assert ride.depart_after is not None
        booked_at = _booking_time(demand.kind, number, opens, ride.depart_after, random)
        booked_at = max(0, min(booked_at, ride.depart_after - notice))
        bookings.append(replace(ride, id=str(number), booked_at=booked_at))
    return sorted(bookings, key=lambda booking: booking.booked_at)


def _booking_time(kind: Kind, number: int, opens: int, pickup: int, random: Random) -> int:
    # Drawn for every kind, so that hybrid and dynamic agree on the other two bookings in three.
    spontaneous = pickup if random.random() < 0.5 else random.randint(opens, pickup)
    if kind is Kind.STATIC or (kind is Kind.HYBRID and number % 3 == 0):
        return opens
    return pickup - ITERATIVE_NOTICE_SECONDS if kind is Kind.ITERATIVE else spontaneous


def _servable_rides(
    router: Router, duties: Sequence[Duty], demand: Demand, random: Random
) -> Iterator[Booking]:
    """Draws stops, time and party uniformly, and draws again what no vehicle could carry."""
    duties_by_line = defaultdict(list)
    for duty in duties:
        for served in duty.vehicle.served_lines:
            duties_by_line[served].append(duty)
    lines = router.network.lines
    stops = sorted({stop for line in duties_by_line for stop in lines[line].stops})
    minutes, misses = _pickup_minutes(duties, demand), 0
    while misses < MAX_MISSES:
        origin, destination = random.sample(stops, 2)
        pickup = 60 * random.choice(minutes)
        party = Load(random.choices(PARTY_SIZES, PARTY_PERCENT)[0])
        arrive_by = pickup + demand.window if demand.window else None
        booking = Booking("", origin, destination, party, pickup, arrive_by)
        if isinstance(admit(router, duties_by_line, booking), Ride):
            misses = 0
            yield booking
        else:
            misses += 1
    raise InvalidInputError("period", "no vehicle can carry a ride then; widen it or the window")


def _pickup_minutes(duties: Sequence[Duty], demand: Demand) -> range:
    opens, closes = min(duty.start for duty in duties), max(duty.end for duty in duties)
    start = opens if demand.start is None else max(opens, demand.start)
    end = closes if demand.end is None else min(closes, demand.end)
    minutes = range(-(-start // 60), (end - demand.window) // 60 + 1)
    if not minutes:
        ride = f"window of {demand.window // 60} minutes" if demand.window else "ride"
        hours = f"{format_clock(opens)} to {format_clock(closes)}"
        raise InvalidInputError("period", f"it holds no {ride} within the service hours, {hours}")
    return minutes
