"""The first hours of the next service day, as far as rides in trouble can borrow them."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.handover import MAX_STRETCH, MAX_WAY_HOME, leaving_time
from app.domain.network import Network
from app.domain.plan import duties_by_vehicle
from app.domain.reports import ReportKind, ReportStatus
from app.domain.working_hours import day_length
from app.planning.recovery.draft import Situation, Span
from app.planning.recovery.rescue import RUNGS
from app.planning.search.arrays import NEVER
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.store.day import reports
from app.store.day.plans import DayKey
from app.store.db.database import snapshot


@lru_cache(maxsize=256)
def next_day_begins(network: Network, on: date) -> int:
    """When the first shift of the day after begins, in the seconds of this one."""
    starts = (duty.start for duty in network.duties(on + timedelta(1)))
    return min(starts, default=NEVER) + day_length(on, network.zone)


def may_run_into_next_day(network: Network, on: date, rides: Iterable[Ride]) -> bool:
    """Whether one of the rides, at its latest and with the way home, ends in the next day."""
    latest = max((ride.promise.latest_arrival for ride in rides), default=-NEVER)
    return latest + RUNGS[-1] + MAX_WAY_HOME > next_day_begins(network, on)


def find_spare_hours(context: Context, key: DayKey, day: Situation) -> dict[str, Span]:
    """The spare hours of the stored next day. It is read only if a troubled ride is near it."""
    troubled = (id_ for id_, own in day.conditions.rides.items() if own.shortfall or own.limits)
    if not may_run_into_next_day(
        day.network, key.service_date, map(day.rides.__getitem__, troubled)
    ):
        return {}
    with snapshot(context.engine) as connection:
        following = key._replace(service_date=key.service_date + timedelta(1))
        return spare_hours(connection, day, read_day(context, connection, following))


def spare_hours(connection: sa.Connection, day: Situation, following: Day) -> dict[str, Span]:
    """For each vehicle, the time from the start of its next day until that day first needs it."""
    network, on = following.network, following.key.service_date
    length, spare = day_length(on - timedelta(1), network.zone), {}
    worked = duties_by_vehicle(following.duties)
    for vehicle, (shift, *_) in duties_by_vehicle(network.duties(on)).items():
        state, later = day.conditions.of_vehicle(vehicle), following.conditions.of_vehicle(vehicle)
        is_out = state.broken_down or state.is_unheard or later.is_unheard
        if is_out or vehicle not in day.network.vehicles:
            continue
        start, end = max(shift.start, later.free_from or shift.start), shift.end
        # A breakdown that it only inherited ends with this recovery.
        if not later.inherited_breakdown or has_broken_down(connection, following.key, vehicle):
            if later.broken_down or vehicle not in worked:
                continue
            end = worked[vehicle][0].end
            start = max(start, later.stints[0].shift_start) if later.stints else start
        leaves = leaving_time(network, vehicle, following.plan.get(vehicle, ()))
        end = min(end, shift.start + MAX_STRETCH, end if leaves is None else leaves)
        if start < end:
            spare[vehicle] = length + start, length + end
    return spare


def has_broken_down(connection: sa.Connection, key: DayKey, vehicle: str) -> bool:
    """Whether a breakdown was reported on that day itself."""
    standing = {"kind": ReportKind.BREAKDOWN.value, "status": ReportStatus.STANDING.value}
    return bool(reports.of_day(connection, key, vehicle_id=vehicle, **standing))
