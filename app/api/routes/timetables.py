from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from app.api.bodies import read_body
from app.api.dependencies import NetworkId, Operator, Service
from app.api.warming import Warm
from app.domain.errors import InvalidInputError
from app.domain.times import DAY
from app.formats.gtfs.archive import MAX_FEED_BYTES
from app.formats.gtfs.trip_updates import MAX_MESSAGE_BYTES
from app.formats.network.network_schema import PRINTABLE, Day, Part
from app.formats.network.timetable_settings import TimetableSettings
from app.services.core import live_timetable
from app.services.core.live_timetable import TimetableSummary
from app.services.journey import realtime_source, timetables, trip_reports
from app.services.journey.connection_protection import Followed, follow_trains
from app.services.journey.journey_models import PlaceView, Presenter
from app.services.journey.realtime_source import RealtimeSource, RealtimeStatus
from app.timetable.live import CallDelay, Report

router = APIRouter(prefix="/v1/networks/{network}/timetable", tags=["timetables"])


def _file(media_type: str) -> dict[str, object]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {"requestBody": {"required": True, "content": content}}


class DelayBody(Part):
    """With neither a delay nor `cancelled`, it withdraws the earlier report."""

    trip: Annotated[str, Field(max_length=500, pattern=PRINTABLE)]
    date: Day
    delay_seconds: Annotated[int, Field(ge=0, le=DAY, strict=True)] | None = None
    cancelled: bool = False

    def report(self) -> Report | None:
        if self.delay_seconds is None:
            return Report(cancelled=True) if self.cancelled else None
        if self.cancelled:
            raise InvalidInputError("delay_seconds", "a cancelled trip has no delay")
        return Report((CallDelay(0, self.delay_seconds, self.delay_seconds),))


class Reported(Followed):
    trips: int
    unmatched: int = Field(default=0, description="Trip updates that fit no trip.")


@router.put(
    "", openapi_extra=_file("application/zip"), responses={201: {"model": TimetableSummary}}
)
async def put_timetable(
    context: Service, caller: Operator, network: NetworkId, request: Request, response: Response
) -> TimetableSummary:
    """Load or replace the GTFS feed of the trains and buses that the rides connect to."""
    body = await read_body(request, MAX_FEED_BYTES)
    if await run_in_threadpool(timetables.put_timetable, context, caller, network, body):
        response.status_code = 201
    return await run_in_threadpool(read_timetable, context, network)


@router.get("")
def read_timetable(context: Service, network: NetworkId) -> TimetableSummary:
    return live_timetable.load(context, network).summary()


@router.delete("", status_code=204)
def delete_timetable(context: Service, caller: Operator, network: NetworkId) -> None:
    timetables.delete_timetable(context, caller, network)


@router.put("/settings")
def put_timetable_settings(
    context: Service, caller: Operator, network: NetworkId, body: TimetableSettings
) -> TimetableSummary:
    timetables.put_settings(context, caller, network, body)
    return read_timetable(context, network)


@router.get("/stops")
def search_timetable_stops(
    context: Service,
    network: NetworkId,
    q: Annotated[str, Query(max_length=200)] = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 10,
) -> list[PlaceView]:
    planner = live_timetable.load(context, network).planner
    presenter = Presenter(planner.timetable)
    return [presenter.place(stop.id) for stop in planner.places.matching(q)[:limit]]


@router.post("/delays", dependencies=[Warm])
def report_trip(
    context: Service, caller: Operator, network: NetworkId, body: DelayBody
) -> Reported:
    """Report a scheduled trip late or cancelled. The rides that meet it follow."""
    trip_reports.report_trip(context, caller, network, body.trip, body.date, body.report())
    return Reported(trips=1, **dict(follow_trains(context, network)))


@router.post("/realtime", dependencies=[Warm], openapi_extra=_file("application/x-protobuf"))
async def take_realtime(
    context: Service, _: Operator, network: NetworkId, request: Request
) -> Reported:
    """Take the trip updates of a GTFS-Realtime message. The rides that meet those trips follow."""
    body = await read_body(request, MAX_MESSAGE_BYTES)
    trips, unmatched = await run_in_threadpool(trip_reports.take_realtime, context, network, body)
    followed = await run_in_threadpool(follow_trains, context, network)
    return Reported(trips=trips, unmatched=unmatched, **dict(followed))


@router.get("/realtime-source")
def read_realtime_source(context: Service, _: Operator, network: NetworkId) -> RealtimeStatus:
    """Where GTFS-Realtime is fetched from, and whether what was fetched or posted is fresh."""
    return realtime_source.read_status(context, network)


@router.put("/realtime-source")
def put_realtime_source(
    context: Service, caller: Operator, network: NetworkId, body: RealtimeSource
) -> RealtimeStatus:
    """Set the URL from which the timetable's GTFS-Realtime feed is fetched."""
    realtime_source.set_source(context, caller, network, body)
    return realtime_source.read_status(context, network)
