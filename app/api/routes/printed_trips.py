from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import NetworkId, Service
from app.domain.errors import InvalidInputError
from app.services.network import networks, printed_timetables
from app.services.network.printed_timetables import DepartureView, TripTableView

router = APIRouter(prefix="/v1/networks/{network}", tags=["networks"])


@router.get("/departures")
def list_departures(
    context: Service, network: NetworkId, stop: str, limit: Annotated[int, Query(ge=1, le=100)] = 8
) -> list[DepartureView]:
    """The next printed trips from a stop, within a week. They run only when booked."""
    read = networks.read_network(context, network)
    return printed_timetables.departures(read, stop, context.now(), limit)


@router.get("/trips")
def list_trip_tables(
    context: Service, network: NetworkId, line: str | None = None, stop: str | None = None
) -> list[TripTableView]:
    """The printed trips of a line or a stop, with stops down and trips across."""
    if line is None and stop is None:
        raise InvalidInputError("line", "give a line or a stop")
    read = networks.read_network(context, network)
    today = context.now().astimezone(read.zone).date()
    return printed_timetables.trip_tables(read, today, line, stop)
