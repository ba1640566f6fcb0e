"""Limits on open streams. They are counted in each process's memory."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from app.domain.errors import TooManyRequestsError
from app.services.auth.caller import STAFF, Caller
from app.settings import Settings

RETRY_SECONDS = 15
STAFF_SHARE = 10  # one place in so many is kept, so that passengers cannot shut out the dispatcher


class OpenStreams:
    """Use it from the event loop alone."""

    def __init__(self, settings: Settings) -> None:
        self._max_total, self._max_each = settings.max_streams, settings.streams_per_caller
        self._open: Counter[tuple[str, str]] = Counter()

    @contextmanager
    def admit(self, caller: Caller, address: str) -> Iterator[None]:
        """A passenger counts by address, as each booking comes with a new token."""
        is_staff = caller.role in STAFF
        key = ("token", caller.id) if is_staff else ("address", address)
        reserved = 0 if is_staff else self._max_total // STAFF_SHARE
        if self._open[key] >= self._max_each:
            cause = f"one {key[0]} can have {self._max_each} streams open; close one, or poll"
            raise TooManyRequestsError(cause, RETRY_SECONDS)
        if self._open.total() >= self._max_total - reserved:
            cause = "the service has too many streams open; try again soon, or poll"
            raise TooManyRequestsError(cause, RETRY_SECONDS)
        self._open[key] += 1
        try:
            yield
        finally:
            self._open[key] -= 1
            if not self._open[key]:
                del self._open[key]
