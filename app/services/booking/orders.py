"""Return trips and weekly series. Each ride of an order is a booking of its own."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple
from uuid import uuid4

import sqlalchemy as sa

from app.domain.errors import InvalidInputError, NotFoundError
from app.domain.network import Network
from app.services.auth.caller import Caller, Role
from app.services.booking import cancelling, quota
from app.services.booking.bookings import (
    BookingRequest,
    check_request,
    require_may_book,
    require_room,
    store_pending,
)
from app.services.booking.bulk import ask_for_decisions, is_bulk, open_days
from app.services.booking.idempotency import Call, Receipt, new_call
from app.services.booking.overriding import TooLateToCancelError
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import OrderView
from app.services.booking_view.booking_views import add_contacts, views
from app.services.core.context import Context
from app.store.booking import orders
from app.store.booking.bookings import Wish
from app.store.booking.contacts import Contact
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.db.tables import Row

MAX_DAYS = 200
SHORT_DAYS = 21


class Times(NamedTuple):
    depart_after: datetime | None = None
    arrive_by: datetime | None = None


class Weekly(NamedTuple):
    """`weekdays` count from Monday as 0. None means the weekday of the first ride."""

    until: date
    weekdays: tuple[int, ...] = ()
    skip: tuple[date, ...] = ()


@dataclass(frozen=True)
class OrderRequest:
    outward: BookingRequest
    back: Times | None = None
    weekly: Weekly | None = None

    @property
    def is_long(self) -> bool:
        """Whether it may be a series of more than a few weeks, as far as one sees unchecked."""
        first = self.outward.depart_after or self.outward.arrive_by
        return bool(first and self.weekly and (self.weekly.until - first.date()).days > SHORT_DAYS)


class OrderReceipt(NamedTuple):
    id: str
    token: str
    tokens: dict[str, str]  # of its bookings, in their order


def place_order(
    context: Context,
    caller: Caller,
    network_id: str,
    request: OrderRequest,
    replay_secret: str | None = None,
) -> OrderReceipt:
    order_id = str(uuid4())
    with context.engine.begin() as connection:
        call = new_call(context, connection, f"{network_id} order", replay_secret, asdict(request))
        network = context.catalogue.current(connection, network_id)
        require_may_book(caller, network_id, network)
        if call.key_hash and (earlier := orders.find(connection, idempotency_hash=call.key_hash)):
            return order_receipt(connection, call, call.repeat(earlier))
        trips = list(_trips(network, request, context.now()))
        dates = [wish.service_date for trip in trips for wish in trip]
        if bulk := is_bulk(len(dates)):
            open_days(context, network_id, dates)
        if not orders.add(connection, network_id=network_id, **call.columns(order_id)):
            earlier = orders.find(connection, idempotency_hash=call.key_hash)
            return order_receipt(connection, call, call.repeat(earlier))
        for trip in trips:
            waits = bulk and trip is not trips[0]  # the first may be within the hour
            order, contact = (network_id, order_id), request.outward.contact
            store_rides(context, connection, caller, call, order, trip, contact, bulk=waits)
        receipt = order_receipt(connection, call, call.receipt(order_id))
        quota.claim(context, connection, caller, network_id, receipt.tokens)
        announce(context, connection, network_id, receipt.tokens, "booking.created")
    ask_for_decisions(context, network_id, (trip[0].service_date for trip in trips), bulk=bulk)
    return receipt


def store_rides(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    call: Call,
    order: tuple[str, str],
    wishes: Sequence[Wish],
    contact: Contact | None,
    *,
    bulk: bool = False,
) -> list[str]:
    """Store one ride, or two that are decided all or nothing. `order` is its network and its id."""
    (network_id, order_id), ids = order, [str(uuid4()) for _ in wishes]
    for wish, own, other in zip(wishes, ids, reversed(ids), strict=True):
        columns = call.columns(own) | {"idempotency_hash": None, "order_id": order_id}
        columns |= {"paired_with": None if other == own else other, "bulk": bulk}
        day = DayKey(network_id, wish.service_date)
        require_room(context, connection, day, bulk=bulk)
        store_pending(context, connection, caller, day, wish, contact, columns)
    return ids


def order_receipt(connection: sa.Connection, call: Call, order: Receipt) -> OrderReceipt:
    rows = orders.bookings_of(connection, order.id)
    return OrderReceipt(*order, dict(call.receipt(row.id) for row in rows))


def _trips(network: Network, request: OrderRequest, now: datetime) -> Iterator[list[Wish]]:
    """Each day's outward ride, and its return."""
    first = _check_trip(network, request.outward, request.back, now)
    if request.weekly is None:
        yield first
        return
    first_day = first[0].moment.astimezone(network.zone).date()
    for day in _days(first_day, request.weekly):
        if day == first_day:
            yield first
            continue
        outward, *back = (_on_the_clock(network, wish, day - first_day) for wish in first)
        try:
            ride = replace(request.outward, **outward._asdict())
            yield _check_trip(network, ride, back[0] if back else None, now)
        except InvalidInputError as error:
            raise InvalidInputError("weekly", f"on {day}, {error}") from error


