"""Answers a repeated poll of a schedule with 304, without computing the schedule."""

from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any

from cachetools import LRUCache
from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute

from app.services.access import Role, digest
from app.services.context import Context
from app.services.schedules import Edition
from app.store.schedule_stamps import StampReader

MOST_POLLERS = 50_000

Handler = Callable[[Request], Coroutine[Any, Any, Response]]


def respond(if_none_match: str, edition: Edition, document: str = "") -> Response:
    headers = {"ETag": f'"{edition.tag}"', "Cache-Control": "private, no-cache"}
    if _is_known(if_none_match, edition):
        return Response(status_code=304, headers=headers)
    return Response(document, headers=headers, media_type="application/json")


def _is_known(if_none_match: str, edition: Edition) -> bool:
    return f'"{edition.tag}"' in if_none_match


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
        self._answered: LRUCache[object, tuple[Role, Edition]] = LRUCache(MOST_POLLERS)

    def remember(self, request: Request, role: Role, edition: Edition) -> None:
        self._answered[_poller(request)] = role, edition

    async def answer_unchanged(self, request: Request) -> Response | None:
        if (known := self._answered.get(_poller(request))) is None:
            return None
        (role, edition), tags = known, request.headers.get("if-none-match", "")
        if not (_is_known(tags, edition) and edition.since <= self._context.now() < edition.until):
            return None
        if not edition.stamp or edition.stamp != await self.stamps.read(edition.subject):
            return None
        request.scope["role"] = role  # for the rate limits and the log
        return respond(tags, edition)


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
            return await request.app.state.polls.answer_unchanged(request) or await in_full(request)

        return handle
