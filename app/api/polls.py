"""Answers a repeated poll of a schedule with 304, without computing the schedule."""

from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

from cachetools import LRUCache
from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute

from app.services.access import Role, digest
from app.services.context import Context
from app.services.schedules import Edition
from app.store.schedule_reads import StampReader

MOST_POLLERS = 50_000

Read = Callable[[], tuple[Edition, str]]
Handler = Callable[[Request], Coroutine[Any, Any, Response]]


class _Answered(NamedTuple):
    role: Role
    read: Read
    edition: Edition


def _respond(request: Request, edition: Edition, document: str = "") -> Response:
    headers = {"ETag": f'"{edition.tag}"', "Cache-Control": "private, no-cache"}
    if _is_known(request, edition):
        return Response(status_code=304, headers=headers)
    return Response(document, headers=headers, media_type="application/json")


def _is_known(request: Request, edition: Edition) -> bool:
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
        self._answered: LRUCache[object, _Answered] = LRUCache(MOST_POLLERS)

    async def answer(self, request: Request, role: Role, read: Read) -> Response:
        edition, document = await run_in_threadpool(read)
        self._answered[_poller(request)] = _Answered(role, read, edition)
        return _respond(request, edition, document)

    async def answer_again(self, request: Request) -> Response | None:
        """None for a call that has to be admitted first."""
        if (last := self._answered.get(_poller(request))) is None:
            return None
        role, read, edition = last
        if (stamp := await self.stamps.read(edition.subject)) is None:
            return None
        request.scope["role"] = role  # for the rate limits and the log
        unchanged = stamp == edition.stamp and edition.since <= self._context.now() < edition.until
        if unchanged and _is_known(request, edition):
            return _respond(request, edition)
        return await self.answer(request, role, read)


@asynccontextmanager
async def keeping_polls(app: FastAPI) -> AsyncIterator[None]:
    app.state.polls = polls = Polls(app.state.context)
    yield
    await polls.stamps.close()


class PolledRoute(APIRoute):
    """It steps in before the dependencies, which cost more than the whole short way."""

    def get_route_handler(self) -> Handler:
        in_full = super().get_route_handler()

        async def handle(request: Request) -> Response:
            return await request.app.state.polls.answer_again(request) or await in_full(request)

        return handle
