from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.api.booking_calls import (
    Baggage,
    BookingBody,
    CancelBody,
    ContactBody,
    MaxTransfers,
    NewBooking,
    OverrideRules,
    Passengers,
    PassengerTypes,
    ReplaySecret,
    TimesBody,
    WaitSeconds,
    Wheelchairs,
    await_decisions,
)
from app.api.dependencies import (
    AnyCaller,
    Changes,
    Cursor,
    NetworkId,
    Operator,
    PacedCaller,
    PageSize,
    PathId,
    Service,
    ServiceDate,
)
from app.api.intake import Turn
from app.api.warming import Warm
from app.domain.booking import Status
from app.formats.network.network_schema import PRINTABLE, Id
from app.services.auth.caller import Caller, Role
from app.services.booking import bookings, cancelling, changing, offers
from app.services.booking.offers import Offers
from app.services.booking_view import booking_views
from app.services.booking_view.booking_models import BookingPage, BookingView

router = APIRouter(prefix="/v1", tags=["bookings"])


class ChangeBody(TimesBody):
    """What is left out stays as it is. Naming either time replaces both."""

    origin: Id | None = None
    destination: Id | None = None
    passengers: Passengers | None = None
    wheelchairs: Wheelchairs | None = None
    contact: ContactBody | None = None
    max_transfers: MaxTransfers | None = None
    passenger_types: PassengerTypes | None = None
    baggage: Baggage | None = None
    override_rules: OverrideRules | None = None


@router.post("/networks/{network}/offers", dependencies=[Warm])
def find_offers(
    context: Service, caller: PacedCaller, network: NetworkId, body: BookingBody
) -> Offers:
    """What could be booked. Nothing is reserved."""
    return offers.find_offers(context, caller, network, body.request())


@router.post(
    "/networks/{network}/bookings",
    status_code=201,
    responses={202: {"model": NewBooking, "description": "Stored, and still pending"}},
)
async def create_booking(
    turn: Turn,
    context: Service,
    changes: Changes,
    caller: PacedCaller,
    network: NetworkId,
    body: BookingBody,
    secret: ReplaySecret,
    seconds: WaitSeconds,
    response: Response,
) -> NewBooking:
    """Store a booking and wait for its decision."""
    wanted = body.request()
    receipt = await turn.store(bookings.book, context, caller, network, wanted, secret)
    reader = caller if caller.is_(Role.OPERATOR, network) else Caller(Role.PASSENGER, receipt.id)
    read = partial(booking_views.read_booking, context, reader, receipt.id)
    view = await await_decisions(changes, [receipt.id], read, seconds)
    response.status_code = 202 if view.status is Status.PENDING else 201
    response.headers["Location"] = f"/v1/bookings/{receipt.id}"
    response.headers["Cache-Control"] = "no-store"
    return NewBooking(**dict(view), token=receipt.token)


@router.get("/bookings/{id}")
def read_booking(context: Service, caller: AnyCaller, id: PathId) -> BookingView:
    return booking_views.read_booking(context, caller, id)


@router.post("/bookings/{id}/cancel", dependencies=[Warm])
def cancel_booking(
    context: Service, caller: AnyCaller, id: PathId, body: CancelBody | None = None
) -> BookingView:
    """Repeating it is harmless."""
    body = body or CancelBody()
    cancelling.cancel(context, caller, id, body.reason, for_passenger=body.for_passenger)
    return booking_views.read_booking(context, caller, id)


@router.post(
    "/bookings/{id}/change",
    responses={202: {"model": BookingView, "description": "Stored, and still pending"}},
)
async def change_booking(
    context: Service,
    changes: Changes,
    caller: PacedCaller,
    id: PathId,
    body: ChangeBody,
    seconds: WaitSeconds,
    response: Response,
) -> BookingView:
    """Swap the ride for another if that fits, and keep it if not. `change` says which happened."""
    fields = body.model_dump(exclude_none=True)
    if body.contact:
        fields["contact"] = body.contact.contact()
    await run_in_threadpool(changing.request_change, context, caller, id, fields)
    read = partial(booking_views.read_booking, context, caller, id)
    view = await await_decisions(changes, [id], read, seconds)
    response.status_code = 202 if view.is_waiting else 200
    return view


@router.get("/networks/{network}/bookings")
def list_bookings(
    context: Service,
    operator: Operator,
    network: NetworkId,
    date: Annotated[ServiceDate | None, Query()] = None,
    status: Status | None = None,
    q: Annotated[str, Query(max_length=100, pattern=PRINTABLE)] = "",
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> BookingPage:
    """The network's bookings, oldest first. `q` searches numbers, ids, contacts and stops."""
    return booking_views.list_bookings(
        context,
        operator,
        network,
        service_date=date,
        status=status,
        text=q,
        cursor=cursor,
        limit=limit,
    )
