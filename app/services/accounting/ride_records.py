"""What is known of each ride as it was driven: the times that were reported, and its distance."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.network import Network
from app.domain.plan import Leg
from app.domain.reports import ReportKind, ReportStatus
from app.services.accounting.driven_days import trace_day
from app.simulation.movements import Movements
from app.store.day import plans, reports
from app.store.day.plans import DayKey


class RideRecord(NamedTuple):
    """The reported times of a ride, and its distance.

    A time is None unless a driver reported it. The plan's times are never put in its place.
    """

    at_origin: datetime | None = None
    departure: datetime | None = None
    arrival: datetime | None = None
    km: float | None = None


def read_ride_records(
    connection: sa.Connection, network: Network, key: DayKey, rides: Mapping[str, Ride]
) -> dict[str, RideRecord]:
    reported: dict[tuple[str, str, str], datetime] = {}
    for row in reports.of_day(connection, key, status=ReportStatus.STANDING.value):
        reported.setdefault(
            (row.vehicle_id, row.visit_id, row.kind), row.at.astimezone(network.zone)
        )
    schedules = plans.read_schedules(connection, key)
    plan = {vehicle: schedule.visits for vehicle, schedule in schedules.items()}
    movements = trace_day(network, plans.read_conditions(connection, key), key, plan, rides)
    visit_ids = {
        (vehicle, visit.stop, time): known_as.id
        for vehicle, schedule in schedules.items()
        for visit, known_as in zip(*schedule, strict=True)
        for time in (visit.arrive, visit.depart)
    }

    def time_of(kind: ReportKind, vehicle: str, stop: str, planned: int) -> datetime | None:
        return reported.get((vehicle, visit_ids[vehicle, stop, planned], kind))

    records = {}
    for rider, legs in movements.legs.items():
        first, last = legs[0], legs[-1]
        start = first.vehicle, first.origin, first.depart
        end = last.vehicle, last.destination, last.arrive
        gets_there = last.destination == rides[rider].booking.destination
        records[rider] = RideRecord(
            at_origin=time_of(ReportKind.ARRIVED, *start),
            departure=time_of(ReportKind.DEPARTED, *start),
            arrival=time_of(ReportKind.ARRIVED, *end) if gets_there else None,
            km=_ridden_km(movements, legs),
        )
    return records


def _ridden_km(movements: Movements, legs: Sequence[Leg]) -> float:
    """The distance of a ride, with the detours that were made for others."""
    km = sum(
        drive.km
        for leg in legs
        for tour in movements.tours[leg.vehicle]
        for drive in tour
        if leg.depart < drive.arrive <= leg.arrive
    )
    return round(km, 3)
