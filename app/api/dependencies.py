"""What routes ask for: the context, the caller, and the rule that admits the caller."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from fastapi import Depends, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import Field

from app.api.rates import source_of
from app.formats.network.network_schema import PRINTABLE
from app.services.auth.access import identify
from app.services.auth.caller import Caller, Role
from app.services.core.context import Context
from app.store.db.notifications import Listener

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


def _caller(context: Service, token: Token, request: Request) -> Caller:
    request.scope["role"] = None  # for the rate limits and the log
    caller = identify(context, token)
    request.scope["role"] = caller.role
    return caller


AnyCaller = Annotated[Caller, Depends(_caller)]


async def _paced(caller: AnyCaller, request: Request) -> Caller:
    """Count a call that sets the planner to work against its address, unless it is trusted."""
    if caller.is_trusted(request.path_params.get("network", caller.network_id)):
        return caller
    source = source_of(request.scope)
    request.app.state.planning_rate.count(source)
    return replace(caller, source=source)


PacedCaller = Annotated[Caller, Depends(_paced)]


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


async def _contractor_or_operator(caller: AnyCaller, network: NetworkId, company: PathId) -> Caller:
    is_own = caller.is_(Role.CONTRACTOR, network) and caller.company_id == company
    caller.require(is_own or caller.is_(Role.OPERATOR, network), "this company or an operator")
    return caller


AnyOperator = Annotated[Caller, Depends(_any_operator)]
Operator = Annotated[Caller, Depends(_operator)]
DriverOrOperator = Annotated[Caller, Depends(_driver_or_operator)]
ContractorOrOperator = Annotated[Caller, Depends(_contractor_or_operator)]
