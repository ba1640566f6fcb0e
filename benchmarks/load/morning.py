"""Sets up a service day that is half over."""

import time
from dataclasses import replace
from datetime import UTC, datetime
from uuid import uuid4

from app.domain.booking import Ride
from app.planning.budget import Deadline, Effort
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking.bookings import BookingRequest, check_request, store_pending
from app.services.booking.idempotency import Call
from app.services.day.days import load_day
from app.services.day.writing import DayUpdate, commit_day
from app.store.booking import bookings
from app.store.day.plans import DayKey

DAWN = 5 * 3600


def zone_at_noon():
    """A time zone in which it is between 12:00 and 13:00 now. These names have the wrong sign."""
    return f"Etc/GMT{datetime.now(UTC).hour - 12:+d}"


def book_at_dawn(context, network_id, today, wanted, rides):
    """Store the first `rides` that fit by insertion, as if they had been decided at dawn.

    One transaction does it all, since the service would refuse those that are past by now.
    """
    day = load_day(context, DayKey(network_id, today))
    context = replace(context, now=lambda: day.instant(DAWN))
    planner, call = day.planner(DAWN), Call(network_id, None, {})
    with context.engine.begin() as connection:
        for one in wanted:
            when, booking_id = day.instant(one.depart_after), str(uuid4())
            request = BookingRequest(one.origin, one.destination, when, None, one.party.people)
            wish = check_request(day.network, request, context.now())
            booking = wish.booking(booking_id, day.network.zone)
            result = planner.decide(booking, Deadline.after(0, time.monotonic), Effort()).result
            if isinstance(result, Ride):
                columns = call.columns(booking_id)
                store_pending(context, connection, ADMINISTRATOR, day.key, wish, None, columns)
                bookings.decide(connection, booking_id, result, context.now())
            if len(planner.rides) == rides:
                break
        commit_day(context, connection, day, DayUpdate.of(day, planner))
    return len(planner.rides)
