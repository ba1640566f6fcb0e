from functools import partial
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from app.api.booking_calls import (
    BookingBody,
    CancelBody,
    NewBooking,
    ReplaySecret,
    TimesBody,
    WaitSeconds,
    await_decisions,
)
from app.api.dependencies import AnyCaller, Changes, NetworkId, PacedCaller, PathId, Service
from app.api.intake import Turn
from app.api.warming import Warm
from app.formats.network.network_schema import WEEKDAYS, Day, Part, Weekday
from app.services.auth.caller import Caller, Role
from app.services.booking import orders
from app.services.booking.orders import OrderRequest, Times, Weekly
from app.services.booking_view.booking_models import OrderView

router = APIRouter(prefix="/v1", tags=["bookings"])


class WeeklyBody(Part):
    until: Day
    weekdays: Annotated[tuple[Weekday, ...], Field(max_length=7)] = ()
    skip: Annotated[tuple[Day, ...], Field(max_length=400)] = ()

    def weekly(self) -> Weekly:
        weekdays = sorted(map(WEEKDAYS.index, self.weekdays))
        return Weekly(self.until, tuple(weekdays), tuple(sorted(self.skip)))


class OrderBody(BookingBody):
    back: TimesBody | None = Field(default=None, alias="return")
    weekly: WeeklyBody | None = None


class CancelOrderBody(CancelBody):
    date: Day | None = Field(default=None, description="Only the rides that set out on this day.")


class NewOrder(BaseModel):
    id: str
    token: str = Field(description="Reads and changes all its bookings. It is not shown again.")
    network: str
    bookings: list[NewBooking]


@router.post(
    "/networks/{network}/orders",
    status_code=201,
    responses={202: {"model": NewOrder, "description": "Stored, and partly still pending"}},
)
async def create_order(
    turn: Turn,
    context: Service,
    changes: Changes,
    caller: PacedCaller,
    network: NetworkId,
    body: OrderBody,
    secret: ReplaySecret,
    seconds: WaitSeconds,
    response: Response,
) -> NewOrder:
    """Book a return trip, a weekly series, or a series of return trips."""
    back = Times(**dict(body.back)) if body.back else None
    wanted = OrderRequest(body.request(), back, body.weekly.weekly() if body.weekly else None)
    if wanted.is_long:
        await turn.move_to_bulk()
    order = await turn.store(orders.place_order, context, caller, network, wanted, secret)
    return await await_order(context, changes, caller, network, order, seconds, response)


async def await_order(
    context: Service,
    changes: Changes,
    caller: Caller,
    network: str,
    order: orders.OrderReceipt,
    seconds: float,
    response: Response,
) -> NewOrder:
    reader = caller if caller.is_(Role.OPERATOR, network) else Caller(Role.PASSENGER, order.id)
    read = partial(orders.read_order, context, reader, order.id)
    view = await await_decisions(changes, order.tokens, read, seconds)
    response.status_code = 202 if view.is_waiting else 201
    response.headers["Location"] = f"/v1/orders/{order.id}"
    response.headers["Cache-Control"] = "no-store"
    shown = [NewBooking(**dict(one), token=order.tokens[one.id]) for one in view.bookings]
    return NewOrder(id=order.id, token=order.token, network=network, bookings=shown)


@router.get("/orders/{id}")
def read_order(context: Service, caller: AnyCaller, id: PathId) -> OrderView:
    return orders.read_order(context, caller, id)


@router.post("/orders/{id}/cancel", dependencies=[Warm])
def cancel_order(
    context: Service, caller: AnyCaller, id: PathId, body: CancelOrderBody | None = None
) -> OrderView:
    """Cancel the rides that have not begun: all of them, or those of one day."""
    body = body or CancelOrderBody()
    orders.cancel_order(
        context, caller, id, body.reason, body.date, for_passenger=body.for_passenger
    )
    return orders.read_order(context, caller, id)
