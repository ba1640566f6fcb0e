"""Prices for the demo's invented rides, and the cash of those that are over."""

from itertools import cycle

import sqlalchemy as sa

from app.domain.plan import Plan, legs_by_booking
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.fare.pricing import stored_price
from app.store.booking import bookings
from app.store.booking.bookings import Wish


def price_rides(context: Context, connection: sa.Connection, day: Day, plan: Plan) -> None:
    """Price the stored rides of a plan. The parties take turns at the passenger types."""
    if (fares := day.network.fares) is None:  # the operator has removed them
        return
    legs, now = legs_by_booking(plan), day.now(context)
    for row, kind in zip(bookings.by_ids(connection, legs), cycle(fares.passenger_types)):
        types, first = {kind.id: 1}, legs[row.id][0]
        price = stored_price(day.network, Wish.of(row)._replace(passenger_types=types))
        values = {"passenger_types": types, "price": price}
        if first.depart < now and price["amount"]:
            values |= {"collected": price["amount"], "collected_by": first.vehicle}
        bookings.update(connection, row.id, **values)
