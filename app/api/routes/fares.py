from fastapi import APIRouter
from pydantic import Field

from app.api.routes.operations import Editing
from app.formats.network.money_schema import Currency, FaresEntry
from app.formats.network.network_schema import Part
from app.services.accounting import money_edits
from app.services.network.network_edits import Impact

router = APIRouter(prefix="/v1/networks/{network}", tags=["fares"])


class FaresBody(Part):
    fares: FaresEntry | None = Field(description="As in the network file. null removes them.")
    currency: Currency | None = None


@router.put("/fares")
def set_fares(editor: Editing, body: FaresBody) -> Impact:
    """Replace the network's fares. Rides that are booked keep their prices."""
    return editor.apply(money_edits.set_fares(body.fares, body.currency))
