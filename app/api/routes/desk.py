from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.booking_calls import BookingBody
from app.api.dependencies import AnyOperator, NetworkId, Operator, PathId, Service
from app.api.warming import Warm
from app.formats.network.network_schema import Part
from app.services.booking import doubles
from app.services.booking_view import booking_views
from app.services.booking_view.booking_models import BookingView
from app.services.dispatch import history, taxis
from app.services.dispatch.history import History

router = APIRouter(prefix="/v1", tags=["bookings"])


class PlannedBookings(Part):
    bookings: Annotated[list[BookingBody], Field(min_length=1, max_length=400)]


class Doubles(BaseModel):
    bookings: list[BookingView]


@router.post("/networks/{network}/doubles")
def find_doubles(
    context: Service, caller: Operator, network: NetworkId, body: PlannedBookings
) -> Doubles:
    """The rides that these passengers already have at about these times. Nothing is booked."""
    requests = [booking.request() for booking in body.bookings]
    return Doubles(bookings=doubles.find_doubles(context, caller, network, requests))


@router.get("/bookings/{id}/history")
def read_history(context: Service, caller: AnyOperator, id: PathId) -> History:
    return history.read_history(context, caller, id)


@router.post("/bookings/{id}/taxi", dependencies=[Warm])
def send_taxi(context: Service, caller: AnyOperator, id: PathId) -> BookingView:
    """Record that a taxi takes this passenger. Rufbus does not order it."""
    taxis.send_taxi(context, caller, id)
    return booking_views.read_booking(context, caller, id)
