"""Answers every error with an RFC 9457 problem document."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from app.domain import errors
from app.formats.file.validation import cause_of, field_path
from app.store.db.database import OUTAGE

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "2"}

_STATUS = {
    errors.InvalidInputError: HTTPStatus.UNPROCESSABLE_ENTITY,
    errors.NotFoundError: HTTPStatus.NOT_FOUND,
    errors.ConflictError: HTTPStatus.CONFLICT,
    errors.OutdatedError: HTTPStatus.PRECONDITION_FAILED,
    errors.UnauthenticatedError: HTTPStatus.UNAUTHORIZED,
    errors.ForbiddenError: HTTPStatus.FORBIDDEN,
    errors.UpstreamError: HTTPStatus.BAD_GATEWAY,
}

log = logging.getLogger(__name__)


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    field: str | None = None


DOCUMENTED: dict[int | str, dict[str, Any]] = {
    "default": {
        "description": "A problem document",
        "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}},
    }
}


def problem(
    status: int, detail: str, field: str | None = None, headers: Mapping[str, str] | None = None
) -> JSONResponse:
    printable = detail.encode(errors="replace").decode()
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=printable, field=field)
    return JSONResponse(body.model_dump(exclude_none=True), status, headers, MEDIA_TYPE)


def install_handlers(app: FastAPI) -> None:
    @app.exception_handler(errors.RufbusError)
    async def refused(_: Request, error: errors.RufbusError) -> JSONResponse:
        status = next(status for kind, status in _STATUS.items() if isinstance(error, kind))
        headers = {"WWW-Authenticate": "Bearer"} if status is HTTPStatus.UNAUTHORIZED else None
        return problem(status, str(error), getattr(error, "field", None), headers)

    @app.exception_handler(errors.TooManyRequestsError)
    async def limited(_: Request, error: errors.TooManyRequestsError) -> JSONResponse:
        headers = {"Retry-After": str(error.retry_after)} if error.retry_after else None
        return problem(HTTPStatus.TOO_MANY_REQUESTS, str(error), headers=headers)

    @app.exception_handler(RequestValidationError)
    def malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        first = error.errors()[0]
        inside = () if first["type"] == "json_invalid" else first["loc"][1:]
        field = field_path(inside) or "body"
        return problem(HTTPStatus.UNPROCESSABLE_ENTITY, f"{field}: {cause_of(first)}", field)

    @app.exception_handler(HTTPException)
    def plain(_: Request, error: HTTPException) -> JSONResponse:
        return problem(error.status_code, error.detail, headers=error.headers)

    def unavailable(_: Request, error: Exception) -> JSONResponse:
        log.warning("the database is unavailable: %s", error)
        detail = "the database is unavailable; try again"
        return problem(HTTPStatus.SERVICE_UNAVAILABLE, detail, headers=RETRY_SOON)

    for outage in OUTAGE:
        app.add_exception_handler(outage, unavailable)

    @app.exception_handler(Exception)
    def failed(_: Request, error: Exception) -> JSONResponse:
        return problem(HTTPStatus.INTERNAL_SERVER_ERROR, "the service failed; its log says why")
