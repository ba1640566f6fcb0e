"""Reaching the verdict on one wish, and storing it."""

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.domain.booking import Rejection, Ride
from app.planning.budget import Deadline, Effort, Stage
from app.planning.day_planner import Replanning
from app.services.auth import audit
from app.services.auth.caller import SYSTEM
from app.services.booking.alternatives import find_alternatives
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import Offer
from app.services.core.context import Context
from app.services.core.isolation import watchdog
from app.services.day.days import StalePlanError, lock_unchanged
from app.services.day.working_copy import WorkingCopy
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.db.tables import Row


class Outcome(NamedTuple):
    result: Ride | Rejection
    replanning: Replanning = Replanning(Stage.RULES)
    seconds: float = 0
    alternatives: Sequence[Offer] = ()

    @property
    def reason(self) -> Rejection | None:
        return self.result if isinstance(self.result, Rejection) else None


def reach_outcome(working_copy: WorkingCopy, row: Row, wish: Wish, deadline: Deadline) -> Outcome:
    """Accept or reject a booking, and find alternatives for a rejected one.

    An accepted ride stays in the working copy of its day.
    """
    started, zone = time.monotonic(), working_copy.day(wish.service_date).network.zone
    planner = working_copy.planner(wish.service_date)
    effort = Effort(working_copy.method, row.sequence, working_copy.context.settings.search_threads)
    with watchdog.expecting(working_copy.budget):
        decision = planner.decide(wish.booking(row.id, zone), deadline, effort)
    result = decision.result
    others = [] if isinstance(result, Ride) else find_alternatives(working_copy, wish, result)
    return Outcome(result, decision.replanning, time.monotonic() - started, others)


def lock_days(connection: sa.Connection, working_copy: WorkingCopy, dates: Iterable[date]) -> None:
    for service_date in sorted(set(dates)):  # in one order everywhere, against deadlocks
        lock_unchanged(connection, working_copy.day(service_date))


def store_outcome(context: Context, connection: sa.Connection, row: Row, outcome: Outcome) -> None:
    alternatives = to_jsonable_python(outcome.alternatives)
    if not bookings.decide(connection, row.id, outcome.result, context.now(), alternatives):
        raise StalePlanError  # it was cancelled meanwhile


def publish_outcomes(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    decided: Iterable[tuple[Row, Outcome]],
) -> None:
    by_action = defaultdict(list)
    for row, outcome in decided:
        action = "booking.rejected" if outcome.reason else "booking.accepted"
        _record(context, connection, row, action, outcome.reason)
        by_action[action].append(row.id)
    for action, ids in by_action.items():
        announce(context, connection, network_id, ids, action)


def publish(
    context: Context, connection: sa.Connection, row: Row, action: str, reason: str | None
) -> None:
    _record(context, connection, row, action, reason)
    announce(context, connection, row.network_id, [row.id], action)


def _record(
    context: Context, connection: sa.Connection, row: Row, action: str, reason: str | None
) -> None:
    details = {"reason": reason} if reason else {}
    audit.record(context, connection, SYSTEM, row.network_id, action, row.id, **details)
