"""Limits on what a call may send. A body is refused as soon as it is known to be too large."""

from fastapi import HTTPException, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.problems import problem
from app.formats.file.text import TOO_DEEP, is_too_deep

MAX_JSON_BYTES = 2**20
MAX_URL_BYTES = 8192

_UPLOAD = "most_upload_bytes"


async def read_body(request: Request, most_bytes: int) -> bytes:
    """An uploaded file, whatever its content type. Call it once the caller is admitted."""
    request.scope[_UPLOAD] = most_bytes
    return await request.body()


class InputLimits:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        path, query = scope["path"], scope["query_string"]
        if len(path) + len(query) > MAX_URL_BYTES:
            answer: ASGIApp = problem(414, f"the URL is longer than {MAX_URL_BYTES:,} characters")
        elif "\0" in path or b"%00" in query:  # Postgres cannot hold it
            answer = problem(422, "url: holds a NUL character", "url")
        else:
            answer = self._app
        return await answer(scope, _limited(scope, receive), send)


def _limited(scope: Scope, receive: Receive) -> Receive:
    size, json = 0, bytearray()

    async def receive_within_limits() -> Message:
        nonlocal size
        most = scope.get(_UPLOAD, MAX_JSON_BYTES)
        if not size:
            _require_within(int(dict(scope["headers"]).get(b"content-length", 0)), most)
        message = await receive()
        chunk = message.get("body", b"")
        size += len(chunk)
        _require_within(size, most)
        if _UPLOAD not in scope:
            json.extend(chunk)
            if not message.get("more_body") and is_too_deep(bytes(json)):
                raise HTTPException(422, f"body: {TOO_DEEP}")
        return message

    return receive_within_limits


def _require_within(size: int, most: int) -> None:
    if size > most:
        raise HTTPException(413, f"the body is larger than {most // 2**20} MiB")
