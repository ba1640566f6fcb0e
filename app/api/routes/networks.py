from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from app.api.bodies import read_body
from app.api.dependencies import NetworkId, Operator, Service
from app.api.preconditions import BasedOn, etag
from app.domain.network import Network, Stop
from app.formats.file.text import MAX_FILE_BYTES, parse_json
from app.formats.network.network_file import Overrides, parse_network
from app.services.network import networks, revisions
from app.services.network.network_edits import Impact

router = APIRouter(prefix="/v1/networks", tags=["networks"])

_NETWORK_FILE = {
    "requestBody": {
        "required": True,
        "description": "A network file, in the product's format or the benchmark's.",
        "content": {"application/json": {"schema": {"type": "object"}}},
    }
}


class PassengerTypeView(BaseModel):
    id: str
    name: str
    free: bool


class NetworkSummary(BaseModel):
    id: str
    name: str
    timezone: str
    public_booking: bool
    notice_minutes: int
    horizon_days: int
    stops: int
    lines: int
    vehicles: int
    passenger_types: list[PassengerTypeView] = []
    has_booking_rules: bool = False  # that a dispatcher could override


class StoredNetwork(NetworkSummary, Impact):
    pass


class LineView(BaseModel):
    id: str
    name: str
    stops: list[str]
    circular: bool
    one_way: bool
    printed: bool = False  # it carries riders only on its printed trips


def _summary(network_id: str, network: Network) -> NetworkSummary:
    return NetworkSummary(
        id=network_id,
        name=network.name or network_id,
        timezone=network.zone.key,
        public_booking=network.rules.public_booking,
        notice_minutes=network.rules.notice_minutes,
        horizon_days=network.rules.horizon_days,
        has_booking_rules=bool(
            network.rules.notice_minutes
            or network.booking_deadlines
            or network.rules.parallel_service_minutes
        ),
        stops=len(network.stops),
        lines=len(network.lines),
        vehicles=len(network.vehicles),
        passenger_types=[
            PassengerTypeView(id=kind.id, name=kind.name, free=not kind.prices)
            for kind in (network.fares.passenger_types if network.fares else ())
        ],
    )


@router.get("")
def list_networks(context: Service) -> list[NetworkSummary]:
    return [_summary(*entry) for entry in networks.list_networks(context).items()]


@router.put("/{network}", openapi_extra=_NETWORK_FILE, responses={201: {"model": StoredNetwork}})
async def put_network(
    context: Service,
    caller: Operator,
    network: NetworkId,
    request: Request,
    response: Response,
    speed_kmh: float | None = None,
    km_per_unit: float | None = None,
    timezone: str | None = None,
    preview: bool = False,
    force: bool = False,
    shared_fleet: bool = False,
    based_on: BasedOn = None,
) -> StoredNetwork:
    """Load or replace a network. Without `force`, one that breaks a promise is refused."""
    body = await read_body(request, MAX_FILE_BYTES)

    def store() -> networks.Stored:
        overrides = Overrides(speed_kmh, km_per_unit, timezone, shared_fleet)
        document = parse_network(parse_json(body, "body"), overrides)
        return networks.put_network(
            context, network, document, caller, preview=preview, force=force, based_on=based_on
        )

    stored = await run_in_threadpool(store)
    response.status_code = 201 if stored.created else 200
    response.headers["ETag"] = etag(stored.revision)
    return StoredNetwork(**dict(_summary(network, stored.network)), **dict(stored.impact))


@router.get("/{network}")
def read_network_file(
    context: Service,
    _: Operator,
    network: NetworkId,
    response: Response = None,  # type: ignore[assignment]
) -> dict[str, Any]:
    """The network in the product's format. Send its ETag as If-Match with an edit."""
    revision, document = revisions.read_revision(context, network, None)
    if response:  # absent only when it is called as a plain function
        response.headers.update({"ETag": etag(revision), "Cache-Control": "no-store"})
    return document


@router.get("/{network}/stops")
def list_stops(context: Service, network: NetworkId) -> list[Stop]:
    return list(networks.read_network(context, network).stops.values())


@router.get("/{network}/lines")
def list_lines(context: Service, network: NetworkId) -> list[LineView]:
    lines = networks.read_network(context, network).lines.values()
    return [LineView.model_validate(vars(line) | {"printed": bool(line.trips)}) for line in lines]
