from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from app.api.dependencies import NetworkId, Operator, Service, ServiceDate
from app.api.downloads import CSV_ANSWER, Separator, table_download
from app.services.exchange import exports

router = APIRouter(prefix="/v1/networks/{network}/exports", tags=["exports"])


@router.get("/{table}.csv", response_class=Response, responses=CSV_ANSWER)
def export_table(
    context: Service,
    caller: Operator,
    network: NetworkId,
    table: Literal["bookings", "schedules", "figures"],
    date: Annotated[ServiceDate, Query()],
    until: Annotated[ServiceDate | None, Query()] = None,
    separator: Separator = "comma",
) -> Response:
    """The service days from `date` to `until`, as CSV for a spreadsheet."""
    last = until or date
    if table == "bookings":
        sheet = exports.bookings_sheet(context, caller, network, date, last)
    elif table == "schedules":
        sheet = exports.schedules_sheet(context, network, date, last)
    else:
        sheet = exports.figures_sheet(context, network, date, last)
    return table_download(*sheet, f"{network}-{table}-{date}.csv", separator)
