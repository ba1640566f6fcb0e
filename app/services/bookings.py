"""Taking a booking. It is stored as pending, and a worker decides it."""

import base64
import hmac
import json
import secrets
from dataclasses import asdict, dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple
from uuid import uuid4

from app.domain.booking import Status
from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.times import localize
from app.services.access import Caller, Role, digest
from app.services.context import Context
from app.store import bookings, plans
from app.store.plans import DayKey
from app.store.tables import Row

CLOCK_TOLERANCE = timedelta(minutes=1)  # "now" on a phone is a little before now here


@dataclass(frozen=True)
class BookingRequest:
    origin: str
    destination: str
    depart_after: datetime | None = None
    arrive_by: datetime | None = None
    passengers: int = 1
    wheelchairs: int = 0


class Receipt(NamedTuple):
    id: str
    token: str


class Timing(NamedTuple):
    service_date: date
    depart_after: datetime | None
    arrive_by: datetime | None


def require_may_book(caller: Caller, network_id: str, network: Network) -> None:
    trusted = caller.is_(Role.OPERATOR, network_id) or caller.is_(Role.PARTNER, network_id)
    caller.require(trusted or network.rules.public_booking, "an operator or a partner app")


def book(
    context: Context,
    caller: Caller,
    network_id: str,
    request: BookingRequest,
    replay_secret: str | None = None,
) -> Receipt:
    """A call with the same `replay_secret` gets the same booking and token again.

    The secret is the idempotency key joined to what identifies the caller. The token derives from
    it, so a repeated call can be answered although no token is stored.
    """
    secret = f"{network_id}\n{replay_secret or secrets.token_hex(32)}"
    stated = {name: value for name, value in asdict(request).items() if value}
    request_hash = digest(json.dumps(stated, sort_keys=True, default=str))
    key_hash = digest(secret) if replay_secret else None
    with context.engine.begin() as connection:
        network = context.catalogue.current(connection, network_id)
        require_may_book(caller, network_id, network)
        if key_hash and (earlier := bookings.find(connection, idempotency_hash=key_hash)):
            return _repeat(earlier, request_hash, secret)
        timing = check_request(network, request, context.now())
        day = DayKey(network_id, timing.service_date)
        receipt = _receipt(str(uuid4()), secret)
        plans.ensure(connection, day)
        values = {
            **asdict(request),
            **timing._asdict(),
            "id": receipt.id,
            "network_id": network_id,
            "status": Status.PENDING.value,
            "token_hash": digest(receipt.token),
            "idempotency_hash": key_hash,
            "request_hash": request_hash,
            "created_at": context.now(),
        }
        if not bookings.add(connection, values):  # the same call got in just before
            earlier = bookings.find(connection, idempotency_hash=key_hash)
            assert earlier is not None
            return _repeat(earlier, request_hash, secret)
    context.send_for_day("decide", day)
    return receipt


def _receipt(booking_id: str, secret: str) -> Receipt:
    # Not digest(secret) as the key: that is stored, and HMAC hashes a long key in the same way.
    signature = hmac.digest(digest(f"token\n{secret}"), booking_id.encode(), "sha256")
    return Receipt(booking_id, "rb_" + base64.urlsafe_b64encode(signature).decode().rstrip("="))


def _repeat(earlier: Row, request_hash: bytes, secret: str) -> Receipt:
    if earlier.request_hash != request_hash:
        raise InvalidInputError("Idempotency-Key", "was already used for a different booking")
    return _receipt(earlier.id, secret)


def check_request(network: Network, request: BookingRequest, now: datetime) -> Timing:
    for field, stop in (("origin", request.origin), ("destination", request.destination)):
        if stop not in network.stops:
            raise InvalidInputError(field, f"there is no stop {stop!r}")
    if request.origin == request.destination:
        raise InvalidInputError("destination", "is the same stop as the origin")
    if request.wheelchairs > request.passengers:
        raise InvalidInputError("wheelchairs", "cannot be more than passengers")
    depart_after = _check_time(network, "depart_after", request.depart_after, now)
    arrive_by = _check_time(network, "arrive_by", request.arrive_by, now)
    if depart_after and arrive_by and arrive_by <= depart_after:
        raise InvalidInputError("arrive_by", "must be later than depart_after")
    if depart_after:
        day = network.service_day(request.origin, depart_after)
    elif arrive_by:
        day = network.service_day(request.destination, arrive_by, arriving=True)
    else:
        raise InvalidInputError("depart_after", "give depart_after, arrive_by or both")
    return Timing(day, depart_after, arrive_by)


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
    if ahead < timedelta(minutes=rules.notice_minutes):
        raise InvalidInputError(field, f"book at least {rules.notice_minutes} minutes ahead")
    if ahead > timedelta(days=rules.horizon_days):
        raise InvalidInputError(field, f"book at most {rules.horizon_days} days ahead")
    return instant
