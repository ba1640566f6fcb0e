from datetime import datetime
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import BaseModel, Field

from app.api import polls
from app.api.dependencies import (
    Cursor,
    DriverOrOperator,
    NetworkId,
    Operator,
    PageSize,
    PathId,
    Service,
    ServiceDate,
)
from app.planning.budget import Stage
from app.services.driver import schedules
from app.services.driver.schedule_views import ScheduleView
from app.store.day.plans import DayKey

router = APIRouter(
    prefix="/v1/networks/{network}", tags=["schedules"], lifespan=polls.keeping_polls
)


class PlannedVisit(BaseModel):
    stop: str
    arrive: str = Field(examples=["25:10:00"])
    depart: str
    board: list[str]
    alight: list[str]
    line: str | None = Field(default=None, description="Given where someone boards.")


class PlannedVehicle(BaseModel):
    id: str
    visits: list[PlannedVisit]


class PlanView(BaseModel):
    status: Literal["feasible", "optimal"]
    vehicles: list[PlannedVehicle]


class ReplanningView(BaseModel):
    id: int = Field(description="Pass the last one as `cursor` to get the next page.")
    at: datetime
    booking_id: str | None = Field(description="The booking decided; null for an improvement.")
    method: Stage
    seconds: float
    gap: float | None = Field(description="SCIP's relative gap in its window, if it ran.")
    vehicles_changed: int


@router.get(
    "/vehicles/{vehicle}/schedule",
    response_model=ScheduleView,
    responses={304: {"description": "Unchanged since the ETag in If-None-Match"}},
)
async def read_schedule(
    context: Service,
    caller: DriverOrOperator,
    network: NetworkId,
    vehicle: PathId,
    request: Request,
    date: Annotated[ServiceDate | None, Query()] = None,
    if_none_match: Annotated[str, Header()] = "",
) -> Response:
    """A vehicle's visits on a service day: by default, the one that it is working."""
    read = partial(schedules.read_schedule, context, caller, network, vehicle, date)
    kept: polls.Polls = request.app.state.polls
    return await kept.answer(request, read)


@router.get("/plans/{date}", response_model=PlanView, response_model_exclude_none=True)
def read_plan(
    context: Service, _: Operator, network: NetworkId, date: ServiceDate
) -> dict[str, Any]:
    return schedules.read_plan(context, DayKey(network, date))


@router.get("/plans/{date}/replannings")
def list_replannings(
    context: Service,
    _: Operator,
    network: NetworkId,
    date: ServiceDate,
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> list[ReplanningView]:
    """For each replanning of the day: which method settled it, how long it took, and the gap."""
    rows = schedules.list_replannings(context, DayKey(network, date), cursor, limit)
    return [ReplanningView.model_validate(row, from_attributes=True) for row in rows]
