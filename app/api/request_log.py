"""Gives each call an id, and logs it. A line names the route, and never the URL or the caller."""

import logging
import re
import secrets
import time

from anyio import BrokenResourceError
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.logs import request_id

HEADER = b"x-request-id"
PROBES = frozenset({"/healthz", "/readyz", "/metrics"})

_GIVEN_ID = re.compile(rb"[\w.:=-]{1,100}")
_OWN_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")

log = logging.getLogger(__name__)


class RequestLog:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = next((value for name, value in scope["headers"] if name == HEADER), b"")
        own = given.decode() if _GIVEN_ID.fullmatch(given) else secrets.token_hex(8)
        # Not reset: the call has a task of its own, in which the server logs what it raises.
        request_id.set(own)
        started, is_answering = time.perf_counter(), False

        async def send_with_id(message: Message) -> None:
            nonlocal is_answering
            if message["type"] == "http.response.start":
                is_answering = True
                message["headers"] = [*message.get("headers", ()), (HEADER, own.encode())]
                _log_answer(scope, message, time.perf_counter() - started)
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except* BrokenResourceError:
            # FastAPI raises it when a caller leaves a stream just as an event is on its way.
            if not is_answering:
                raise


def _log_answer(scope: Scope, start: Message, seconds: float) -> None:
    status = start["status"]
    routine = status == 304 or (status == 200 and scope["path"] in PROBES)
    level = logging.DEBUG if routine else logging.INFO
    if not log.isEnabledFor(level):
        return
    location = dict(start["headers"]).get(b"location", b"").decode("latin-1")
    subject = _OWN_ID.search(location or scope["path"])
    role = scope.get("role")
    fields = {
        "method": scope["method"],
        "route": getattr(scope.get("route"), "path", None),
        "status": status,
        "milliseconds": round(1000 * seconds, 1),
        "role": role and role.value,
        # Only a call that succeeded shows that the path held a network's name.
        "network": scope.get("path_params", {}).get("network") if status < 400 else None,
        "subject": subject and subject[0],
    }
    log.log(level, "request", extra={"fields": fields})