def _days(first: date, weekly: Weekly) -> list[date]:
    if weekly.until < first:
        raise InvalidInputError("weekly.until", f"is before the first ride on {first}")
    days: list[date] = []
    for offset in range((weekly.until - first).days + 1):
        day = first + timedelta(offset)
        if day.weekday() in (weekly.weekdays or [first.weekday()]) and day not in weekly.skip:
            days.append(day)
        if len(days) > MAX_DAYS:
            raise InvalidInputError("weekly.until", f"a series has at most {MAX_DAYS} days")
    if not days:
        raise InvalidInputError("weekly", "leaves no day to ride on")
    return days


def _on_the_clock(network: Network, wish: Wish, later: timedelta) -> Times:
    """The same local times on a later day, whatever the offset is by then."""

    def moved(instant: datetime | None) -> datetime | None:
        return instant and instant.astimezone(network.zone).replace(tzinfo=None) + later

    return Times(moved(wish.depart_after), moved(wish.arrive_by))


def _check_trip(
    network: Network, outward: BookingRequest, back: Times | None, now: datetime
) -> list[Wish]:
    there = check_request(network, outward, now)
    if back is None:
        return [there]
    reverse = replace(outward, origin=outward.destination, destination=outward.origin)
    try:
        home = check_request(network, replace(reverse, **back._asdict()), now)
    except InvalidInputError as error:
        raise InvalidInputError(f"return.{error.field}", error.cause) from error
    if home.moment <= there.moment:
        raise InvalidInputError("return", "must be later than the outward ride")
    return [there, home]


def own_bookings(connection: sa.Connection, caller: Caller, order_id: str) -> Sequence[Row]:
    caller.require(caller.role in (Role.PASSENGER, Role.OPERATOR), "the order or an operator")
    order = orders.find(connection, id=order_id)
    if order and (caller.id == order.id or caller.is_(Role.OPERATOR, order.network_id)):
        return orders.bookings_of(connection, order_id)
    raise NotFoundError(f"there is no order {order_id!r}")


def read_order(context: Context, caller: Caller, order_id: str) -> OrderView:
    with snapshot(context.engine) as connection:
        rows = own_bookings(connection, caller, order_id)
        shown = add_contacts(connection, caller, views(context, connection, rows))
    return OrderView(id=order_id, network=rows[0].network_id, bookings=shown)


def cancel_order(
    context: Context,
    caller: Caller,
    order_id: str,
    reason: str = "",
    day: date | None = None,
    *,
    for_passenger: bool = False,
) -> None:
    """Cancel the rides of an order.

    With `day`, only the outward ride on that local date, and its return.
    """
    with context.engine.connect() as connection:
        rows = own_bookings(connection, caller, order_id)
        zone = context.catalogue.current(connection, rows[0].network_id).zone
    sets_out: dict[str, date] = {}
    for row in rows:  # an outward ride comes before its return
        own = Wish.of(row).moment.astimezone(zone).date()
        sets_out[row.id] = sets_out.get(row.paired_with, own)
    chosen = [booking for booking, own in sets_out.items() if day in (None, own)]
    if not chosen:
        raise InvalidInputError("date", f"no ride of the order sets out on {day}")
    missed = []
    for booking_id in chosen:
        try:
            with suppress(cancelling.RideBegunError):
                cancelling.cancel(context, caller, booking_id, reason, for_passenger=for_passenger)
        except TooLateToCancelError as error:
            missed.append(error)
    if missed:  # the others are cancelled, and the passenger must hear that this one stands
        raise missed[0]
