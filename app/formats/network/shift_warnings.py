"""Finds the shifts of a network file that break the rules on working time."""

import datetime
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, Field

from app.domain.times import parse_clock
from app.domain.working_time import WorkRule, breaches
from app.formats.network.network_schema import VehicleEntry, WorkEntry


class ShiftWarning(BaseModel):
    rule: WorkRule
    minutes: int = Field(description="Of the breaks, the longest stretch or the work.")
    limit_minutes: int
    shift: int = Field(description="Its index in its list.")
    start: str
    end: str
    vehicle: str | None = None
    date: datetime.date | None = Field(default=None, description="Null for a weekly shift.")


def of_shifts(shifts: Iterable[WorkEntry], **whose: Any) -> list[ShiftWarning]:
    return [
        ShiftWarning(
            rule=breach.rule,
            minutes=breach.seconds // 60,
            limit_minutes=breach.limit // 60,
            shift=index,
            start=shift.start,
            end=shift.end,
            **whose,
        )
        for index, shift in enumerate(shifts)
        for breach in breaches(
            parse_clock(shift.start),
            parse_clock(shift.end),
            [(parse_clock(pause.start), parse_clock(pause.end)) for pause in shift.breaks],
        )
    ]


def of_vehicles(vehicles: Iterable[VehicleEntry]) -> list[ShiftWarning]:
    warnings = []
    for vehicle in vehicles:
        warnings += of_shifts(vehicle.shifts, vehicle=vehicle.id)
        for day, shifts in vehicle.dates.items():
            warnings += of_shifts(shifts, vehicle=vehicle.id, date=day)
    return warnings
