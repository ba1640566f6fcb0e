"""Limits on the rate of calls. They are counted in each process's memory, and ask no server."""

import math
import time
from collections.abc import Callable, Hashable
from functools import lru_cache
from ipaddress import IPv6Address, ip_address, ip_network

from cachetools import LRUCache
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.problems import problem
from app.domain.errors import TooManyRequestsError
from app.services.auth.caller import STAFF
from app.settings import Settings

BURST_SECONDS = 10
MAX_CALLERS = 20_000  # beyond that, the one that has been quiet for longest is forgotten
HOUSEHOLD_PREFIX = 56  # what providers give to one IPv6 customer


class Rate:
    """A token bucket for each caller. Use it from the event loop alone."""

    def __init__(
        self,
        per_second: float,
        burst: float,
        stated: str,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._per_second, self._burst, self._stated, self._clock = per_second, burst, stated, clock
        self._buckets: LRUCache[Hashable, list[float]] = LRUCache(MAX_CALLERS)

    def count(self, caller: Hashable) -> None:
        if not self._per_second:
            return
        now = self._clock()
        if (bucket := self._buckets.get(caller)) is None:
            bucket = self._buckets[caller] = [self._burst, now]
        left = min(self._burst, bucket[0] + (now - bucket[1]) * self._per_second)
        if left < 1:
            wait = math.ceil((1 - left) / self._per_second)
            raise TooManyRequestsError(f"{self._stated}; try again in {wait} s", wait)
        bucket[:] = left - 1, now


def planning_rate(settings: Settings) -> Rate:
    most = settings.public_plans_per_minute
    stated = f"one address can ask for {most} offers, bookings and changes a minute"
    return Rate(most / 60, most, stated)


def source_of(scope: Scope) -> str:
    """The address that a call is counted against."""
    return _household(scope["client"][0]) if scope.get("client") else ""


@lru_cache(maxsize=4096)
def _household(host: str) -> str:
    try:
        address = ip_address(host)
    except ValueError:
        return ""  # callers without an address share one count
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((address.packed, HOUSEHOLD_PREFIX), False))
    return host


class RateLimits:
    """Counts a call against its address, unless its token has proved to be one of the staff's.

    So made-up tokens earn nothing, and a flood from a driver's address does not stop the driver.
    """

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._by_address = _per_second(settings.address_calls_per_second, "address")
        self._by_token = _per_second(settings.token_calls_per_second, "token")
        self._staff: LRUCache[bytes, bool] = LRUCache(MAX_CALLERS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] == "/healthz":
            return await self._app(scope, receive, send)
        token = next((value for name, value in scope["headers"] if name == b"authorization"), b"")
        known = self._staff.get(token)
        try:
            if known:
                self._by_token.count(token)
            else:
                self._by_address.count(source_of(scope))
        except TooManyRequestsError as error:
            refusal = problem(429, str(error), headers={"Retry-After": str(error.retry_after)})
            return await refusal(scope, receive, send)
        await self._app(scope, receive, send)
        # The route's dependency leaves the role here: None for a token that it refused.
        if not known and scope.get("role") in STAFF:
            self._staff[token] = True
        elif known and "role" in scope and scope["role"] is None:
            self._staff.pop(token, None)
        return None


def _per_second(most: int, whose: str) -> Rate:
    return Rate(most, most * BURST_SECONDS, f"one {whose} can make {most} calls a second")
