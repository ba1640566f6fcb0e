"""Deletes old logs and records. Bookings, plans and statements stay for good."""

from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from app.domain.times import to_instant
from app.services.core.context import Context
from app.store import expiry
from app.store.db import installation
from app.store.network import networks

BATCH = 20_000  # rows of one table in one run, so that a backlog holds up no other task
KEPT_REVISIONS = 100


def delete_expired(context: Context) -> None:
    with context.engine.begin() as connection:
        since = installation.start_retention(connection, context.now())
    expired = []
    if before := _cutoff(context, "log_days", since):
        expired += expiry.logs_before(before)
        _delete_passing_revisions(context, before)
    if before := _cutoff(context, "record_days", since):
        expired += expiry.records_before(before)
    for rows in expired:
        with context.engine.begin() as connection:
            expiry.delete_some(connection, rows, BATCH)


def _cutoff(context: Context, setting: str, since: datetime) -> datetime | None:
    """A period that nobody chose runs from the upgrade or restore, so that it surprises no one."""
    days: int = getattr(context.settings, setting)
    before = context.now() - timedelta(days)
    is_chosen = setting in context.settings.model_fields_set
    return before if days and (is_chosen or since <= before) else None


def _delete_passing_revisions(context: Context, before: datetime) -> None:
    """A day without a plan is read with the revision that was in force at its end. Those stay."""
    with context.engine.begin() as connection:
        for network_id in networks.current_revisions(connection):
            older = expiry.revision_times(connection, network_id)[:-KEPT_REVISIONS]
            if not older:
                continue
            zone = context.catalogue.current(connection, network_id).zone
            passing = [
                own.revision
                for own, following in pairwise(older)
                if following.created_at < before
                and not _spans_end_of_day(own.created_at, following.created_at, zone)
            ]
            expiry.delete_revisions(connection, network_id, passing[:BATCH])


def _spans_end_of_day(start: datetime, end: datetime, zone: ZoneInfo) -> bool:
    first = start.astimezone(zone).date()
    return any(start < to_instant(0, first + timedelta(n), zone) <= end for n in range(3))
