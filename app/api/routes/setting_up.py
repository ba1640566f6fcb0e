from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from app.api.dependencies import AnyOperator, NetworkId, Operator, Service
from app.formats.network import shift_warnings
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import Part, ShiftEntry
from app.formats.network.shift_warnings import ShiftWarning
from app.services.exchange.templates import Language
from app.services.network import networks, public_holidays
from app.services.network.public_holidays import PublicHoliday, Region

router = APIRouter(prefix="/v1", tags=["networks"])

Country = Annotated[str, Query(pattern=r"^[A-Z]{2}$", description="As in ISO 3166-1.")]


class DraftShifts(Part):
    shifts: Annotated[list[ShiftEntry], Field(max_length=400)]


class ShiftWarnings(BaseModel):
    warnings: list[ShiftWarning]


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
