import asyncio
import re
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BeforeValidator, Field

from app.api.dependencies import (
    AnyCaller,
    Changes,
    Cursor,
    NetworkId,
    Operator,
    PageSize,
    PathId,
    Service,
    ServiceDate,
    Token,
)
from app.domain.booking import MOST_PASSENGERS, Status
from app.formats.network_schema import Id, Part
from app.services import booking_views, bookings
from app.services.access import Caller, Role
from app.services.booking_views import BookingPage, BookingView
from app.services.context import Context
from app.store.notifications import booking_topic

LONGEST_WAIT_SECONDS = 60
UNGUESSABLE_KEY_LENGTH = 20

router = APIRouter(prefix="/v1", tags=["bookings"])


def _written_out(value: object) -> object:
    if not (isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d", value)):
        raise ValueError("must be a date and time like 2030-05-06T08:30:00+02:00")
    return value


Moment = Annotated[datetime, BeforeValidator(_written_out)]


class BookingBody(Part):
    origin: Id
    destination: Id
    depart_after: Moment | None = None
    arrive_by: Moment | None = None
    passengers: Annotated[int, Field(ge=1, le=MOST_PASSENGERS, strict=True)] = 1
    wheelchairs: Annotated[int, Field(ge=0, le=MOST_PASSENGERS, strict=True)] = 0


class NewBooking(BookingView):
    token: str = Field(description="Reads and changes this booking. It is not shown again.")


def _replay_secret(request: Request, token: str | None, key: str | None) -> str | None:
    """Ties a key to its caller. Without a token, a guessable key is tied to the address."""
    if key is None:
        return None
    if token is None and len(key) < UNGUESSABLE_KEY_LENGTH:
        return f"address {request.client.host if request.client else ''}\n{key}"
    return f"token {token or ''}\n{key}"


def _wait_seconds(context: Context, prefer: str | None) -> float:
    if wait := re.search(r'(?:^|,)\s*wait\s*=\s*"?(\d{1,9})', prefer or "", re.IGNORECASE):
        return min(int(wait[1]), LONGEST_WAIT_SECONDS)
    return 0 if "respond-async" in (prefer or "").lower() else context.settings.wait_seconds


async def _await_decision(
    context: Context, changes: Changes, booking_id: str, seconds: float
) -> BookingView:
    passenger, loop = Caller(Role.PASSENGER, booking_id), asyncio.get_running_loop()
    deadline = loop.time() + seconds
    with changes.watch(booking_topic(booking_id)) as changed:
        while True:
            changed.clear()
            view = await run_in_threadpool(
                booking_views.read_booking, context, passenger, booking_id
            )
            if view.status is not Status.PENDING or loop.time() >= deadline:
                return view
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), deadline - loop.time())


@router.post(
    "/networks/{network}/bookings",
    status_code=201,
    responses={202: {"model": NewBooking, "description": "Stored, and still pending"}},
)
async def create_booking(
    context: Service,
    changes: Changes,
    caller: AnyCaller,
    token: Token,
    network: NetworkId,
    body: BookingBody,
    request: Request,
    response: Response,
    idempotency_key: Annotated[str | None, Header(min_length=1, max_length=255)] = None,
    prefer: Annotated[str | None, Header(max_length=255, examples=["wait=5"])] = None,
) -> NewBooking:
    """Store a booking and wait for its decision."""
    wanted = bookings.BookingRequest(**body.model_dump())
    secret = _replay_secret(request, token, idempotency_key)
    receipt = await run_in_threadpool(bookings.book, context, caller, network, wanted, secret)
    view = await _await_decision(context, changes, receipt.id, _wait_seconds(context, prefer))
    response.status_code = 202 if view.status is Status.PENDING else 201
    response.headers["Location"] = f"/v1/bookings/{receipt.id}"
    response.headers["Cache-Control"] = "no-store"
    return NewBooking(**dict(view), token=receipt.token)


@router.get("/bookings/{id}")
def read_booking(context: Service, caller: AnyCaller, id: PathId) -> BookingView:
    return booking_views.read_booking(context, caller, id)


@router.get("/networks/{network}/bookings")
def list_bookings(
    context: Service,
    _: Operator,
    network: NetworkId,
    date: Annotated[ServiceDate | None, Query()] = None,
    status: Literal["pending", "accepted", "rejected", "cancelled"] | None = None,
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> BookingPage:
    """The network's bookings, oldest first."""
    return booking_views.list_bookings(
        context,
        network,
        service_date=date,
        status=Status(status) if status else None,
        cursor=cursor,
        limit=limit,
    )
