"""What routes ask for: the context, the caller, and the rule that admits the caller."""

from datetime import date
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import Field

from app.formats.network_schema import PRINTABLE
from app.services.access import Caller, Role, identify
from app.services.context import Context
from app.store.notifications import Listener

NETWORK_ID = r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$"

NetworkId = Annotated[str, Path(pattern=NETWORK_ID)]
PathId = Annotated[str, Path(max_length=100, pattern=PRINTABLE)]
ServiceDate = Annotated[date, Field(ge=date(1970, 1, 1), le=date(9000, 1, 1))]
Cursor = Annotated[int, Query(ge=0, lt=2**63)]
PageSize = Annotated[int, Query(ge=1, le=1000)]


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


async def _listener(request: Request) -> Listener:
    listener: Listener = request.app.state.listener
    return listener


async def _token(
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> str | None:
    return bearer.credentials if bearer else None


Service = Annotated[Context, Depends(_context)]
Changes = Annotated[Listener, Depends(_listener)]
Token = Annotated[str | None, Depends(_token)]


def _caller(context: Service, token: Token) -> Caller:
    return identify(context, token)


AnyCaller = Annotated[Caller, Depends(_caller)]


async def _any_operator(caller: AnyCaller) -> Caller:
    caller.require(caller.role is Role.OPERATOR, "an operator")
    return caller


async def _operator(caller: AnyCaller, network: NetworkId) -> Caller:
    caller.require(caller.is_(Role.OPERATOR, network), "this network's operator")
    return caller


async def _driver_or_operator(caller: AnyCaller, network: NetworkId, vehicle: PathId) -> Caller:
    drives_it = caller.is_(Role.DRIVER, network) and caller.vehicle_id == vehicle
    who = "this vehicle's driver or an operator"
    caller.require(drives_it or caller.is_(Role.OPERATOR, network), who)
    return caller


AnyOperator = Annotated[Caller, Depends(_any_operator)]
Operator = Annotated[Caller, Depends(_operator)]
DriverOrOperator = Annotated[Caller, Depends(_driver_or_operator)]


async def read_body(request: Request, most_bytes: int) -> bytes:
    """The raw body, whatever its content type. A larger one is refused before it is read."""
    too_large = HTTPException(413, f"the body is larger than {most_bytes // 2**20} MiB")
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most_bytes:
            raise too_large
    return bytes(body)
