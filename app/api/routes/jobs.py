from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.bodies import read_body
from app.api.dependencies import Cursor, NetworkId, Operator, PageSize, PathId, Service
from app.api.downloads import download
from app.formats.gtfs.archive import MAX_FEED_BYTES
from app.formats.table.tables import MAX_TABLE_BYTES
from app.services.fleet import jobs
from app.services.fleet.jobs import JobPage, JobView
from app.services.fleet.options import BlocksOptions, SizeJobOptions

router = APIRouter(prefix="/v1/networks/{network}/jobs", tags=["jobs"])

_BINARY = {"schema": {"type": "string", "format": "binary"}}
_TIMETABLE = {
    "required": True,
    "description": "A GTFS feed, or a zipped LinTim folder.",
    "content": {"application/zip": _BINARY},
}
_BOOKINGS = {
    "description": "A file of bookings. Without it, the service's own bookings of `date` are used.",
    "content": {"text/csv": _BINARY},
}


@router.post("/blocks", status_code=202, openapi_extra={"requestBody": _TIMETABLE})
async def start_blocks_job(
    context: Service,
    caller: Operator,
    network: NetworkId,
    options: Annotated[BlocksOptions, Query()],
    request: Request,
) -> JobView:
    """Chain scheduled trips into vehicle blocks, and retime them if asked."""
    upload = await read_body(request, MAX_FEED_BYTES)
    return await run_in_threadpool(jobs.start_blocks, context, caller, network, options, upload)


@router.post("/size-fleet", status_code=202, openapi_extra={"requestBody": _BOOKINGS})
async def start_size_fleet_job(
    context: Service,
    caller: Operator,
    network: NetworkId,
    options: Annotated[SizeJobOptions, Query()],
    request: Request,
) -> JobView:
    """Find the best split of on-demand vehicles over the lines, for each fleet size."""
    upload = await read_body(request, MAX_TABLE_BYTES)
    return await run_in_threadpool(jobs.start_sizing, context, caller, network, options, upload)


@router.get("")
def list_jobs(
    context: Service, _: Operator, network: NetworkId, cursor: Cursor = 0, limit: PageSize = 50
) -> JobPage:
    """Newest first, without their results."""
    return jobs.list_jobs(context, network, cursor, limit)


@router.get("/{job}")
def read_job(context: Service, _: Operator, network: NetworkId, job: PathId) -> JobView:
    return jobs.read_job(context, network, job)


@router.get(
    "/{job}/file",
    response_class=Response,
    responses={200: {"content": {"application/zip": _BINARY}}},
)
def read_job_file(context: Service, _: Operator, network: NetworkId, job: PathId) -> Response:
    """The feed with block_id, or the LinTim data set with its vehicle schedule."""
    return download(jobs.read_job_file(context, network, job), "blocks.zip", "application/zip")


@router.post("/{job}/cancel")
def cancel_job(context: Service, caller: Operator, network: NetworkId, job: PathId) -> JobView:
    return jobs.cancel_job(context, caller, network, job)


@router.delete("/{job}", status_code=204)
def delete_job(context: Service, caller: Operator, network: NetworkId, job: PathId) -> None:
    """Remove a job with its result. One that is running stops."""
    jobs.delete_job(context, caller, network, job)
