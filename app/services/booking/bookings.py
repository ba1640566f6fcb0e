"""Taking a booking. It is stored as pending, and a worker decides it."""

import dataclasses
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.errors import InvalidInputError, TooManyRequestsError
from app.domain.fares import check_passenger_types
from app.domain.network import Network
from app.domain.times import localize
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.booking import quota
from app.services.booking.contact_rules import store_contact
from app.services.booking.idempotency import Receipt, new_call
from app.services.booking.overriding import record_override
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.fare.pricing import stored_price
from app.store.booking import bookings, waiting
from app.store.booking.bookings import Wish
from app.store.booking.contacts import Contact
from app.store.day import plans
from app.store.day.plans import DayKey

CLOCK_TOLERANCE = timedelta(minutes=1)  # "now" on a phone is a little before now here
RETRY_SECONDS = 5


@dataclass(frozen=True)
class BookingRequest:
    origin: str
    destination: str
    depart_after: datetime | None = None
    arrive_by: datetime | None = None
    passengers: int = 1
    wheelchairs: int = 0
    contact: Contact | None = None
    max_transfers: int | None = dataclasses.field(default=None, kw_only=True)
    passenger_types: dict[str, int] | None = dataclasses.field(default=None, kw_only=True)
    baggage: dict[str, int] | None = dataclasses.field(default=None, kw_only=True)
    override_rules: bool | None = dataclasses.field(default=None, kw_only=True)


def require_may_book(caller: Caller, network_id: str, network: Network) -> None:
    trusted = caller.is_trusted(network_id)
    caller.require(trusted or network.rules.public_booking, "an operator or a partner app")
    if network.rules.confirmed_booking and not trusted:
        who = "a passenger who has confirmed a mail address or a mobile number"
        caller.require(caller.is_(Role.CUSTOMER, network_id), who)


def book(
    context: Context,
    caller: Caller,
    network_id: str,
    request: BookingRequest,
    replay_secret: str | None = None,
    also: Callable[[sa.Connection, str], None] | None = None,
) -> Receipt:
    """Store a booking as pending, and ask a worker to decide it.

    `also` stores whatever else belongs to the new booking, in the same transaction.
    """
    booking_id = str(uuid4())
    with context.engine.begin() as connection:
        call = new_call(context, connection, network_id, replay_secret, asdict(request))
        network = context.catalogue.current(connection, network_id)
        require_may_book(caller, network_id, network)
        if call.key_hash and (earlier := bookings.find(connection, idempotency_hash=call.key_hash)):
            return call.repeat(earlier)
        wish = check_request(network, request, context.now())
        day = DayKey(network_id, wish.service_date)
        require_room(context, connection, day)
        columns = call.columns(booking_id)
        if not store_pending(context, connection, caller, day, wish, request.contact, columns):
            # The same call got in just before.
            return call.repeat(bookings.find(connection, idempotency_hash=call.key_hash))
        quota.claim(context, connection, caller, network_id, [booking_id])
        if also:
            also(connection, booking_id)
        announce(context, connection, network_id, [booking_id], "booking.created")
    context.send_for_day("decide", day)
    return call.receipt(booking_id)


def require_room(
    context: Context, connection: sa.Connection, day: DayKey, *, bulk: bool = False
) -> None:
    """Refuse a booking whose line is full. An upload fills no line, and a long series its own."""
    most = context.settings.most_pending
    count = waiting.count_of_orders if bulk else waiting.count_live
    if count(connection, day, most) >= most:
        cause = f"{most} bookings for {day.service_date} wait for a decision; try again soon"
        raise TooManyRequestsError(cause, RETRY_SECONDS)


