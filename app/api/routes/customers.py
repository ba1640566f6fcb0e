from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import NetworkId, Operator, PageSize, PathId, Service
from app.formats.network.network_schema import PRINTABLE
from app.services.customer import personal_data, records
from app.services.customer.customer_models import (
    Block,
    CustomerDetails,
    CustomerView,
    CustomerWithBookings,
    PersonalData,
)

router = APIRouter(prefix="/v1/networks/{network}/customers", tags=["customers"])


@router.get("")
def find_customers(
    context: Service,
    _: Operator,
    network: NetworkId,
    q: Annotated[str, Query(max_length=100, pattern=PRINTABLE)] = "",
    limit: PageSize = 100,
) -> list[CustomerView]:
    """Customers by name. `q` is a few letters of a name or address, or digits of a number."""
    return records.find_customers(context, network, q, limit)


@router.post("", status_code=201)
def add_customer(
    context: Service, operator: Operator, network: NetworkId, body: CustomerDetails
) -> CustomerView:
    return records.add_customer(context, operator, network, body)


@router.get("/{customer}")
def read_customer(
    context: Service, _: Operator, network: NetworkId, customer: PathId
) -> CustomerWithBookings:
    return records.read_customer(context, network, customer)


@router.put("/{customer}")
def change_customer(
    context: Service,
    operator: Operator,
    network: NetworkId,
    customer: PathId,
    body: CustomerDetails,
) -> CustomerView:
    """Replace the record's details. The contacts of its bookings stay as they are."""
    return records.change_customer(context, operator, network, customer, body)


@router.delete("/{customer}", status_code=204)
def erase_customer(
    context: Service, operator: Operator, network: NetworkId, customer: PathId
) -> None:
    """Erase the record, and the contacts and messages of its bookings. The rides stay."""
    personal_data.erase_customer(context, operator, network, customer)


@router.get("/{customer}/export")
def export_customer(
    context: Service, operator: Operator, network: NetworkId, customer: PathId
) -> PersonalData:
    return personal_data.export_customer(context, operator, network, customer)


@router.put("/{customer}/block")
def block_customer(
    context: Service, operator: Operator, network: NetworkId, customer: PathId, body: Block
) -> CustomerView:
    """Refuse new bookings for a period. Rides that are booked already stay."""
    return records.set_block(context, operator, network, customer, body)


@router.delete("/{customer}/block")
def unblock_customer(
    context: Service, operator: Operator, network: NetworkId, customer: PathId
) -> CustomerView:
    return records.set_block(context, operator, network, customer, None)
