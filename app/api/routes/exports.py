from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from app.api.dependencies import NetworkId, Operator, Service, ServiceDate
from app.formats.table.spreadsheet import write_csv
from app.services.exchange import exports

router = APIRouter(prefix="/v1/networks/{network}/exports", tags=["exports"])


@router.get("/{table}.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def export_table(
    context: Service,
    caller: Operator,
    network: NetworkId,
    table: Literal["bookings", "schedules", "figures"],
    date: Annotated[ServiceDate, Query()],
    until: Annotated[ServiceDate | None, Query()] = None,
    separator: Literal["comma", "semicolon"] = "comma",
) -> Response:
    """The service days from `date` to `until`, as CSV for a spreadsheet."""
    last = until or date
    if table == "bookings":
        sheet = exports.bookings_sheet(context, caller, network, date, last)
    elif table == "schedules":
        sheet = exports.schedules_sheet(context, network, date, last)
    else:
        sheet = exports.figures_sheet(context, network, date, last)
    headers = {
        "Content-Disposition": f'attachment; filename="{network}-{table}-{date}.csv"',
        "Cache-Control": "no-store",
    }
    content = write_csv(*sheet, separator="," if separator == "comma" else ";")
    return Response(content, headers=headers, media_type="text/csv")
