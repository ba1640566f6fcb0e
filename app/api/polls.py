"""The short way for a repeated poll of a schedule: no routing, and mostly no computing."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, NamedTuple

from cachetools import LRUCache
from fastapi import FastAPI, Request, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.threads import SCHEDULES
from app.domain.errors import RufbusError
from app.services.auth.access import digest
from app.services.core.context import Context
from app.services.driver.schedules import ScheduleTag
from app.store.day.schedule_reads import StampReader
from app.store.db.database import OUTAGE

MAX_POLLERS = 20_000
NOTED = "role", "route", "path_params"  # what the rate limits and the log learn from a route

Read = Callable[[], tuple[ScheduleTag, str]]


class _Answered(NamedTuple):
    notes: dict[str, Any]
    read: Read
    edition: ScheduleTag


def _respond(request: Request, edition: ScheduleTag, document: str = "") -> Response:
    headers = {"ETag": f'"{edition.tag}"', "Cache-Control": "private, no-cache"}
    if _is_known(request, edition):
        return Response(status_code=304, headers=headers)
    return Response(document, headers=headers, media_type="application/json")


def _is_known(request: Request, edition: ScheduleTag) -> bool:
    return f'"{edition.tag}"' in request.headers.get("if-none-match", "")


def _poller(request: Request) -> tuple[str, bytes, bytes]:
    token = digest(request.headers.get("authorization", ""))
    return request.scope["path"], request.scope["query_string"], token


class Polls:
    """What the route last answered to each URL and token. So only a call that it admitted counts.

    Nothing is believed from memory: each poll asks Postgres whether the token and all that the
    schedule was made from are still the same.
    """

    def __init__(self, context: Context) -> None:
        self._context, self.stamps = context, StampReader(context.engine)
        self._answered: LRUCache[object, _Answered] = LRUCache(MAX_POLLERS)

    async def answer(self, request: Request, read: Read) -> Response:
        edition, document = await SCHEDULES.run(read)
        notes = {name: request.scope.get(name) for name in NOTED}
        self._answered[_poller(request)] = _Answered(notes, read, edition)
        return _respond(request, edition, document)

    async def answer_again(self, request: Request) -> Response | None:
        """Answer a repeated poll. Returns None for a call that must go to the route."""
        if (last := self._answered.get(_poller(request))) is None:
            return None
        notes, read, edition = last
        if (stamp := await self.stamps.read(edition.subject)) is None:
            return None
        request.scope.update(notes)
        unchanged = stamp == edition.stamp and edition.since <= self._context.now() < edition.until
        if unchanged and _is_known(request, edition):
            return _respond(request, edition)
        with suppress(RufbusError, *OUTAGE):  # the route will say what is wrong
            return await self.answer(request, read)
        return None


@asynccontextmanager
async def keeping_polls(app: FastAPI) -> AsyncIterator[None]:
    app.state.polls = polls = Polls(app.state.context)
    yield
    await polls.stamps.close()


class RepeatedPolls:
    """Answers repeated polls ahead of routing, which costs more than the whole short way."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = None
        if scope.get("method") == "GET" and scope["path"].endswith("/schedule"):
            answer = await scope["app"].state.polls.answer_again(Request(scope))
        await (answer or self._app)(scope, receive, send)
