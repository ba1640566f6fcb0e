"""The line in which new bookings wait to be stored, so that a flood of them holds up no driver."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack
from functools import cached_property
from typing import Annotated, TypeVar

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.problems import problem
from app.domain.errors import TooManyRequestsError
from app.services.booking.bookings import RETRY_SECONDS

AT_ONCE = 4  # more threads would only take turns, and use up the connections
MAX_QUEUE_LENGTH = 250
PATH_ENDS = "/bookings", "/orders"
FULL = "more bookings are coming in than can be stored; try again soon"

T = TypeVar("T")


class Intake:
    def __init__(self, at_once: int = AT_ONCE) -> None:
        self._turns, self._length = asyncio.Semaphore(at_once), 0

    @cached_property
    def bulk(self) -> "Intake":
        """A line of its own for calls that store many bookings, and take seconds to."""
        return Intake(at_once=1)

    @property
    def is_full(self) -> bool:
        return self._length >= MAX_QUEUE_LENGTH

    async def __aenter__(self) -> None:
        if self.is_full:
            raise TooManyRequestsError(FULL, RETRY_SECONDS)
        self._length += 1
        try:
            await self._turns.acquire()
        finally:
            self._length -= 1

    async def __aexit__(self, *_: object) -> None:
        self._turns.release()


class EarlyRefusal:
    """Refuses bookings while the line is full.

    Routing and parsing a flood, only to refuse it, would leave no time to store.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        books = scope.get("method") == "POST" and scope["path"].endswith(PATH_ENDS)
        if books and scope["app"].state.intake.is_full:
            answer = problem(429, FULL, headers={"Retry-After": str(RETRY_SECONDS)})
        await answer(scope, receive, send)


class _Turn(AsyncExitStack):
    def __init__(self, intake: Intake) -> None:
        super().__init__()
        self._intake = intake

    async def move_to_bulk(self) -> None:
        """Give up this turn, and wait for one in the line for bulk."""
        await self.aclose()
        await self.enter_async_context(self._intake.bulk)

    async def store(self, work: Callable[..., T], *arguments: object) -> T:
        """Run the work in a thread.

        It ends the turn: waiting for the decision keeps no one else out.
        """
        async with self:
            return await run_in_threadpool(work, *arguments)


async def _turn(request: Request) -> AsyncIterator[_Turn]:
    intake = request.app.state.intake
    async with _Turn(intake) as turn:
        await turn.enter_async_context(intake)
        yield turn


# Ask for it before the caller: a refusal then costs no query.
Turn = Annotated[_Turn, Depends(_turn)]
