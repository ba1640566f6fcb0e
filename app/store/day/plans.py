"""Queries on a network-day: its version, its lease and its schedules."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID

import sqlalchemy as sa
from pydantic import TypeAdapter
from sqlalchemy.dialects.postgresql import insert

from app.domain.conditions import UNDISTURBED, Conditions
from app.domain.plan import Plan, Visit, Visits
from app.domain.visit_ids import VisitId
from app.store.db.tables import Row, among, plans, schedules, stamp

_CONDITIONS = TypeAdapter(Conditions)
# For a transaction that may be lost in a crash. As a column, it costs no statement of its own.
_UNFLUSHED = sa.func.set_config("synchronous_commit", "off", True).label("unflushed")


class DayKey(NamedTuple):
    network_id: str
    service_date: date


class Schedule(NamedTuple):
    visits: Visits
    visit_ids: list[VisitId]


def on_day(table: sa.Table, day: DayKey) -> sa.ColumnElement[bool]:
    return (table.c.network_id == day.network_id) & (table.c.service_date == day.service_date)


def on_any_day(table: sa.Table) -> sa.ColumnElement[bool]:
    """For a statement that is built once, and run with the fields of a DayKey."""
    return sa.and_(*(table.c[name] == sa.bindparam(name) for name in DayKey._fields))


IS_LEASED = sa.func.coalesce(plans.c.lease_until > sa.func.clock_timestamp(), False)
_HEAD = sa.select(plans, IS_LEASED.label("leased")).where(on_any_day(plans))
_LOCK_HEAD = _HEAD.with_for_update(key_share=True)
# The lock waits for an edit of the network, so that no day starts on a stale revision.
_ENSURE = sa.text("""
    INSERT INTO plans (network_id, service_date, revision)
    SELECT id, :service_date, revision FROM networks WHERE id = :network_id AND NOT EXISTS (
        SELECT FROM plans WHERE network_id = :network_id AND service_date = :service_date
    ) FOR SHARE
    ON CONFLICT DO NOTHING
""")
_VISITS = sa.select(schedules.c.vehicle_id, schedules.c.visits).where(on_any_day(schedules))
_CARRYING = _VISITS.where(schedules.c.riders.overlap(sa.bindparam("riders")))
_INSERT_SCHEDULE = insert(schedules)
_PUT_SCHEDULE = _INSERT_SCHEDULE.on_conflict_do_update(
    schedules.primary_key,
    set_={c.name: _INSERT_SCHEDULE.excluded[c.name] for c in schedules.c if not c.primary_key},
)


def ensure(connection: sa.Connection, day: DayKey) -> None:
    connection.execute(_ENSURE, day._asdict())


def head(connection: sa.Connection, day: DayKey, *, lock: bool = False) -> Row | None:
    """The day's row. `leased` says whether a worker is deciding its bookings."""
    return connection.execute(_LOCK_HEAD if lock else _HEAD, day._asdict()).first()


def heads_from(
    connection: sa.Connection, network_id: str, first: date, *, lock: bool = False
) -> dict[DayKey, Row]:
    query = sa.select(plans).filter_by(network_id=network_id)
    query = query.where(plans.c.service_date >= first).order_by(plans.c.service_date)
    rows = connection.execute(query.with_for_update(key_share=True) if lock else query)
    return {DayKey(network_id, row.service_date): row for row in rows}


def set_revision(
    connection: sa.Connection, network_id: str, dates: Collection[date], revision: int
) -> None:
    statement = plans.update().filter_by(network_id=network_id)
    connection.execute(statement.where(plans.c.service_date.in_(dates)).values(revision=revision))


def disturbed_from(connection: sa.Connection, network_id: str, first: date) -> list[DayKey]:
    """The days on which some ride departs from its promise."""
    query = sa.select(plans.c.service_date).filter_by(network_id=network_id)
    query = query.where(plans.c.service_date >= first, plans.c.conditions.has_key("rides"))
    return [DayKey(network_id, day) for day in connection.scalars(query)]


def update(connection: sa.Connection, day: DayKey, **values: Any) -> None:
    connection.execute(plans.update().where(on_day(plans, day)).values(values))


def read_conditions(connection: sa.Connection, day: DayKey) -> Conditions:
    return conditions_of(head(connection, day))


def conditions_of(day_row: Row | None) -> Conditions:
    """Read the conditions in a day's row. They lack the closures, which belong to the network."""
    stored = day_row and day_row.conditions
    return _CONDITIONS.validate_python(stored) if stored else UNDISTURBED


def write_conditions(connection: sa.Connection, day: DayKey, conditions: Conditions) -> None:
    own = replace(conditions, closures=())
    update(
        connection, day, conditions=_CONDITIONS.dump_python(own, mode="json", exclude_defaults=True)
    )


def recover_by(
    connection: sa.Connection, day: DayKey, moment: datetime, *, full: bool = True
) -> None:
    """Make a recovery due. It need not be `full` for a report, or for one that is overdue."""
    columns = [plans.c.review_at, plans.c.full_review_at] if full else [plans.c.review_at]
    update(connection, day, **{column.name: sa.func.least(column, moment) for column in columns})


def keep_full_recovery_due(connection: sa.Connection, day: DayKey, by: datetime | None) -> None:
    """After a recovery that was not full: one that was asked for is still due, at latest `by`."""
    moment = sa.func.least(plans.c.full_review_at, by) if by else plans.c.full_review_at
    update(
        connection, day, full_review_at=moment, review_at=sa.func.least(plans.c.review_at, moment)
    )


