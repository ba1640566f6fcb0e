"""The parts of the network file that hold money: fares, companies and rates."""

# ruff: noqa: RUF012 (pydantic copies a default)

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.domain.fares import FareKind
from app.formats.network.schema_parts import Clock, Id, Name, Part, Period, Weekday

MAX_AMOUNT = 1_000_000
MAX_PASSENGER_TYPES = 20

Amount = Annotated[int, Field(ge=0, le=MAX_AMOUNT, strict=True)]
Currency = Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
KindOfDay = Literal[Weekday, "holiday"]


class PassengerTypeEntry(Part):
    id: Id
    name: Name = ""
    free: bool = Field(default=False, description="A pass: neither a fare nor a surcharge is due.")
    prices: Annotated[list[Amount], Field(max_length=50)] = []
    per_km: Amount = 0

    @model_validator(mode="after")
    def _is_free_or_priced(self) -> Self:
        if self.free and (self.prices or self.per_km):
            raise ValueError("a free pass has no prices")
        if not (self.free or self.prices):
            raise ValueError("give prices in minor units, as [250] for 2.50, or set free")
        return self


class ZoneEntry(Part):
    name: Name = ""
    stops: Annotated[list[Id], Field(max_length=20_000)]


class SurchargeEntry(Period):
    start: Clock = "00:00:00"
    end: Clock = "24:00:00"
    name: Name = ""
    amount: Amount
    days: Annotated[list[KindOfDay], Field(min_length=1, max_length=8)] | None = None


class FaresEntry(Part):
    kind: FareKind = FareKind.FLAT
    passenger_types: Annotated[
        list[PassengerTypeEntry], Field(min_length=1, max_length=MAX_PASSENGER_TYPES)
    ]
    stages_km: Annotated[list[Annotated[float, Field(gt=0, le=10_000)]], Field(max_length=49)] = []
    zones: Annotated[list[ZoneEntry], Field(max_length=500)] = []
    surcharges: Annotated[list[SurchargeEntry], Field(max_length=20)] = []


class RatesEntry(Part):
    per_run: Amount = 0
    per_loaded_km: Amount = 0
    per_empty_km: Amount = 0
    per_hour: Amount = 0
    per_shift_hour: Amount = 0


class CompanyEntry(Part):
    id: Id
    name: Name = ""
    rates: RatesEntry | None = None
