from dataclasses import replace
from datetime import date
from typing import Annotated, Any
from uuid import uuid4

from fastapi import APIRouter, Depends, Query
from pydantic import BaseModel, Field

from app.api.dependencies import AnyOperator, NetworkId, Operator, PathId, Service, ServiceDate
from app.api.preconditions import BasedOn
from app.formats.network.network_schema import ClosureEntry, Id, Part, VehicleEntry, WorkEntry
from app.services.dispatch import fleet_status, report_log, ride_control
from app.services.dispatch.fleet_status import FleetView, TroubledRide
from app.services.driver.report_views import ReportView
from app.services.network import networks, rostering
from app.services.network.network_edits import Edit, Impact, edit_network

router = APIRouter(prefix="/v1", tags=["operations"])

OnDate = Annotated[ServiceDate | None, Query()]
Preview = Annotated[bool, Query(description="Only say what would change, and for which rides.")]
Force = Annotated[
    bool, Query(description="Even if a ride gets late, or another vehicle has set off for it.")
]


class Editor:
    def __init__(
        self,
        context: Service,
        caller: Operator,
        network: NetworkId,
        preview: Preview = False,
        based_on: BasedOn = None,
    ) -> None:
        self.context, self.caller, self.network, self.preview = context, caller, network, preview
        self.based_on = based_on

    def apply(self, edit: Edit) -> Impact:
        edit = replace(edit, based_on=self.based_on)
        return edit_network(self.context, self.caller, self.network, edit, preview=self.preview)[1]


Editing = Annotated[Editor, Depends()]


class ShiftsBody(Part):
    shifts: Annotated[list[WorkEntry], Field(max_length=20)]


class ClosureBody(ClosureEntry):
    id: Id = Field(default_factory=lambda: str(uuid4()))


class ClosureImpact(Impact):
    id: str


class PinBody(Part):
    vehicle: Id


class PinView(BaseModel):
    booking: str
    vehicle: str | None


class TroubledRides(BaseModel):
    rides: list[TroubledRide] = Field(description="The soonest need first.")
    events: list[ReportView] = Field(default=[], description="Held, or failed to apply.")


@router.get("/networks/{network}/fleet")
def read_fleet(context: Service, _: Operator, network: NetworkId, date: OnDate = None) -> FleetView:
    """What each vehicle is doing, where it is, and how late."""
    return fleet_status.read_fleet(context, network, date)


@router.get("/networks/{network}/attention")
def list_troubled_rides(
    context: Service, _: Operator, network: NetworkId, date: OnDate = None
) -> TroubledRides:
    """Unfinished rides that are late or need the dispatcher: by default, from yesterday on."""
    return TroubledRides(
        rides=fleet_status.troubled_rides(context, network, date),
        events=report_log.open_reports(context, network, date),
    )


@router.post("/networks/{network}/vehicles")
def add_vehicle(editor: Editing, vehicle: VehicleEntry) -> Impact:
    return editor.apply(rostering.add_vehicle(vehicle))


@router.put("/networks/{network}/vehicles/{vehicle}/shifts/{date}")
def set_shifts(editor: Editing, vehicle: PathId, date: ServiceDate, body: ShiftsBody) -> Impact:
    """Replace a vehicle's shifts on one date. An empty list is a day off."""
    return editor.apply(rostering.set_shifts(vehicle, date, body.shifts, editor.context.now()))


@router.delete("/networks/{network}/vehicles/{vehicle}/shifts/{date}")
def restore_regular_shifts(editor: Editing, vehicle: PathId, date: ServiceDate) -> Impact:
    return editor.apply(rostering.set_shifts(vehicle, date, None, editor.context.now()))


@router.get("/networks/{network}/holidays")
def list_holidays(context: Service, _: Operator, network: NetworkId) -> list[date]:
    return [
        date.fromisoformat(day)
        for day in networks.read_document(context, network).get("holidays", [])
    ]


@router.put("/networks/{network}/holidays/{date}")
def add_holiday(editor: Editing, date: ServiceDate) -> Impact:
    return editor.apply(rostering.set_holiday(date, is_holiday=True))


@router.delete("/networks/{network}/holidays/{date}")
def remove_holiday(editor: Editing, date: ServiceDate) -> Impact:
    return editor.apply(rostering.set_holiday(date, is_holiday=False))


@router.get("/networks/{network}/closures", response_model=list[ClosureEntry])
def list_closures(context: Service, _: Operator, network: NetworkId) -> Any:
    return networks.read_document(context, network).get("closures", [])


@router.post("/networks/{network}/closures")
def add_closure(editor: Editing, closure: ClosureBody) -> ClosureImpact:
    """Close a stop or a line for a period."""
    return ClosureImpact(id=closure.id, **dict(editor.apply(rostering.add_closure(closure))))


@router.delete("/networks/{network}/closures/{closure}")
def remove_closure(editor: Editing, closure: PathId) -> Impact:
    return editor.apply(rostering.remove_closure(closure))


@router.put("/bookings/{booking}/pin")
def pin_ride(
    context: Service, caller: AnyOperator, booking: PathId, body: PinBody, force: Force = False
) -> PinView:
    """Keep a ride in one vehicle, for its legs on that vehicle's line."""
    ride_control.pin(context, caller, booking, body.vehicle, force=force)
    return PinView(booking=booking, vehicle=body.vehicle)


@router.delete("/bookings/{booking}/pin")
def unpin_ride(context: Service, caller: AnyOperator, booking: PathId) -> PinView:
    ride_control.pin(context, caller, booking, None)
    return PinView(booking=booking, vehicle=None)


@router.delete("/bookings/{booking}/attention", status_code=204)
def clear_flag(context: Service, caller: AnyOperator, booking: PathId) -> None:
    """Mark a flag as dealt with. A ride without a vehicle stays flagged."""
    ride_control.clear_flag(context, caller, booking)
