from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from app.api.dependencies import ContractorOrOperator, NetworkId, PathId, Service, ServiceDate
from app.api.routes.operations import Editing, OnDate, ShiftsBody
from app.formats.file.validation import validate
from app.formats.network.money_schema import CompanyEntry, RatesEntry
from app.formats.network.network_schema import MAX_VEHICLES, Id, Name, Part
from app.services.accounting import money_edits
from app.services.contractor import work
from app.services.contractor.work import CompanyWork
from app.services.network.network_edits import Impact

router = APIRouter(prefix="/v1/networks/{network}/companies/{company}", tags=["contractors"])


class OwnedVehicle(Part):
    id: Id
    plate: Name | None = Field(default=None, description="Default: as it is.")


class CompanyBody(Part):
    name: Name = ""
    rates: RatesEntry | None = None
    vehicles: Annotated[list[OwnedVehicle], Field(max_length=MAX_VEHICLES)] | None = Field(
        default=None, description="All that belong to it from now on. Default: as they are."
    )


@router.put("")
def put_company(editor: Editing, company: PathId, body: CompanyBody) -> Impact:
    """Add or replace a company that drives for the network."""
    entry = validate(CompanyEntry, {"id": company, **body.model_dump(exclude={"vehicles"})})
    plates = None if body.vehicles is None else {one.id: one.plate for one in body.vehicles}
    return editor.apply(money_edits.put_company(entry, plates))


@router.delete("")
def remove_company(editor: Editing, company: PathId) -> Impact:
    return editor.apply(money_edits.remove_company(company))


@router.get("/work")
def read_company_work(
    context: Service,
    _: ContractorOrOperator,
    network: NetworkId,
    company: PathId,
    date: OnDate = None,
) -> CompanyWork:
    """The shifts and visits of the company's vehicles on a service day: by default, today."""
    return work.read_work(context, network, company, date)


@router.put("/vehicles/{vehicle}/shifts/{date}", status_code=204)
def give_shifts(
    context: Service,
    caller: ContractorOrOperator,
    network: NetworkId,
    company: PathId,
    vehicle: PathId,
    date: ServiceDate,
    body: ShiftsBody,
) -> None:
    """Replace an own vehicle's shifts on one date, unless that breaks a promise."""
    work.give_shifts(context, caller, network, company, vehicle, date, body.shifts)


@router.delete("/vehicles/{vehicle}/shifts/{date}", status_code=204)
def give_regular_shifts(
    context: Service,
    caller: ContractorOrOperator,
    network: NetworkId,
    company: PathId,
    vehicle: PathId,
    date: ServiceDate,
) -> None:
    work.give_shifts(context, caller, network, company, vehicle, date, None)
