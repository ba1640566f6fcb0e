"""How a call from outside names a visit, and the service day that a vehicle is working."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

import sqlalchemy as sa

from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.domain.times import to_instant, to_seconds
from app.domain.visit_ids import VisitId
from app.services.core.context import Context
from app.store.day import plans
from app.store.day.plans import DayKey

VISIT_ID = r"^[0-9]{8}-[0-9]{1,19}-[0-9]{1,9}$"
LOOK_AHEAD = timedelta(hours=2)


def visit_id(day: date, known_as: VisitId) -> str:
    return f"{day.isoformat().replace('-', '')}-{known_as.id}"


def split_visit_id(text: str) -> tuple[date, str]:
    day, known_as = text.split("-", 1)
    return date.fromisoformat(day), known_as


def require_vehicle(network: Network, vehicle: str) -> None:
    if vehicle not in network.vehicles:
        raise NotFoundError(f"there is no vehicle {vehicle!r}")


class WorkingPeriod(NamedTuple):
    day: date
    yesterday: date
    until: datetime  # the clock alone does not change `day` before then


def working_day(
    context: Context, connection: sa.Connection, network_id: str, vehicle: str, at: datetime
) -> date:
    return working_period(context, connection, network_id, vehicle, at).day


def working_period(
    context: Context, connection: sa.Connection, network_id: str, vehicle: str, at: datetime
) -> WorkingPeriod:
    return working_periods(context, connection, network_id, [vehicle], at)[vehicle]


def working_periods(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    vehicles: Iterable[str],
    at: datetime,
) -> dict[str, WorkingPeriod]:
    """Find the service day that each vehicle is working, with the same queries for any number.

    A vehicle works on yesterday until its night shift and its overtime have ended, or until it
    reports one of today's visits.
    """
    network = context.catalogue.current(connection, network_id)
    zone, today = network.zone, at.astimezone(network.zone).date()
    yesterday = today - timedelta(1)
    conditions = plans.read_conditions(connection, DayKey(network_id, yesterday))
    duties = network.duties(yesterday)
    todays = cache(lambda: plans.read_conditions(connection, DayKey(network_id, today)))
    midnight = datetime.combine(today + timedelta(1), time(), zone).astimezone(UTC)

    def period(vehicle: str) -> WorkingPeriod:
        ends = [duty.end for duty in duties if duty.vehicle.id == vehicle]
        ends += [stint.end for stint in conditions.of_vehicle(vehicle).stints or ()]
        end = max(ends, default=0)
        if conditions.of_vehicle(vehicle).near:  # broken down with riders aboard
            return WorkingPeriod(yesterday, yesterday, midnight)
        if end > to_seconds(at, yesterday, zone) and not todays().of_vehicle(vehicle).steps:
            ended = to_instant(end, yesterday, zone).astimezone(UTC)
            return WorkingPeriod(yesterday, yesterday, min(ended, midnight))
        return WorkingPeriod(today, yesterday, midnight)

    return {vehicle: period(vehicle) for vehicle in vehicles}


def next_day_shown_from(
    context: Context, connection: sa.Connection, day: DayKey, vehicle: str
) -> datetime | None:
    """From when a driver sees the next service day too. None if the vehicle has that day off."""
    network = context.catalogue.current(connection, day.network_id)
    following = day.service_date + timedelta(1)
    starts = (duty.start for duty in network.duties(following) if duty.vehicle.id == vehicle)
    if (start := next(starts, None)) is None:
        return None
    return to_instant(start, following, network.zone).astimezone(UTC) - LOOK_AHEAD
