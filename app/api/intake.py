"""The line in which new bookings wait to be stored, so that a flood of them holds up no driver."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, Request

from app.domain.errors import TooManyRequestsError
from app.services.bookings import RETRY_SECONDS

THREADS = 3  # most of the connections stay free for other calls
LONGEST_LINE = 500

T = TypeVar("T")


class Intake:
    def __init__(self) -> None:
        self._threads, self._length = CapacityLimiter(THREADS), 0

    def require_room(self) -> None:
        if self._length >= LONGEST_LINE:
            cause = "more bookings are coming in than can be stored; try again soon"
            raise TooManyRequestsError(cause, RETRY_SECONDS)

    async def run(self, store: Callable[..., T], *arguments: object) -> T:
        self.require_room()
        self._length += 1
        try:
            return await to_thread.run_sync(store, *arguments, limiter=self._threads)
        finally:
            self._length -= 1


async def _intake(request: Request) -> Intake:
    intake: Intake = request.app.state.intake
    intake.require_room()
    return intake


# Ask for it before the caller: a refusal then costs no query.
Line = Annotated[Intake, Depends(_intake)]
