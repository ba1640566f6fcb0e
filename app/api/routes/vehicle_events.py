from typing import Annotated, Any, Self

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel, BeforeValidator, Field, model_validator

from app.api.dependencies import DriverOrOperator, NetworkId, PathId, Service, ServiceDate
from app.domain.reports import ReportKind
from app.domain.times import HOUR
from app.formats.network.network_schema import Id, Instant, Part
from app.services.dispatch import report_log
from app.services.driver import corrections, reporting
from app.services.driver.report_views import ReportView
from app.services.driver.reporting import Acknowledgement, IncomingReport
from app.services.driver.visit_lookup import VISIT_ID

router = APIRouter(prefix="/v1/networks/{network}", tags=["drivers"])

MAX_EVENTS = 200
_NEEDED = {
    ReportKind.BOARDED: "boarded",
    ReportKind.NO_SHOW: "booking",
    ReportKind.DELAY: "seconds",
    ReportKind.POSITION: "lat",
}


def _underscored(kind: Any) -> Any:
    return kind.replace("-", "_") if isinstance(kind, str) else kind


class EventBody(Part):
    type: Annotated[ReportKind, BeforeValidator(_underscored)]
    id: Id | None = Field(None, description="Chosen by the sender. It makes a repeat harmless.")
    at: Instant | None = Field(None, description="When it happened. Default: now.")
    date: ServiceDate | None = Field(None, description="Default: the day that is being worked.")
    visit: Annotated[str, Field(pattern=VISIT_ID)] | None = None
    stop: Id | None = None
    boarded: Annotated[list[Id], Field(max_length=220)] | None = None
    booking: Id | None = None
    seconds: Annotated[int, Field(ge=0, le=6 * HOUR)] | None = None
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (needed := _NEEDED.get(self.type)) and getattr(self, needed) is None:
            raise ValueError(f"an event of type {self.type} needs {needed}")
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon")
        return self

    def event(self) -> IncomingReport:
        riders = [self.booking] if self.type is ReportKind.NO_SHOW else self.boarded or []
        return IncomingReport(
            kind=self.type,
            id=self.id,
            at=self.at,
            day=self.date,
            visit=self.visit,
            stop=self.stop,
            riders=tuple(rider for rider in riders if rider),
            seconds=self.seconds,
            position=None if self.lat is None or self.lon is None else (self.lat, self.lon),
        )


def _as_list(body: Any) -> Any:
    return [body] if isinstance(body, dict) else body


class Acknowledgements(BaseModel):
    events: list[Acknowledgement]


class Reports(BaseModel):
    events: list[ReportView]


OnDate = Annotated[ServiceDate | None, Query(description="The service day.")]


@router.post("/vehicles/{vehicle}/events")
def report_events(
    context: Service,
    caller: DriverOrOperator,
    network: NetworkId,
    vehicle: PathId,
    events: Annotated[list[EventBody], Body(max_length=MAX_EVENTS), BeforeValidator(_as_list)],
) -> Acknowledgements:
    """One event or a list of them, in any order. The plan follows within moments.

    An event that cannot be true is `held`, and counts only once it is confirmed.
    """
    told = [body.event() for body in events]
    return Acknowledgements(events=reporting.report(context, caller, network, vehicle, told))


@router.get("/vehicles/{vehicle}/events")
def list_events(
    context: Service, _: DriverOrOperator, network: NetworkId, vehicle: PathId, date: OnDate = None
) -> Reports:
    """What a vehicle has reported, by default on the day that it is working."""
    return Reports(events=report_log.vehicle_reports(context, network, vehicle, date))


@router.post("/vehicles/{vehicle}/events/{event:path}/confirm")
def confirm_event(
    context: Service,
    caller: DriverOrOperator,
    network: NetworkId,
    vehicle: PathId,
    event: PathId,
    date: OnDate = None,
) -> ReportView:
    """Let a held event count. Only an operator can confirm a no-show."""
    return corrections.confirm(context, caller, network, vehicle, event, date)


@router.delete("/vehicles/{vehicle}/events/{event:path}")
def take_back_event(
    context: Service,
    caller: DriverOrOperator,
    network: NetworkId,
    vehicle: PathId,
    event: PathId,
    date: OnDate = None,
) -> ReportView:
    """Dismiss a held event, or undo one that stands. A driver has 15 minutes for that."""
    return corrections.take_back(context, caller, network, vehicle, event, date)
