"""The results of fleet planning, as `--json` prints them and jobs store them."""

import datetime

from pydantic import BaseModel, ConfigDict, Field

from app.domain.errors import InvalidInputError
from app.fleet.problem import Goal


class TripView(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)

    id: str
    line: str
    origin: str = Field(validation_alias="from", serialization_alias="from")
    destination: str = Field(validation_alias="to", serialization_alias="to")
    depart: str
    arrive: str
    shift_seconds: int = Field(description="Of the departure.")


class BlockView(BaseModel):
    id: str
    empty_km: float
    trips: list[TripView]


class Point(BaseModel):
    vehicles: int
    cost: float
    empty_km: float
    passenger_minutes: float
    passenger_change_percent: float
    cost_change_percent: float
    moved_trips: int
    source: str
    chosen: bool


class Scheduled(BaseModel):
    vehicles: int
    km: float = Field(description="In service and empty.")
    date: datetime.date | None


class BlocksReport(BaseModel):
    vehicles: int
    blocks: list[BlockView]
    trips: int
    date: datetime.date | None
    objective: Goal
    service_km: float | None = Field(description="Null for LinTim.")
    empty_km: float
    cost: float
    passenger_minutes: float
    given: Point
    trade_off: list[Point]
    trade_off_proven: bool
    timetable: dict[str, int] | None = Field(description="LinTim: the time of each event.")
    notes: list[str]

    def scheduled(self) -> Scheduled:
        if self.service_km is None:
            raise InvalidInputError("scheduled service", "must be a GTFS feed, not LinTim data")
        km = round(self.service_km + self.empty_km, 3)
        return Scheduled(vehicles=self.vehicles, km=km, date=self.date)


class SizeView(BaseModel):
    vehicles: int
    split: dict[str, int]
    accepted: int
    accepted_percent: float
    km: float = Field(description="Per day.")


class SizesReport(BaseModel):
    bookings: int
    days: int
    target_percent: float
    complete: bool = Field(description="False if the time limit cut the search short.")
    sizes: list[SizeView]
    smallest: SizeView | None
    present: SizeView
    scheduled: Scheduled | None
    shared_sizes: list[SizeView] = Field(default=[], description="Every vehicle serves all lines.")
    smallest_shared: SizeView | None = None
