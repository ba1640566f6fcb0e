"""Reading bookings. Their legs come from the schedules, so the two cannot disagree."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from functools import partial
from itertools import pairwise

import sqlalchemy as sa

from app.domain.booking import Ride, Status
from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.domain.times import to_instant, to_seconds
from app.services.auth.caller import Caller, Role
from app.services.booking_view.booking_models import (
    BookingPage,
    BookingView,
    Cancellation,
    Estimate,
    LegView,
    PickupWindow,
    Transfer,
)
from app.services.booking_view.ride_progress import RideProgress, progress_of
from app.services.booking_view.trip_views import TripView
from app.services.core.context import Context
from app.store.booking import bookings, contacts
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.db.tables import Row

STORED_AS_ACCEPTED = (Status.ACCEPTED, Status.ON_BOARD, Status.COMPLETED)
SCAN_ROWS = 500


def find_own_booking(connection: sa.Connection, caller: Caller, booking_id: str) -> Row:
    """Find a booking that the caller may see. Someone else's booking looks like none at all."""
    caller.require(caller.role in (Role.PASSENGER, Role.OPERATOR), "the booking or an operator")
    row = bookings.find(connection, id=booking_id)
    if row and (caller.id in (row.id, row.order_id) or caller.is_(Role.OPERATOR, row.network_id)):
        return row
    raise NotFoundError(f"there is no booking {booking_id!r}")


def read_booking(context: Context, caller: Caller, booking_id: str) -> BookingView:
    with snapshot(context.engine) as connection, connection.begin():
        row = find_own_booking(connection, caller, booking_id)
        return add_contacts(connection, caller, views(context, connection, [row]))[0]


def read_many(context: Context, booking_ids: Collection[str]) -> list[BookingView]:
    with snapshot(context.engine) as connection:
        return views(context, connection, bookings.by_ids(connection, booking_ids))


def list_bookings(
    context: Context,
    caller: Caller,
    network_id: str,
    *,
    service_date: date | None = None,
    status: Status | None = None,
    text: str = "",
    cursor: int = 0,
    limit: int = 100,
) -> BookingPage:
    """List a page of a network's bookings.

    `text` finds the bookings that mention each of its words, and the one with that number.
    """
    stored = Status.ACCEPTED if status in STORED_AS_ACCEPTED else status
    wanted = {"network_id": network_id, "service_date": service_date, "status": stored}
    equal = {name: value for name, value in wanted.items() if value}
    # How far a ride has got is not stored, so some rows that are read may drop out.
    batch = max(SCAN_ROWS, limit + 1) if stored is Status.ACCEPTED else limit + 1
    found: list[tuple[int, BookingView]] = []
    with snapshot(context.engine) as connection:
        network = context.catalogue.current(connection, network_id)
        words = [bookings.mentioning(word, _stops_like(network, word)) for word in text.split()]
        matches = [sa.and_(*words) | bookings.numbered(text)] if words else []
        while len(found) <= limit and (
            rows := bookings.page(connection, matches, cursor, batch, **equal)
        ):
            pairs = zip(rows, views(context, connection, rows), strict=True)
            found += [(row.sequence, view) for row, view in pairs if status in (None, view.status)]
            cursor = rows[-1].sequence
        shown = add_contacts(connection, caller, [view for _, view in found[:limit]])
    return BookingPage(
        bookings=shown, next_cursor=found[limit - 1][0] if len(found) > limit else None
    )


def _stops_like(network: Network, word: str) -> list[str]:
    word, stops = word.casefold(), network.stops.values()
    return [stop.id for stop in stops if word == stop.id.casefold() or word in stop.name.casefold()]


def add_contacts(
    connection: sa.Connection, caller: Caller, shown: list[BookingView]
) -> list[BookingView]:
    """Add the passengers' contacts to views of their bookings.

    Only an operator who asks gets them. `views` never holds one, so no event can.
    """
    if caller.role is Role.OPERATOR:
        known = contacts.of(connection, (view.id for view in shown))
        for view in shown:
            view.contact = known.get(view.id)
    return shown


def views(context: Context, connection: sa.Connection, rows: Sequence[Row]) -> list[BookingView]:
    by_day = defaultdict(list)
    for row in rows:
        by_day[DayKey(row.network_id, row.service_date)].append(row)
    shown: dict[str, BookingView] = {}
    for day, own in by_day.items():
        head = plans.head(connection, day)
        network = context.catalogue.of_head(connection, day, head)
        progress = progress_of(context, connection, day, network, plans.conditions_of(head), own)
        for row in own:
            shown[row.id] = _view(row, network)
            if row.id in progress:
                _add_ride(shown[row.id], row, network, progress[row.id])
    return [shown[row.id] for row in rows]


def _view(row: Row, network: Network) -> BookingView:
    zone = network.zone
    view = BookingView(
        id=row.id,
        status=row.status,
        network=row.network_id,
        service_date=row.service_date,
        origin=row.origin,
        destination=row.destination,
        depart_after=row.depart_after and row.depart_after.astimezone(zone),
        arrive_by=row.arrive_by and row.arrive_by.astimezone(zone),
        passengers=row.passengers,
        wheelchairs=row.wheelchairs,
        max_transfers=row.max_transfers,
        created_at=row.created_at.astimezone(zone),
        reason=row.reason,
        alternatives=row.alternatives or [],
        change=row.change,
        order=row.order_id,
        paired_with=row.paired_with,
        number=str(row.number),
        passenger_types=row.passenger_types,
        baggage=row.baggage["pieces"] if row.baggage else {},
        price=None if row.status == Status.REJECTED else row.price,
        collected=row.collected,
        **(row.grounds or {}),
    )
    if row.status == Status.CANCELLED:
        at = row.closed_at.astimezone(zone)
        view.cancellation = Cancellation(at=at, by=row.cancelled_by, reason=row.cancel_reason)
    return view


def _add_ride(view: BookingView, row: Row, network: Network, progress: RideProgress) -> None:
    day, promise = row.service_date, bookings.to_promise(row)
    instant = partial(to_instant, day=day, zone=network.zone)
    view.status, view.vehicle = progress.standing.status, progress.vehicle
    view.attention = progress.standing.attention
    view.pickup_basis, view.arrival_basis = progress.standing.pickup, progress.standing.arrival
    view.pickup_window = PickupWindow.of(network, day, promise)
    view.latest_arrival = instant(promise.latest_arrival)
    view.be_at_stop, view.be_at_stop_firm = instant(progress.call.at), progress.call.firm
    view.legs = LegView.of(network, day, progress.legs)
    pickup_from, zone = promise.earliest_pickup, network.zone
    if network.printed and view.legs:
        ride = Ride(bookings.to_booking(row, zone), promise)
        trip = view.legs[0].trip = TripView.of(network, day, progress.legs[0], ride)
        pickup_from = to_seconds(trip.depart, day, zone) if trip else pickup_from
    if deadlines := network.cancellation_deadlines:
        lines = {leg.line for leg in view.legs} or {""}
        moments = (deadlines.last_moment(line, day, pickup_from, zone) for line in lines)
        view.cancellable_until = min((one.astimezone(zone) for one in moments if one), default=None)
    view.transfers = [
        Transfer(
            stop=first.destination,
            arrive=first.arrive,
            depart=second.depart,
            from_vehicle=first.vehicle,
            to_vehicle=second.vehicle,
        )
        for first, second in pairwise(view.legs)
        if not second.seated
    ]
    if progress.times:
        pickup, arrival = map(instant, progress.times)
        late = progress.standing.late_seconds > 0
        view.estimate = Estimate(pickup=pickup, arrival=arrival, late=late)
