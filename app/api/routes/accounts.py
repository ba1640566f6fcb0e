from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from pydantic import Field

from app.api.dependencies import AnyCaller, NetworkId, Service
from app.api.rates import source_of
from app.formats.network.network_schema import PRINTABLE, Id, Part
from app.services.auth.caller import ANONYMOUS, Caller, Role
from app.services.customer import passenger_info, personal_data, signing_in
from app.services.customer.customer_models import PersonalData
from app.services.customer.passenger_info import PassengerInfo
from app.services.customer.signing_in import Account, CodeRequest, Session
from app.services.message.content import Language

router = APIRouter(prefix="/v1/networks/{network}", tags=["customers"])


class AddressBody(Part):
    address: Annotated[str, Field(max_length=254, pattern=PRINTABLE)]
    language: Language | None = None


class CodeBody(Part):
    id: Id
    code: Annotated[str, Field(max_length=20, pattern=PRINTABLE)]


async def _visitor(request: Request) -> Caller:
    source = source_of(request.scope)
    request.app.state.planning_rate.count(source)
    return replace(ANONYMOUS, source=source)


async def _customer(caller: AnyCaller, network: NetworkId, response: Response) -> Caller:
    caller.require(caller.is_(Role.CUSTOMER, network), "a passenger who has signed in here")
    response.headers["Cache-Control"] = "no-store"
    return caller


Visitor = Annotated[Caller, Depends(_visitor)]
Customer = Annotated[Caller, Depends(_customer)]


@router.get("/passenger-info")
def read_passenger_info(context: Service, network: NetworkId) -> PassengerInfo:
    return passenger_info.read_passenger_info(context, network)


@router.post("/codes", status_code=202)
def request_code(
    context: Service, visitor: Visitor, network: NetworkId, body: AddressBody
) -> CodeRequest:
    """Send a code to a mail address or a mobile number."""
    return signing_in.request_code(context, visitor, network, body.address, body.language)


@router.post("/sessions", status_code=201)
def confirm_code(
    context: Service, _: Visitor, network: NetworkId, body: CodeBody, response: Response
) -> Session:
    """Sign in with a code."""
    response.headers["Cache-Control"] = "no-store"
    return signing_in.confirm_code(context, network, body.id, body.code)


@router.delete("/account/session", status_code=204)
def sign_out(context: Service, customer: Customer) -> None:
    signing_in.sign_out(context, customer)


@router.get("/account")
def read_account(context: Service, customer: Customer, network: NetworkId) -> Account:
    """The rides that were booked with the confirmed address."""
    return signing_in.read_account(context, customer, network)


@router.get("/account/export")
def export_account(context: Service, customer: Customer, network: NetworkId) -> PersonalData:
    return personal_data.export_own(context, customer, network)


@router.delete("/account", status_code=204)
def erase_account(context: Service, customer: Customer, network: NetworkId) -> None:
    """Erase the record, and the contacts and messages of its bookings. The rides stay."""
    personal_data.erase_own(context, customer, network)
