"""Settles reports: a person confirms one that is held, or takes one back."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta

import sqlalchemy as sa

from app.domain.errors import ConflictError, NotFoundError
from app.domain.reports import PROGRESS, ReportKind, ReportStatus
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.services.day.recovery import apply_reports
from app.services.driver.report_views import (
    DRIVER_UNDO,
    NEEDS_DISPATCHER,
    ReportView,
    open_report_ids,
    report_views,
)
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.tables import Row

DOUBLE_TAP = timedelta(minutes=1)

# Returns the action for the audit trail, or None if the report is already as asked.
Settle = Callable[[sa.Connection, Day, Row, Sequence[Row]], str | None]


def confirm(
    context: Context, caller: Caller, network_id: str, vehicle: str, name: str, on: date | None
) -> ReportView:
    """Let a held report count."""

    def settle(connection: sa.Connection, day: Day, row: Row, rows: Sequence[Row]) -> str | None:
        if row.status == ReportStatus.STANDING:
            return None
        if row.status != ReportStatus.HELD or row.id not in open_report_ids(day, rows):
            raise ConflictError("the report is no longer held")
        caller.require(
            caller.role is Role.OPERATOR or row.kind not in NEEDS_DISPATCHER, "an operator"
        )
        reports.update(connection, [row.id], status=ReportStatus.STANDING.value, applied=False)
        held = [own.id for own in _repeats(row, rows) if own is not row]
        reports.update(connection, held, status=ReportStatus.DISMISSED.value)
        return "report.confirmed"

    return _settle(context, caller, network_id, {"vehicle_id": vehicle, "key": name}, on, settle)


def take_back(
    context: Context, caller: Caller, network_id: str, vehicle: str, name: str, on: date | None
) -> ReportView:
    """Dismiss a held report, or undo one that stands. Its repeats go with it."""

    def settle(connection: sa.Connection, _: Day, row: Row, rows: Sequence[Row]) -> str | None:
        ids = [own.id for own in _repeats(row, rows)]
        if row.status == ReportStatus.HELD:
            reports.update(connection, ids, status=ReportStatus.DISMISSED.value)
            return "report.dismissed"
        if row.status != ReportStatus.STANDING:
            return None
        if caller.role is Role.DRIVER and context.now() > row.received_at + DRIVER_UNDO:
            raise ConflictError("only the dispatcher can still take this report back")
        if row.retry_at is not None:  # the plan has never followed it
            reports.update(connection, [row.id], status=ReportStatus.DISMISSED.value)
            reports.mark_applied(connection, [row.id])
            return "report.dismissed"
        reports.update(connection, ids, status=ReportStatus.TAKEN_BACK.value, applied=False)
        return "report.taken_back"

    return _settle(context, caller, network_id, {"vehicle_id": vehicle, "key": name}, on, settle)


def _repeats(row: Row, rows: Sequence[Row]) -> list[Row]:
    """The report itself, and those with its status that say the same."""

    def says_the_same(other: Row) -> bool:
        if row.kind == ReportKind.NO_SHOW:
            return bool(other.riders == row.riders)
        if row.kind in PROGRESS and row.visit_id:
            same_riders = row.kind != ReportKind.BOARDED or other.riders == row.riders
            return bool(other.visit_id == row.visit_id and same_riders)
        same = (other.stop, other.seconds, other.riders) == (row.stop, row.seconds, row.riders)
        return bool(same and abs(other.at - row.at) <= DOUBLE_TAP)

    return [r for r in rows if (r.kind, r.status) == (row.kind, row.status) and says_the_same(r)]


def _settle(
    context: Context,
    caller: Caller,
    network_id: str,
    which: dict[str, str],
    on: date | None,
    settle: Settle,
) -> ReportView:
    with context.engine.connect() as connection:
        dated = {"service_date": on} if on else {}
        if (found := reports.find(connection, network_id=network_id, **which, **dated)) is None:
            raise NotFoundError(f"there is no report {which['key']!r}")
    key, vehicle = DayKey(network_id, found.service_date), found.vehicle_id
    # It waits for this process's recovery, which a stream of corrections would else starve.
    with context.recovery_turns.at(key), context.engine.begin() as connection:
        head = plans.head(connection, key, lock=True)
        day = read_day(context, connection, key, vehicle=vehicle)
        rows = reports.of_day(connection, key, vehicle_id=vehicle)
        row = next(row for row in rows if row.id == found.id)
        if head and (action := settle(connection, day, row, rows)):
            # A recovery that is under way has read the old status, and must start again.
            plans.update(connection, key, version=head.version + 1)
            plans.recover_by(connection, key, context.now())
            details = {"report": row.key, "type": row.kind}
            audit.record(context, connection, caller, network_id, action, vehicle, **details)
    apply_reports(context, key)
    with context.engine.connect() as connection:
        rows = reports.of_day(connection, key, vehicle_id=vehicle)
    return next(view for view in report_views(day, rows) if view.id == found.key)
