"""Finds the service day that a report is about, when it names no visit and no booking."""

from datetime import date, datetime, timedelta

import sqlalchemy as sa

from app.domain.reports import PROGRESS, ReportKind
from app.domain.standing import steps_done
from app.domain.times import to_seconds
from app.planning.recovery.rescue import rides_to_rescue
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.services.day.spare_hours import has_broken_down
from app.services.driver.visit_lookup import next_day_shown_from
from app.store.day import plans
from app.store.day.plans import DayKey


def day_meant(
    context: Context,
    connection: sa.Connection,
    worked: DayKey,
    vehicle: str,
    kind: ReportKind,
    stop: str | None,
    at: datetime,
) -> date:
    """Choose between the day that the vehicle is working and the next, if its driver sees both.

    A tap means the visit that is nearest in time, and a delay the first visit that is left.
    """
    if kind is ReportKind.REPAIRED:
        return _day_repaired(context, connection, worked, vehicle, at)
    if kind not in (*PROGRESS, ReportKind.DELAY):
        return worked.service_date
    shown_from = next_day_shown_from(context, connection, worked, vehicle)
    if shown_from is None or at < shown_from:
        return worked.service_date
    following = worked._replace(service_date=worked.service_date + timedelta(1))
    first, second = (
        read_day(context, connection, key, vehicle=vehicle) for key in (worked, following)
    )
    if kind is ReportKind.DELAY:
        is_next = not _has_visits_left(first, vehicle, at) and bool(second.plan.get(vehicle))
    else:
        is_next = _distance(second, vehicle, stop, at) < _distance(first, vehicle, stop, at)
    return (following if is_next else worked).service_date


def _day_repaired(
    context: Context, connection: sa.Connection, worked: DayKey, vehicle: str, at: datetime
) -> date:
    """Find the day that a repair is about.

    A repair counts for the day of the breakdown while its riders still wait for a bus.
    """
    before = worked._replace(service_date=worked.service_date - timedelta(1))
    conditions = plans.read_conditions(connection, before)
    if not conditions.of_vehicle(vehicle).broken_down or has_broken_down(
        connection, worked, vehicle
    ):
        return worked.service_date
    day = read_day(context, connection, before)
    now = to_seconds(at, before.service_date, day.network.zone)
    is_needed = rides_to_rescue(day.situation(), now)
    return (before if is_needed else worked).service_date


def _has_visits_left(day: Day, vehicle: str, at: datetime) -> bool:
    visits, time = day.plan.get(vehicle, ()), to_seconds(at, day.key.service_date, day.network.zone)
    return steps_done(visits, day.conditions.of_vehicle(vehicle), time) < 2 * len(visits) - 1


def _distance(day: Day, vehicle: str, stop: str | None, at: datetime) -> float:
    """The seconds between a moment and the nearest visit at the stop."""
    time = to_seconds(at, day.key.service_date, day.network.zone)
    gaps = (
        max(0, visit.arrive - time, time - visit.depart)
        for visit in day.plan.get(vehicle, ())
        if stop in (None, visit.stop)
    )
    return min(gaps, default=float("inf"))
