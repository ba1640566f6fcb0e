"""Booking a journey. It is an order of one or two rides, which are decided all or nothing."""

from dataclasses import asdict
from enum import StrEnum
from uuid import uuid4

import sqlalchemy as sa

from app.domain.errors import ConflictError, NotFoundError
from app.services.auth.caller import Caller
from app.services.booking import quota
from app.services.booking.bookings import require_may_book
from app.services.booking.idempotency import Call, new_call
from app.services.booking.orders import OrderReceipt, order_receipt, store_rides
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_views import find_own_booking, views
from app.services.core.context import Context
from app.services.day.working_copy import WorkingCopy
from app.services.journey.itineraries import ride_legs, whole_view
from app.services.journey.journey_models import JourneyView
from app.services.journey.journey_offers import Fitting, JourneyRequest, OfferSearch
from app.store.booking import booked_journeys, orders
from app.store.day.plans import DayKey
from app.store.db.database import snapshot


class State(StrEnum):
    PLANNED = "planned"
    REROUTED = "rerouted"  # other trips than those booked
    BROKEN = "broken"  # the timetable has no way on


class BookedJourney(JourneyView):
    state: State


def book_journey(
    context: Context,
    caller: Caller,
    network_id: str,
    request: JourneyRequest,
    offer: str | None = None,
    replay_secret: str | None = None,
) -> OrderReceipt:
    """Book the rides of a journey.

    `offer` is the key of an offer for the same request. Without one, the best is booked.
    """
    stated = asdict(request) | {"offer": offer}
    with context.engine.connect() as connection:
        call = new_call(context, connection, f"{network_id} journey", replay_secret, stated)
        require_may_book(caller, network_id, context.catalogue.current(connection, network_id))
        if earlier := _booked_before(connection, call):
            return earlier
    with WorkingCopy(context, network_id, context.settings.decision_seconds) as working_copy:
        search = OfferSearch(working_copy, caller, network_id, request)
        fitting, order_id = _choose(search, offer), str(uuid4())
    wishes = [ride.wish for ride in (fitting.feeder, fitting.onward) if ride]
    columns = fitting.candidate.itinerary.columns(search.live, fitting.candidate.journey)
    with context.engine.begin() as connection:
        if not orders.add(connection, network_id=network_id, **call.columns(order_id)):
            earlier = _booked_before(connection, call)  # the same call got in just before
            assert earlier
            return earlier
        order = network_id, order_id
        ids = store_rides(context, connection, caller, call, order, wishes, request.contact)
        booked_journeys.add(
            connection,
            order_id=order_id,
            network_id=network_id,
            feeder_id=ids[0] if fitting.feeder else None,
            onward_id=ids[-1] if fitting.onward else None,
            state=State.PLANNED.value,
            stamp=search.live.stamp,
            **columns,
        )
        receipt = order_receipt(connection, call, call.receipt(order_id))
        quota.claim(context, connection, caller, network_id, ids)
        announce(context, connection, network_id, ids, "booking.created")
    context.send_for_day("decide", DayKey(network_id, wishes[0].service_date))
    return receipt


def _booked_before(connection: sa.Connection, call: Call) -> OrderReceipt | None:
    earlier = orders.find(connection, idempotency_hash=call.key_hash) if call.key_hash else None
    return order_receipt(connection, call, call.repeat(earlier)) if earlier else None


def _choose(search: OfferSearch, offer: str | None) -> Fitting:
    fitting = search.named(offer) if offer else next(iter(search.best()), None)
    if fitting:
        return fitting
    if offer:
        raise ConflictError("this offer can no longer be had; ask for offers again")
    raise ConflictError(f"no journey can be offered: {search.reason}")


def read_journey(context: Context, caller: Caller, booking_id: str) -> BookedJourney:
    """Read the whole journey that a ride is part of."""
    with snapshot(context.engine) as connection:
        row = find_own_booking(connection, caller, booking_id)
        stored = booked_journeys.find(connection, row.order_id)
        if stored is None:
            raise NotFoundError(f"booking {booking_id!r} is not part of a journey")
        network = context.catalogue.on_day(connection, DayKey(row.network_id, row.service_date))
        rides = views(context, connection, orders.bookings_of(connection, row.order_id))
    legs = {ride.id: ride_legs(network, ride.legs, ride.id) for ride in rides}
    feeder, onward = (legs.get(own, []) for own in (stored.feeder_id, stored.onward_id))
    whole = whole_view(feeder, JourneyView.model_validate(stored.shown), onward)
    first = next((ride for ride in rides if ride.id == stored.feeder_id), None)
    whole.be_at_stop = first.be_at_stop if first else whole.depart
    return BookedJourney(**dict(whole), state=stored.state)
