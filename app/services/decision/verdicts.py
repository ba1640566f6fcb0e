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
from app.planning.dispatcher import Replanning
from app.services.auth import audit
from app.services.auth.access import SYSTEM
from app.services.booking.alternatives import find_alternatives
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import Offer
from app.services.core.containment import watchdog
from app.services.core.context import Context
from app.services.day.days import StalePlanError, lock_unchanged
from app.services.day.trials import Trials
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.db.tables import Row


class Verdict(NamedTuple):
    outcome: Ride | Rejection
    replanning: Replanning = Replanning(Stage.RULES)
    seconds: float = 0
    alternatives: Sequence[Offer] = ()

    @property
    def reason(self) -> Rejection | None:
        return self.outcome if isinstance(self.outcome, Rejection) else None


def reach_verdict(trials: Trials, row: Row, wish: Wish, deadline: Deadline) -> Verdict:
    """An accepted ride stays in the working copy of its day."""
    started, zone = time.monotonic(), trials.day(wish.service_date).network.zone
    dispatcher = trials.dispatcher(wish.service_date)
    effort = Effort(trials.method, row.sequence, trials.context.settings.search_threads)
    with watchdog.expecting(trials.budget):
        decision = dispatcher.decide(wish.booking(row.id, zone), deadline, effort)
    outcome = decision.verdict
    others = [] if isinstance(outcome, Ride) else find_alternatives(trials, wish, outcome)
    return Verdict(outcome, decision.replanning, time.monotonic() - started, others)


def lock_days(connection: sa.Connection, trials: Trials, dates: Iterable[date]) -> None:
    for service_date in sorted(set(dates)):  # in one order everywhere, against deadlocks
        lock_unchanged(connection, trials.day(service_date))


def store_verdict(context: Context, connection: sa.Connection, row: Row, verdict: Verdict) -> None:
    alternatives = to_jsonable_python(verdict.alternatives)
    if not bookings.decide(connection, row.id, verdict.outcome, context.now(), alternatives):
        raise StalePlanError  # it was cancelled meanwhile


def publish_verdicts(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    decided: Iterable[tuple[Row, Verdict]],
) -> None:
    by_action = defaultdict(list)
    for row, verdict in decided:
        action = "booking.rejected" if verdict.reason else "booking.accepted"
        _record(context, connection, row, action, verdict.reason)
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
