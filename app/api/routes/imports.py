from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.bodies import read_body
from app.api.booking_calls import WaitSeconds, await_decisions
from app.api.dependencies import NetworkId, Operator, Service, ServiceDate
from app.api.downloads import CSV_ANSWER, download
from app.api.preconditions import BasedOn
from app.domain.errors import InvalidInputError
from app.formats.gtfs.archive import MAX_FEED_BYTES
from app.formats.gtfs.feed import split_routes
from app.formats.gtfs.importer import Fleet
from app.formats.gtfs.route_list import FeedRoute, list_routes
from app.formats.network.shifts_file import apply_shifts
from app.formats.network.stops_file import apply_stops
from app.formats.table.tables import MAX_TABLE_BYTES, Upload
from app.formats.trip.trips_file import apply_trips
from app.services.exchange import imports
from app.services.exchange.booking_upload import UploadedBookings, upload_bookings, with_decisions
from app.services.exchange.imports import FeedOptions, ImportedFeed, ImportedTable
from app.services.exchange.templates import Kind, Language, template

router = APIRouter(prefix="/v1/networks/{network}/imports", tags=["imports"])

DryRun = Annotated[bool, Query(description="Check and report, and change nothing.")]
Force = Annotated[bool, Query(description="Go ahead even if accepted rides lose their promise.")]
Encoding = Annotated[
    str | None, Query(pattern=r"^[\w-]{1,30}$", description="Of text that is not Unicode.")
]


def _file(description: str) -> dict[str, Any]:
    content = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    return {"requestBody": {"required": True, "description": description, "content": content}}


TABLE_BODY = _file("A CSV or xlsx file.")


async def read_upload(request: Request, name: str, most_bytes: int, encoding: str | None) -> Upload:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InvalidInputError("body", "send the file itself, not a form: curl --data-binary")
    return Upload(await read_body(request, most_bytes), name, encoding)


@router.post("/gtfs", openapi_extra=_file("A GTFS or GTFS-Flex zip."))
async def import_gtfs(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    routes: Annotated[str | None, Query(description="Ids or short names, with commas.")] = None,
    vehicles_per_line: Annotated[int, Query(ge=1, le=100)] = Fleet.vehicles_per_line,
    seats: Annotated[int, Query(ge=1, le=200)] = Fleet.seats,
    wheelchairs: Annotated[int, Query(ge=0, le=20)] = Fleet.wheelchairs,
    keep_dates: bool = False,
    road_times: bool = False,
    timezone: str | None = None,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    force: Force = False,
    fleet: Annotated[
        int | None, Query(ge=1, le=1000, description="Vehicles for all lines.")
    ] = None,
    update: Annotated[bool, Query(description="Keep what the feed does not hold.")] = False,
    based_on: BasedOn = None,
    timetabled: Annotated[bool, Query(description="Lines keep their printed trips.")] = False,
) -> ImportedFeed:
    """Make, replace or update a network from the routes of a feed."""
    upload = await read_upload(request, "feed", MAX_FEED_BYTES, encoding)
    vehicles = Fleet(vehicles_per_line, seats, wheelchairs, fleet)
    options = FeedOptions(
        split_routes(routes), vehicles, keep_dates, road_times, timezone, update, timetabled
    )
    work = partial(imports.import_gtfs, context, caller, network, upload, options)
    return await run_in_threadpool(work, dry_run=dry_run, force=force, based_on=based_on)


@router.post("/gtfs/routes", openapi_extra=_file("A GTFS or GTFS-Flex zip."))
async def list_feed_routes(
    _: Operator, request: Request, encoding: Encoding = None
) -> list[FeedRoute]:
    """The routes to choose from. Nothing is stored, and the network need not exist."""
    upload = await read_upload(request, "feed", MAX_FEED_BYTES, encoding)
    return await run_in_threadpool(list_routes, *upload)


@router.get("/{upload}/template.csv", response_class=Response, responses=CSV_ANSWER)
def read_template(
    context: Service, _: Operator, network: NetworkId, upload: Kind, language: Language = "en"
) -> Response:
    """A table to fill in and upload."""
    content = template(context, network, upload, language)
    return download(content, f"{network}-{upload}.csv", "text/csv")


@router.post("/bookings", openapi_extra=TABLE_BODY)
async def import_bookings(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    response: Response,
    date: Annotated[ServiceDate | None, Query(description="For a table without dates.")] = None,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    update: Annotated[bool, Query(description="Corrected rows change their bookings.")] = False,
    seconds: WaitSeconds = 0,
) -> UploadedBookings:
    """Book every row, or none. The answer waits for corrections; other decisions follow."""
    upload = await read_upload(request, "bookings", MAX_TABLE_BYTES, encoding)
    response.headers["Cache-Control"] = "no-store"
    work = partial(upload_bookings, context, caller, network, upload)
    answer = await run_in_threadpool(work, day=date, dry_run=dry_run, update=update)
    if not answer.is_waiting:
        return answer
    read = partial(with_decisions, context, answer)
    return await await_decisions(request.app.state.listener, answer.changing, read, seconds)


@router.post("/stops", openapi_extra=TABLE_BODY)
async def import_stops(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    force: Force = False,
    based_on: BasedOn = None,
) -> ImportedTable:
    """Add or change stops, and the order of lines."""
    upload = await read_upload(request, "stops", MAX_TABLE_BYTES, encoding)
    work = partial(imports.import_table, context, caller, network, upload, apply_stops)
    return await run_in_threadpool(work, dry_run=dry_run, force=force, based_on=based_on)


@router.post("/shifts", openapi_extra=TABLE_BODY)
async def import_shifts(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    force: Force = False,
    based_on: BasedOn = None,
) -> ImportedTable:
    """Add vehicles, and replace the shifts of those that the table names."""
    upload = await read_upload(request, "shifts", MAX_TABLE_BYTES, encoding)
    work = partial(imports.import_table, context, caller, network, upload, apply_shifts)
    return await run_in_threadpool(work, dry_run=dry_run, force=force, based_on=based_on)


@router.post("/trips", openapi_extra=TABLE_BODY)
async def import_trips(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    force: Force = False,
    based_on: BasedOn = None,
) -> ImportedTable:
    """Replace the printed trips of the lines that the table names."""
    upload = await read_upload(request, "trips", MAX_TABLE_BYTES, encoding)
    work = partial(imports.import_table, context, caller, network, upload, apply_trips)
    return await run_in_threadpool(work, dry_run=dry_run, force=force, based_on=based_on)
