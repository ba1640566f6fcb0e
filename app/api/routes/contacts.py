from fastapi import APIRouter

from app.api.dependencies import AnyCaller, PathId, Service
from app.services.booking import erasing

router = APIRouter(prefix="/v1", tags=["bookings"])


@router.delete("/bookings/{id}/contact", status_code=204)
def erase_contact(context: Service, caller: AnyCaller, id: PathId) -> None:
    """Erase the name, phone number, note and reason for cancelling. The ride stays."""
    erasing.erase_booking(context, caller, id)


@router.delete("/orders/{id}/contact", status_code=204)
def erase_order_contact(context: Service, caller: AnyCaller, id: PathId) -> None:
    """The same, for all bookings of an order."""
    erasing.erase_order(context, caller, id)
