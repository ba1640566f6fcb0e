"""What the limits and the request log add to a call, and how soon input past a limit is refused.

python -m benchmarks.limits
"""

import asyncio
import os
import time
from contextlib import redirect_stderr
from pathlib import Path
from statistics import median

from fastapi import FastAPI, Response

from app.api.main import create_app
from app.logs import set_up_logging
from app.settings import Settings
from benchmarks.report import Table
from workers.broker import create_context

CALLS, BOOKINGS = 2000, "/v1/networks/any/bookings"


async def microseconds(app, stack, status, method, path, body=b"", calls=CALLS):
    """The median, in this process and with no socket. None of these calls asks a server."""
    headers, statuses, times = [(b"content-type", b"application/json")], set(), []

    async def receive():
        return {"type": "http.request", "body": body}

    async def send(message):
        statuses.add(message.get("status", status))

    for _ in range(calls):
        scope = {"type": "http", "app": app, "method": method, "path": path, "query_string": b""}
        scope |= {"headers": headers, "client": ("127.0.0.1", 1)}
        started = time.perf_counter()
        await stack(scope, receive, send)
        times.append(1e6 * (time.perf_counter() - started))
    assert status in statuses, statuses
    return median(times)


def app_with(**changed):
    settings = Settings(database_url="postgresql:///unused", redis_url="memory://", **changed)
    set_up_logging(settings)
    return create_app(create_context(settings))


async def main():
    table, cheap = Table("Median of a call", "", "µs"), ("GET", "/nothing")
    app = app_with(log_level="info", address_calls_per_second=10**6)

    @app.get("/nothing")
    async def nothing():
        return Response()

    stacks = {"no limits, no log (baseline)": FastAPI.build_middleware_stack(app), "with both": app}
    for name, stack in stacks.items():
        table.add(name, await microseconds(app, stack, 200, *cheap))
    for name, status, body in (("large", 413, b" " * 2**21), ("deep", 422, b"[" * 2**20)):
        spent = await microseconds(app, app, status, "POST", BOOKINGS, body, calls=50)
        table.add(f"refused: too {name}", spent)
    app = app_with(address_calls_per_second=1)
    table.add("refused: too often", await microseconds(app, app, 429, *cheap))


if __name__ == "__main__":
    with Path(os.devnull).open("w") as nowhere, redirect_stderr(nowhere):
        asyncio.run(main())
