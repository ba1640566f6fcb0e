from typing import Annotated

from fastapi import APIRouter, Query

from app.api.dependencies import NetworkId, Operator, Service, ServiceDate
from app.services.exchange import figures
from app.services.exchange.figures import RangeFigures

router = APIRouter(prefix="/v1/networks/{network}", tags=["figures"])


@router.get("/figures")
def read_figures(
    context: Service,
    _: Operator,
    network: NetworkId,
    first: Annotated[ServiceDate, Query(alias="from", description="The first service day.")],
    last: Annotated[
        ServiceDate | None, Query(alias="to", description="The last one. Default: `from`.")
    ] = None,
) -> RangeFigures:
    """Acceptance, waiting, ride time, efficiency and load, for each day and in total."""
    return figures.read_figures(context, network, first, last or first)
