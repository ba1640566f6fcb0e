"""Reading a driver's schedule, the day's plan, and how it came about."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from app.domain.errors import NotFoundError
from app.domain.times import to_seconds
from app.formats.plan_file import plan_document
from app.services.auth.access import digest
from app.services.auth.caller import ADMINISTRATOR, Caller, Role
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.driver.schedule_views import ScheduleView, schedule_view, set_offs_of
from app.services.driver.visit_lookup import (
    next_day_shown_from,
    require_vehicle,
    working_period,
)
from app.store.day import phones, plans, replannings, reports
from app.store.day.plans import DayKey
from app.store.day.schedule_reads import Subject, read_whole
from app.store.db.database import snapshot
from app.store.db.tables import Row

FOREVER = datetime.max.replace(tzinfo=UTC)
NOTE_POLL_EVERY = timedelta(seconds=30)  # the polls in between write nothing


class ScheduleTag(NamedTuple):
    """A schedule has this tag from `since` to before `until`, while its stamp is the same."""

    tag: str
    subject: Subject
    stamp: str
    since: datetime
    until: datetime


def read_schedule(
    context: Context, caller: Caller, network_id: str, vehicle: str, on: date | None
) -> tuple[ScheduleTag, str]:
    """Read a vehicle's schedule as JSON, by default for the day that it is working.

    That default also shows the next service day, from shortly before its first shift.
    """
    now, token = context.now().astimezone(UTC), None if caller == ADMINISTRATOR else caller.id
    with snapshot(context.engine) as connection, connection.begin():
        worked, yesterday, until = (
            (on, on, FOREVER)
            if on
            else working_period(context, connection, network_id, vehicle, now)
        )
        subject = Subject(network_id, vehicle, worked, yesterday, token)
        view, stored, next_step = _read_day(context, connection, subject, now)
        key = DayKey(network_id, worked)
        joins = None if on else next_day_shown_from(context, connection, key, vehicle)
        if joins and joins <= now:
            following = subject._replace(day=worked + timedelta(1))
            view = _joined(view, _read_day(context, connection, following, now)[0])
    # The stamp covers one day, so a joined schedule is read anew each time.
    until, document = min(until, next_step, joins or FOREVER), view.model_dump_json()
    if caller.role is Role.DRIVER:
        _note_seen(context, DayKey(network_id, worked), vehicle, stored.version)
        until = min(until, now + NOTE_POLL_EVERY)
    return ScheduleTag(digest(document).hex()[:32], subject, stored.stamp, now, until), document


def _read_day(
    context: Context, connection: sa.Connection, subject: Subject, now: datetime
) -> tuple[ScheduleView, Row, datetime]:
    """One day's schedule, its stored row, and until when the clock leaves it as it is."""
    key, vehicle, on = DayKey(subject.network, subject.day), subject.vehicle, subject.day
    if (stored := read_whole(connection, subject)) is None:
        raise NotFoundError(f"there is no network {key.network_id!r}")
    network = context.catalogue.at(connection, key.network_id, stored.revision)
    require_vehicle(network, vehicle)
    rows = reports.of_day(connection, key, vehicle_id=vehicle) if stored.reports else ()
    conditions, (visits, visit_ids) = plans.conditions_of(stored), plans.to_schedule(stored)
    duties = conditions.duties(network, network.duties(on))
    day = Day(key, 0, network, duties, {vehicle: visits}, {}, conditions, {vehicle: visit_ids})
    seconds = to_seconds(now, on, network.zone)
    view = schedule_view(day, vehicle, seconds, rows, stored.parties)
    return view, stored, _next_step(day, vehicle, seconds)


def _joined(first: ScheduleView, second: ScheduleView) -> ScheduleView:
    ahead = first if first.next_visit else second
    both = {
        "shifts": [*first.shifts, *(own for own in second.shifts if own.start < own.end)],
        "visits": [*first.visits, *second.visits],
        "bookings": first.bookings | second.bookings,
        "events": [*first.events, *second.events],
    }
    return first.model_copy(
        update=both | {"next_visit": ahead.next_visit, "delay_seconds": ahead.delay_seconds}
    )


def _note_seen(context: Context, key: DayKey, vehicle: str, version: int) -> None:
    now = context.now()
    seen = {"seen_at": now, "seen_date": key.service_date, "seen_version": version}
    with context.engine.begin() as connection:
        woken = phones.note(connection, key.network_id, vehicle, now, **seen)
    for day in woken:
        context.send_for_day("apply_reports", day)


def _next_step(day: Day, vehicle: str, now: int) -> datetime:
    """When the clock alone may next change the state of a visit."""
    steps = [time for visit in day.plan[vehicle] for time in (visit.arrive, visit.depart)]
    steps += [time + 1 for time in set_offs_of(day, vehicle)]  # under way only after that second
    step = min((step for step in steps if step > now), default=None)
    return FOREVER if step is None else day.instant(step).astimezone(UTC)


def read_plan(context: Context, day: DayKey) -> dict[str, Any]:
    with snapshot(context.engine) as connection:
        network = context.catalogue.on_day(connection, day)
        return plan_document(network, plans.read_plan(connection, day))


def list_replannings(context: Context, day: DayKey, cursor: int, limit: int) -> Sequence[Row]:
    with context.engine.connect() as connection:
        current_revision(connection, day.network_id)
        return replannings.page(connection, day, cursor, limit)