def store_pending(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    day: DayKey,
    wish: Wish,
    contact: Contact | None,
    columns: dict[str, Any],
) -> bool:
    """Store a booking as pending. Returns False when the idempotency key is taken."""
    plans.ensure(connection, day)
    values = {**wish._asdict(), **day._asdict(), "status": Status.PENDING.value, **columns}
    values["price"] = stored_price(context.catalogue.current(connection, day.network_id), wish)
    if not bookings.add(connection, values):
        return False
    store_contact(context, connection, caller, day, columns["id"], contact)
    action = "booking.created"
    audit.record(context, connection, caller, day.network_id, action, columns["id"], **wish.asked())
    if wish.override_rules:
        record_override(context, connection, caller, day.network_id, columns["id"])
    return True


def check_request(network: Network, request: BookingRequest, now: datetime) -> Wish:
    for field, stop in (("origin", request.origin), ("destination", request.destination)):
        if stop not in network.stops:
            raise InvalidInputError(field, f"there is no stop {stop!r}")
    if request.origin == request.destination:
        raise InvalidInputError("destination", "is the same stop as the origin")
    depart_after, arrive_by = check_times(network, request, now)
    if depart_after:
        day = network.service_day(request.origin, depart_after)
    else:
        assert arrive_by
        day = network.service_day(request.destination, arrive_by, arriving=True)
    stops, party = (request.origin, request.destination), (request.passengers, request.wheelchairs)
    return Wish(
        day,
        *stops,
        depart_after,
        arrive_by,
        *party,
        now,
        request.max_transfers,
        request.passenger_types,
        _with_room(network, request.baggage or {}),
        request.override_rules,
    )


def _with_room(network: Network, baggage: dict[str, int]) -> dict[str, Any] | None:
    pieces = {kind: count for kind, count in baggage.items() if count}
    room = network.rules.baggage.needed_by(pieces)
    return {"pieces": pieces, "room": list(room)} if pieces else None


def check_times(
    network: Network, request: BookingRequest, now: datetime
) -> tuple[datetime | None, datetime | None]:
    """Checks all of a request but its stops, and returns its two times in UTC."""
    if request.wheelchairs > request.passengers:
        raise InvalidInputError("wheelchairs", "cannot be more than passengers")
    check_passenger_types(network.fares, request.passengers, request.passenger_types or {})
    depart_after = _check_time(network, "depart_after", request.depart_after, now)
    arrive_by = _check_time(network, "arrive_by", request.arrive_by, now)
    if not request.override_rules:
        _check_notice(
            network, "depart_after" if depart_after else "arrive_by", depart_after or arrive_by, now
        )
    if depart_after and arrive_by and arrive_by <= depart_after:
        raise InvalidInputError("arrive_by", "must be later than depart_after")
    if not (depart_after or arrive_by):
        raise InvalidInputError("depart_after", "give depart_after, arrive_by or both")
    return depart_after, arrive_by


def _check_notice(network: Network, field: str, instant: datetime | None, now: datetime) -> None:
    """A network's other deadlines depend on the journey, so the planner judges those."""
    minutes = network.rules.notice_minutes
    if instant is None or network.booking_deadlines:
        return
    if (until := instant - timedelta(minutes=minutes)) + CLOCK_TOLERANCE < now:
        clock = f"{until.astimezone(network.zone):%Y-%m-%d %H:%M}"
        raise InvalidInputError(
            field, f"book at least {minutes} minutes ahead, which was until {clock}"
        )


def _check_time(
    network: Network, field: str, moment: datetime | None, now: datetime
) -> datetime | None:
    if moment is None:
        return None
    try:
        instant = localize(moment, network.zone)
    except ValueError as error:
        raise InvalidInputError(field, str(error)) from error
    except OverflowError as error:
        raise InvalidInputError(field, f"the year {moment.year} is out of range") from error
    rules, ahead = network.rules, instant - now + CLOCK_TOLERANCE
    if ahead < timedelta(0):
        raise InvalidInputError(field, f"{moment.isoformat()} is in the past")
    if ahead > timedelta(days=rules.horizon_days):
        raise InvalidInputError(field, f"book at most {rules.horizon_days} days ahead")
    return instant
