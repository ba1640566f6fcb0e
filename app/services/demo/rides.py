"""Invented rides for the demo, so that its pages show a service at work at any hour."""

import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from uuid import NAMESPACE_URL, uuid5

import sqlalchemy as sa

from app.domain.booking import Booking, Ride, Status
from app.domain.conditions import UNDISTURBED
from app.domain.errors import InvalidInputError
from app.domain.shift import Duty, Load
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.day.days import StalePlanError, load_day, lock_unchanged
from app.services.day.writing import DayUpdate, commit_day
from app.services.demo.fares import price_rides
from app.services.demo.network import DEMO
from app.services.demo.regulars import give_rides
from app.services.network.networks import read_network
from app.simulation.demand import Demand, generate_demand
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey

# The other vehicles work around the clock between them, and are left free for visitors.
BUSY_VEHICLES = frozenset(line + number for line in "1234" for number in "238")
# From hour, to hour, requests. Nights are livelier than in a real valley.
WAVES = ((6, 9, 20), (9, 15, 30), (15, 19, 24), (19, 23, 14), (23, 30, 24))
# Counted from today, in the order in which a visitor would miss them.
DAYS = (0, -1, 1, -2, -3, -4, -5, -6)
EVERY_NTH_HAS_A_WHEELCHAIR = 14


def fill_demo(context: Context) -> None:
    """Give the last week and tomorrow their rides. A day that has them is left alone."""
    today = context.now().astimezone(read_network(context, DEMO).zone).date()
    for offset in DAYS:
        with suppress(StalePlanError):  # a visitor was booking; the next call fills this day
            _fill_day(context, DayKey(DEMO, today + timedelta(days=offset)))


def _booking_id(key: DayKey, number: int) -> str:
    return str(uuid5(NAMESPACE_URL, f"rufbus:{key.network_id}/{key.service_date}/{number}"))


def _fill_day(context: Context, key: DayKey) -> None:
    with context.engine.begin() as connection:
        if bookings.find(connection, id=_booking_id(key, 0)):
            return
        plans.ensure(connection, key)
    day = load_day(context, key)
    # Planning starts from the morning, whatever the time, so it may touch no real ride.
    unused = BUSY_VEHICLES - {vehicle for vehicle, visits in day.plan.items() if visits}
    duties = [duty for duty in day.duties if duty.vehicle.id in unused]
    if not duties or day.conditions != UNDISTURBED:
        return
    planned = _plan_rides(day, duties)
    with context.engine.begin() as connection:
        lock_unchanged(connection, day)
        for ride in planned.rides.values():
            _store(context, connection, day, ride)
        give_rides(connection, DEMO, planned.rides.values())
        price_rides(context, connection, day, planned.plan())
        used = {vehicle: visits for vehicle, visits in planned.plan().items() if visits}
        update = DayUpdate(used, day.rides | planned.rides, may_change_past=True)
        commit_day(context, connection, day, update)


def _plan_rides(day: Day, duties: Sequence[Duty]) -> DayPlanner:
    """Plan the invented requests, and keep those that insertion alone can place."""
    planner = DayPlanner(router_for(day.network), duties)
    for count, request in enumerate(_requests(day, duties), 1):
        party = Load(0, 1) if count % EVERY_NTH_HAS_A_WHEELCHAIR == 0 else request.party
        booking = replace(request, id=_booking_id(day.key, len(planner.rides)), party=party)
        planner.decide(booking, Deadline.after(0, time.monotonic), Effort())
    return planner


def _requests(day: Day, duties: Sequence[Duty]) -> Iterator[Booking]:
    for start, end, requests in WAVES:
        seed = day.key.service_date.toordinal() * 100 + start
        demand = Demand(requests, seed=seed, start=start * HOUR, end=end * HOUR, window=0)
        with suppress(InvalidInputError):  # the operator has taken away the shifts of these hours
            yield from generate_demand(router_for(day.network), duties, demand)


def _store(context: Context, connection: sa.Connection, day: Day, ride: Ride) -> None:
    booking = ride.booking
    assert booking.depart_after is not None
    booked_at = min(context.now(), day.instant(booking.booked_at))
    values = {
        "id": booking.id,
        "network_id": day.key.network_id,
        "service_date": day.key.service_date,
        "origin": booking.origin,
        "destination": booking.destination,
        "depart_after": day.instant(booking.depart_after),
        "passengers": booking.party.people,
        "wheelchairs": booking.party.wheelchairs,
        "status": Status.PENDING.value,
        "token_hash": secrets.token_bytes(32),  # of no token: these rides belong to no one
        "request_hash": b"",
        "created_at": booked_at,
    }
    bookings.add(connection, values)
    bookings.decide(connection, booking.id, ride, booked_at)
