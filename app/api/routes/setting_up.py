from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from app.api.dependencies import AnyOperator, NetworkId, Operator, Service
from app.api.downloads import CSV_ANSWER, download
from app.api.routes.imports import TABLE_BODY, Encoding, read_upload
from app.formats.network import shift_warnings
from app.formats.network.first_stops import FirstStops, read_first_stops
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import Part, RulesEntry, ShiftEntry, TravelEntry
from app.formats.network.shift_warnings import ShiftWarning
from app.formats.network.starting_rules import starting_rules
from app.formats.table.tables import MAX_TABLE_BYTES
from app.services.exchange.templates import Language, table_template
from app.services.network import networks, public_holidays
from app.services.network.public_holidays import PublicHoliday, Region

router = APIRouter(prefix="/v1", tags=["networks"])

Country = Annotated[str, Query(pattern=r"^[A-Z]{2}$", description="As in ISO 3166-1.")]


class DraftShifts(Part):
    shifts: Annotated[list[ShiftEntry], Field(max_length=400)]


class ShiftWarnings(BaseModel):
    warnings: list[ShiftWarning]


class NetworkDefaults(BaseModel):
    rules: RulesEntry = Field(description="What holds where a network file is silent.")
    travel: TravelEntry
    starting_rules: RulesEntry = Field(description="What a new network is given, as by an import.")


@router.get("/network-defaults")
def read_network_defaults(_: AnyOperator) -> NetworkDefaults:
    return NetworkDefaults(
        rules=RulesEntry(), travel=TravelEntry(), starting_rules=starting_rules()
    )


@router.post("/stop-table", openapi_extra=TABLE_BODY)
async def read_stop_table(
    _: AnyOperator, request: Request, encoding: Encoding = None
) -> FirstStops:
    """A table's stops and lines, to begin a network file with. Nothing is stored."""
    upload = await read_upload(request, "stops", MAX_TABLE_BYTES, encoding)
    return await run_in_threadpool(read_first_stops, *upload)


@router.get("/stop-table/template.csv", response_class=Response, responses=CSV_ANSWER)
def read_stop_template(_: AnyOperator, language: Language = "en") -> Response:
    """An empty table of stops to fill in."""
    return download(table_template("stops", language), "stops.csv", "text/csv")


@router.get("/public-holidays/regions")
def list_holiday_regions(_: AnyOperator, country: Country = "DE") -> list[Region]:
    return public_holidays.list_regions(country)


@router.get("/public-holidays")
def list_public_holidays(
    context: Service,
    _: AnyOperator,
    country: Country = "DE",
    region: Annotated[str | None, Query(max_length=50)] = None,
    years: Annotated[int, Query(ge=0, le=20, description="Whole years after this one.")] = 5,
    language: Language = "en",
) -> list[PublicHoliday]:
    """The holidays from today on. Their dates go into a network's `holidays`."""
    today = context.now().date()
    return public_holidays.list_public_holidays(country, region, today, years, language)


@router.post("/working-time")
def check_working_time(_: AnyOperator, body: DraftShifts) -> ShiftWarnings:
    """Where these shifts would break the German rules on working time. Nothing is stored."""
    return ShiftWarnings(warnings=shift_warnings.of_shifts(body.shifts))


@router.get("/networks/{network}/working-time")
def list_shift_warnings(context: Service, _: Operator, network: NetworkId) -> ShiftWarnings:
    """The same for the network's stored shifts."""
    document = parse_network(networks.read_document(context, network))
    return ShiftWarnings(warnings=shift_warnings.of_vehicles(document.vehicles))
