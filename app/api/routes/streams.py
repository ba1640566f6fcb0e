"""Server-sent events. A stream takes a database connection only for the moment of a read.

A route's body runs once the answer has begun, so whatever may refuse the call is a dependency.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.api.dependencies import AnyCaller, Changes, NetworkId, Operator, PathId, Service, Token
from app.api.rates import source_of
from app.domain.errors import UnauthenticatedError
from app.services.auth import access
from app.services.booking_view import booking_views
from app.services.booking_view.booking_models import BookingView
from app.services.core.context import Context
from app.services.network import networks
from app.store.db.database import OUTAGE
from app.store.db.notifications import booking_topic, network_topic

KEEP_ALIVE_SECONDS = 15  # after such a silence, the token and the booking are read again
PAUSE_SECONDS = 0.1  # a burst of changes is read once
_REFRESH = ServerSentEvent(event="refresh", raw_data="{}")
# These end a stream. The client connects again, and is told the cause then.
_ENDINGS = (UnauthenticatedError, *OUTAGE)

router = APIRouter(
    prefix="/v1",
    tags=["notifications"],
    responses={200: {"content": {"text/event-stream": {"schema": {"type": "string"}}}}},
)


def _own_booking(context: Service, caller: AnyCaller, id: PathId) -> None:
    booking_views.read_booking(context, caller, id)


def _own_network(context: Service, _: Operator, network: NetworkId) -> None:
    networks.read_network(context, network)


async def _place(request: Request, response: Response, caller: AnyCaller) -> AsyncIterator[None]:
    response.headers["Cache-Control"] = "no-store"
    with request.app.state.open_streams.admit(caller, source_of(request.scope)):
        yield


@router.get(
    "/bookings/{id}/events",
    response_class=EventSourceResponse,
    dependencies=[Depends(_own_booking), Depends(_place)],
)
async def stream_booking(
    context: Service, changes: Changes, caller: AnyCaller, token: Token, id: PathId
) -> AsyncIterator[ServerSentEvent]:
    """The booking now and after each change, as `booking` events."""
    last = None
    with suppress(*_ENDINGS), changes.watch(booking_topic(id)) as changed:
        while True:
            changed.clear()
            # Read after a silence too: the clock alone can move a ride on.
            (view,) = await run_in_threadpool(_read, context, token, {id})
            if (event := _event(view)) != last:
                yield event
            last = event
            await asyncio.sleep(PAUSE_SECONDS)
            await changed.wait_at_most(KEEP_ALIVE_SECONDS)


@router.get(
    "/networks/{network}/events",
    response_class=EventSourceResponse,
    dependencies=[Depends(_own_network), Depends(_place)],
)
async def stream_network(
    context: Service, changes: Changes, _: Operator, token: Token, network: NetworkId
) -> AsyncIterator[ServerSentEvent]:
    """A `booking` event for each change, and `refresh` whenever some may have been missed."""
    with suppress(*_ENDINGS), changes.watch(network_topic(network)) as changed:
        yield _REFRESH
        while True:
            await changed.wait_at_most(KEEP_ALIVE_SECONDS)
            booking_ids = changed.take()
            views = await run_in_threadpool(_read, context, token, booking_ids or set())
            for event in [_REFRESH] if booking_ids is None else map(_event, views):
                yield event
            await asyncio.sleep(PAUSE_SECONDS)


def _read(context: Context, token: str | None, booking_ids: set[str]) -> list[BookingView]:
    access.identify(context, token)  # it may have been revoked since the stream began
    return booking_views.read_many(context, booking_ids)


def _event(view: BookingView) -> ServerSentEvent:
    return ServerSentEvent(event="booking", raw_data=view.model_dump_json())
