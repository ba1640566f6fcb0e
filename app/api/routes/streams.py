"""Server-sent events. A stream takes a database connection only for the moment of a read."""

import asyncio
from collections.abc import AsyncIterator

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from app.api.dependencies import AnyCaller, Changes, NetworkId, Operator, PathId, Service, Token
from app.domain.errors import UnauthenticatedError
from app.services.auth import access
from app.services.booking_view import booking_views
from app.services.booking_view.booking_models import BookingView
from app.services.core.context import Context
from app.services.network import networks
from app.store.db.database import OUTAGE
from app.store.db.notifications import Listener, booking_topic, network_topic

KEEP_ALIVE_SECONDS = 15
PAUSE_SECONDS = 0.1  # a burst of changes is read once
KEEP_ALIVE = ": keep-alive\n\n"
REFRESH = "event: refresh\ndata: {}\n\n"

router = APIRouter(prefix="/v1", tags=["notifications"])


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get("/bookings/{id}/events", response_class=EventStream)
def stream_booking(
    context: Service, changes: Changes, caller: AnyCaller, token: Token, id: PathId
) -> EventStream:
    """The booking now and after each change, as `booking` events."""
    booking_views.read_booking(context, caller, id)
    return _respond(_booking_events(context, changes, token, id))


@router.get("/networks/{network}/events", response_class=EventStream)
def stream_network(
    context: Service, changes: Changes, _: Operator, token: Token, network: NetworkId
) -> EventStream:
    """A `booking` event for each change, and `refresh` whenever some may have been missed."""
    networks.read_network(context, network)
    return _respond(_network_events(context, changes, token, network))


def _respond(events: AsyncIterator[str]) -> EventStream:
    async def while_possible() -> AsyncIterator[str]:
        try:
            async for event in events:
                yield event
        except (UnauthenticatedError, *OUTAGE):
            return  # the client connects again, and is told the cause then

    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return EventStream(while_possible(), headers=headers)


def _read(context: Context, token: str | None, booking_ids: set[str]) -> list[BookingView]:
    access.identify(context, token)  # it may have been revoked since the stream began
    return booking_views.read_many(context, booking_ids)


def _event(view: BookingView) -> str:
    return f"event: booking\ndata: {view.model_dump_json()}\n\n"


async def _booking_events(
    context: Context, changes: Listener, token: str | None, booking_id: str
) -> AsyncIterator[str]:
    last = None
    with changes.watch(booking_topic(booking_id)) as changed:
        while True:
            changed.clear()
            # Read after a silence too: the clock alone can move a ride on.
            (view,) = await run_in_threadpool(_read, context, token, {booking_id})
            event = _event(view)
            yield KEEP_ALIVE if event == last else event
            last = event
            await asyncio.sleep(PAUSE_SECONDS)
            await changed.wait_at_most(KEEP_ALIVE_SECONDS)


async def _network_events(
    context: Context, changes: Listener, token: str | None, network_id: str
) -> AsyncIterator[str]:
    with changes.watch(network_topic(network_id)) as changed:
        yield REFRESH
        while True:
            await changed.wait_at_most(KEEP_ALIVE_SECONDS)
            booking_ids = changed.take()
            views = await run_in_threadpool(_read, context, token, booking_ids or set())
            yield REFRESH if booking_ids is None else "".join(map(_event, views)) or KEEP_ALIVE
            await asyncio.sleep(PAUSE_SECONDS)
