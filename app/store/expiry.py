"""Deletes rows that have been kept for long enough."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from app.store.auth.audit import entries
from app.store.background.jobs import jobs
from app.store.booking.links import links
from app.store.day.phones import phones
from app.store.day.reports import positions, reports
from app.store.db.tables import network_revisions, plans, replannings
from app.store.network.timetables import trip_reports

Expired = tuple[sa.Table, sa.ColumnElement[bool]]

_REVISION = network_revisions.c


def logs_before(moment: datetime) -> list[Expired]:
    """What no statement, figure or history is read from."""
    return [
        (replannings, replannings.c.service_date < moment.date()),
        (trip_reports, trip_reports.c.service_date < moment.date()),
        (positions, positions.c.at < moment),
        (phones, phones.c.heard_at < moment),
    ]


def records_before(moment: datetime) -> list[Expired]:
    names_an_author = sa.exists().where(
        _REVISION.network_id == entries.c.network_id,
        sa.cast(_REVISION.revision, sa.Text) == entries.c.details["revision"].astext,
    )
    return [
        (reports, reports.c.service_date < moment.date()),
        (entries, (entries.c.at < moment) & ~names_an_author),
        (jobs, jobs.c.finished_at < moment),
        (links, links.c.created_at < moment),
    ]


def delete_some(connection: sa.Connection, expired: Expired, limit: int) -> int:
    table, is_expired = expired
    some = sa.select(*table.primary_key).where(is_expired).limit(limit).correlate(None)
    statement = table.delete().where(sa.tuple_(*table.primary_key).in_(some))
    return connection.execute(statement).rowcount


def revision_times(connection: sa.Connection, network_id: str) -> Sequence[Any]:
    """Each stored `revision` with its `created_at`, oldest first."""
    query = sa.select(_REVISION.revision, _REVISION.created_at).filter_by(network_id=network_id)
    return connection.execute(query.order_by(_REVISION.revision)).all()


def delete_revisions(connection: sa.Connection, network_id: str, numbers: Collection[int]) -> None:
    """Delete those of them that no stored day runs on."""
    is_used = sa.exists().where(
        plans.c.network_id == network_id, plans.c.revision == _REVISION.revision
    )
    named = _REVISION.network_id == network_id, _REVISION.revision.in_(numbers)
    connection.execute(network_revisions.delete().where(*named, ~is_used))
