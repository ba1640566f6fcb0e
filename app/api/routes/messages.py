from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from app.api.dependencies import AnyCaller, Cursor, NetworkId, Operator, PageSize, PathId, Service
from app.formats.network.network_schema import PRINTABLE
from app.services.booking_view import links
from app.services.booking_view.links import Link
from app.services.message import message_log
from app.services.message.content import Language
from app.services.message.message_log import NoticePage, NoticeView

router = APIRouter(prefix="/v1", tags=["messages"])


@router.get("/networks/{network}/notices")
def list_notices(
    context: Service,
    _: Operator,
    network: NetworkId,
    booking: Annotated[str | None, Query(max_length=100, pattern=PRINTABLE)] = None,
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> NoticePage:
    """What passengers were to be told, newest first, and how each message fared."""
    return message_log.list_notices(context, network, booking, cursor, limit)


@router.get("/networks/{network}/calls")
def list_calls(
    context: Service,
    _: Operator,
    network: NetworkId,
    language: Annotated[Language | None, Query(description="Of the summaries.")] = None,
) -> list[NoticeView]:
    """Whom to phone, because no message could reach them. Soonest need first."""
    return message_log.list_calls(context, network, language)


@router.put("/networks/{network}/notices/{notice}/phoned", status_code=204)
def mark_phoned(
    context: Service,
    operator: Operator,
    network: NetworkId,
    notice: Annotated[int, Path(ge=0, lt=2**63)],
) -> None:
    """Note that the passenger was told by phone, which takes the notice off the list of calls."""
    message_log.mark_phoned(context, operator, network, notice)


@router.post("/bookings/{id}/links", status_code=201, tags=["bookings"])
def issue_link(context: Service, caller: AnyCaller, id: PathId, response: Response) -> Link:
    """Give out the booking's private link again. Earlier links keep working."""
    response.headers["Cache-Control"] = "no-store"
    return links.issue_link(context, caller, id)
