from typing import Any

from fastapi import APIRouter, Request, Response

from app.api.dependencies import AnyCaller, NetworkId, Service
from app.api.downloads import download
from app.services.exchange import feeds

ZIP, PROTOBUF = "application/zip", "application/x-protobuf"

router = APIRouter(prefix="/v1/networks/{network}", tags=["feeds"], default_response_class=Response)


def _answers(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {}}}}


@router.get("/gtfs-flex.zip", responses=_answers(ZIP))
def read_gtfs_flex(
    context: Service, caller: AnyCaller, network: NetworkId, request: Request
) -> Response:
    """The network as GTFS-Flex, for a year from today."""
    content = feeds.flex_feed(context, caller, network, str(request.base_url))
    return download(content, f"{network}-gtfs-flex.zip", ZIP)


@router.get("/gtfs-rt/trip-updates.pb", responses=_answers(PROTOBUF))
def read_trip_updates(context: Service, caller: AnyCaller, network: NetworkId) -> Response:
    """GTFS-Realtime: the runs that are under way or begin within an hour."""
    return Response(feeds.trip_updates(context, caller, network), media_type=PROTOBUF)


@router.get("/gtfs-rt/vehicle-positions.pb", responses=_answers(PROTOBUF))
def read_vehicle_positions(context: Service, caller: AnyCaller, network: NetworkId) -> Response:
    """GTFS-Realtime: where the vehicles at work last reported from."""
    return Response(feeds.vehicle_positions(context, caller, network), media_type=PROTOBUF)
