from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import AnyOperator, Cursor, NetworkId, Operator, PageSize, Service
from app.formats.network.network_schema import PRINTABLE
from app.services.auth import audit
from app.services.auth.audit import AuditPage

Filter = Annotated[str | None, Query(max_length=200, pattern=PRINTABLE)]

router = APIRouter(prefix="/v1", tags=["audit"])


@router.get("/networks/{network}/audit")
def read_audit_trail(
    context: Service,
    _: Operator,
    network: NetworkId,
    subject: Filter = None,
    action: Filter = None,
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> AuditPage:
    """Who changed what in a network, newest first."""
    return audit.read_trail(context, network, cursor, limit, subject=subject, action=action)


@router.get("/audit")
def read_shared_audit_trail(
    context: Service, operator: AnyOperator, cursor: Cursor = 0, limit: PageSize = 100
) -> AuditPage:
    """Changes that belong to no single network, such as tokens for all of them."""
    operator.require(operator.network_id is None, "an operator of all networks")
    return audit.read_trail(context, None, cursor, limit)