def days_to_recover(connection: sa.Connection, now: datetime) -> list[DayKey]:
    query = sa.select(plans.c.network_id, plans.c.service_date).where(plans.c.review_at <= now)
    return [DayKey(*row) for row in connection.execute(query)]


def take_lease(connection: sa.Connection, day: DayKey, holder: UUID, seconds: float) -> int | None:
    """Take or renew the lease. Returns the plan's version, or None if another worker has it.

    The lease only saves doubled work. It is the version that keeps the plan safe.
    """
    now = sa.func.clock_timestamp()
    free = plans.c.lease_until.is_(None) | (plans.c.lease_until < now)
    statement = plans.update().where(on_day(plans, day), free | (plans.c.lease_holder == holder))
    values = {"lease_holder": holder, "lease_until": now + timedelta(seconds=seconds)}
    taken = statement.values(values).returning(plans.c.version, _UNFLUSHED)
    return connection.execute(taken).scalar()


def seize_lease(connection: sa.Connection, day: DayKey, holder: UUID, seconds: float) -> None:
    """Take the lease from whoever has it. A deciding worker stops after its present booking."""
    until = sa.func.clock_timestamp() + timedelta(seconds=seconds)
    update(connection, day, lease_holder=holder, lease_until=until)


def release_lease(connection: sa.Connection, day: DayKey, holder: UUID) -> None:
    statement = plans.update().where(on_day(plans, day), plans.c.lease_holder == holder)
    released = statement.values(lease_holder=None, lease_until=None)
    connection.execute(released.returning(_UNFLUSHED))


def count_attempt(connection: sa.Connection, day: DayKey, subject: str) -> int:
    """Returns the number of this attempt at deciding `subject`, from 1."""
    number = sa.case((plans.c.attempted == subject, plans.c.attempts + 1), else_=1)
    statement = plans.update().where(on_day(plans, day)).values(attempted=subject, attempts=number)
    return int(connection.execute(statement.returning(plans.c.attempts)).scalar_one())


def discount_attempt(connection: sa.Connection, day: DayKey, subject: str) -> None:
    statement = plans.update().where(on_day(plans, day), plans.c.attempted == subject)
    discounted = statement.values(attempts=plans.c.attempts - 1)
    connection.execute(discounted.returning(_UNFLUSHED))


def claim_improvement(connection: sa.Connection, day: DayKey) -> bool:
    """Claim the day's present version for an improvement.

    Each version is tried once, so a plan that crashes the search does not go on doing so.
    """
    untried = plans.c.improved_version != plans.c.version
    statement = plans.update().where(on_day(plans, day), untried)
    claimed = statement.values(improved_version=plans.c.version).returning(_UNFLUSHED)
    return connection.execute(claimed).first() is not None


def _visits(stored: Sequence[Sequence[Any]]) -> Visits:
    return tuple(
        Visit(stop, arrive, depart, tuple(board), tuple(alight), *line)
        for stop, arrive, depart, board, alight, *line in stored
    )


def read_plan(
    connection: sa.Connection,
    day: DayKey,
    *,
    carrying: Sequence[str] | None = None,
) -> dict[str, Visits]:
    """Read the visits of all vehicles, or of those that carry one of some bookings."""
    rows = connection.execute(
        _VISITS if carrying is None else _CARRYING, {**day._asdict(), "riders": carrying}
    )
    return {name: _visits(stored) for name, stored in rows}


def read_schedules(
    connection: sa.Connection, day: DayKey, vehicles: Collection[str] | None = None
) -> dict[str, Schedule]:
    own = schedules.c
    query = sa.select(own.vehicle_id, own.visits, own.marks).where(on_day(schedules, day))
    if vehicles is not None:
        query = query.where(among(own.vehicle_id, vehicles))
    return {row.vehicle_id: to_schedule(row) for row in connection.execute(query)}


def to_schedule(row: Any) -> Schedule:
    return Schedule(_visits(row.visits), [VisitId(*known_as) for known_as in row.marks])


def schedule_stamps(connection: sa.Connection, day: DayKey) -> dict[str, str]:
    query = sa.select(schedules.c.vehicle_id, stamp(schedules)).where(on_day(schedules, day))
    return dict(connection.execute(query).all())


def touch_schedules(
    connection: sa.Connection, day: DayKey, version: int, carrying: Collection[str]
) -> None:
    """Mark the schedules of some rides as changed, even if their visits are not."""
    carries = schedules.c.riders.overlap(list(carrying))
    connection.execute(
        schedules.update().where(on_day(schedules, day), carries).values(version=version)
    )


def write_schedules(
    connection: sa.Connection,
    day: DayKey,
    version: int,
    changed: Plan,
    visit_ids: Mapping[str, Sequence[VisitId]],
) -> None:
    if not changed:
        return
    rows = [
        {
            **day._asdict(),
            "vehicle_id": vehicle,
            "version": version,
            "visits": [visit if visit.line else visit[:-1] for visit in visits],
            "marks": visit_ids[vehicle],
            "riders": [rider for visit in visits for rider in visit.board],
        }
        for vehicle, visits in changed.items()
    ]
    connection.execute(_PUT_SCHEDULE, rows)
