"""Reads as much of a day's reports as its recovery needs."""

from collections.abc import Sequence
from typing import NamedTuple

from app.domain.plan import vehicles_carrying
from app.domain.reports import TELLING, ReportStatus
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.store.day import plans, reports, routine_reports
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.db.tables import Row


class News(NamedTuple):
    day: Day
    rows: Sequence[Row]
    vehicles: set[str] | None  # those that it is about. With None, `rows` are all of the day's


def load_news(context: Context, key: DayKey) -> News:
    """Read a day. If all its news is taps and delays, read only the reports that bear on them."""
    with snapshot(context.engine) as connection:
        day, head = read_day(context, connection, key), plans.head(connection, key)
        fresh = reports.of_day(connection, key, applied=False)
        is_all_due = head and head.full_review_at and head.full_review_at <= context.now()
        if is_all_due or not all(map(_is_routine, fresh)):
            return News(day, reports.of_day(connection, key), None)
        vehicles = _vehicles_with_news(day, fresh)
        riders = {id_ for own in vehicles for visit in day.plan.get(own, ()) for id_ in visit.board}
        return News(day, routine_reports.bearing_on(connection, key, vehicles, riders), vehicles)


def _is_routine(row: Row) -> bool:
    return row.kind in TELLING and row.status == ReportStatus.STANDING and row.retry_at is None


def _vehicles_with_news(day: Day, fresh: Sequence[Row]) -> set[str]:
    """Those that have reported, that were to carry a rider now seen, or that are out of touch."""
    seen = {rider for row in fresh for rider in row.riders}
    states = day.conditions.vehicles.items()
    return {
        *(row.vehicle_id for row in fresh),
        *vehicles_carrying(day.plan, seen),
        *(vehicle for vehicle, state in states if state.silent or state.near),
    }
