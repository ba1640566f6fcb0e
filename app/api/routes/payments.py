from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from app.api.dependencies import DriverOrOperator, NetworkId, PathId, Service
from app.formats.network.network_schema import Part
from app.services.accounting import payments

router = APIRouter(prefix="/v1/networks/{network}/vehicles/{vehicle}/payments", tags=["drivers"])


class PaymentBody(Part):
    amount: Annotated[int, Field(ge=0, le=10**9, strict=True)] | None = Field(
        default=None, description="All that was collected, in minor units. Default: the price."
    )


@router.put("/{booking}", status_code=204)
def record_payment(
    context: Service,
    caller: DriverOrOperator,
    network: NetworkId,
    vehicle: PathId,
    booking: PathId,
    body: PaymentBody | None = None,
) -> None:
    """Tick a fare off as collected. Repeating it is harmless."""
    amount = body.amount if body else None
    payments.record_payment(context, caller, network, vehicle, booking, amount)


@router.delete("/{booking}", status_code=204)
def withdraw_payment(
    context: Service, caller: DriverOrOperator, network: NetworkId, vehicle: PathId, booking: PathId
) -> None:
    """Take a tick back."""
    payments.withdraw_payment(context, caller, network, vehicle, booking)
