"""Turns the outbox of changed bookings into notices.

It compares each ride as it is now with what its passenger was last told. So any number of changes
make one message, and a change that is undone in time makes none.
"""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from app.domain.booking import Status
from app.services.booking_view.booking_views import views
from app.services.core.context import Context
from app.services.message.content import Kind, RideFacts
from app.services.message.news import MAY_FLICKER, news_of, next_check
from app.services.message.posting import addresses_of, new_content, post_about_rides
from app.store.booking import booked_journeys, bookings, orders
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row
from app.store.message import notices, watches

BATCH = 200
GATHER = timedelta(seconds=3)  # the rides of an order are decided and cancelled one by one
MAX_WAIT_FOR_ORDER = timedelta(minutes=10)
UNSEEN_DECISION = timedelta(seconds=30)  # after this, whoever booked may no longer be looking
RETRY = timedelta(minutes=5)

log = logging.getLogger(__name__)


class _News(NamedTuple):
    kind: Kind
    row: Row
    contact: Row
    facts: RideFacts


def compose(context: Context) -> None:
    """Write the notices that are due. They are committed together with what was told."""
    while _compose_batch(context) == BATCH:
        pass


def _compose_batch(context: Context) -> int:
    now = context.now()
    with snapshot(context.engine) as connection, connection.begin():
        if not watches.lock(connection):
            return 0
        watches.take_changes(connection, now)
        due = watches.due(connection, now, BATCH)
        groups = defaultdict(list)
        for row in bookings.by_ids(connection, due) if due else ():
            groups[row.order_id or row.id].append(row)
        for rows in groups.values():
            try:
                with connection.begin_nested():
                    _Composer(context, connection, now).check(rows)
            except OUTAGE:
                raise
            except Exception:  # one booking must not silence all others
                log.exception("no message could be written for booking %s", rows[0].id)
                watches.update(connection, [row.id for row in rows], check_at=now + RETRY)
    return len(due)


class _Composer:
    def __init__(self, context: Context, connection: sa.Connection, now: datetime) -> None:
        self.context, self.connection, self.now = context, connection, now

    def check(self, rows: Sequence[Row]) -> None:
        """Check one booking, or those of an order that have changed."""
        if rows[0].order_id and not (rows := self._gather(rows)):
            return
        contacts = watches.with_contacts(self.connection, [row.id for row in rows])
        network = self.context.catalogue.current(self.connection, rows[0].network_id)
        by_notice = defaultdict(list)
        for row, view in zip(rows, views(self.context, self.connection, rows), strict=True):
            facts = RideFacts.of(network, row, view)
            if news := self._compare(row, contacts[row.id], facts):
                by_notice[_notice_key(news)].append(news)
        for together in by_notice.values():
            self._post(together)

    def _gather(self, rows: Sequence[Row]) -> Sequence[Row]:
        """Add an order's other changed rides. Gives none while more are about to follow."""
        everything = orders.bookings_of(self.connection, rows[0].order_id)
        ids = [row.id for row in everything]
        changed = watches.due_among(self.connection, ids, self.now + GATHER)
        if any(map(self._is_in_flux, everything)):
            watches.update(self.connection, changed, check_at=self.now + GATHER)
            return []
        return [row for row in everything if row.id in changed]

    def _is_in_flux(self, row: Row) -> bool:
        if row.status == Status.PENDING:
            return bool(self.now - row.created_at < MAX_WAIT_FOR_ORDER)
        return bool(row.status == Status.CANCELLED and self.now - row.closed_at < GATHER)

    def _compare(self, row: Row, contact: Row, facts: RideFacts) -> _News | None:
        told = contact.told and RideFacts.model_validate(contact.told["ride"])
        if told and (addresses := addresses_of(contact)) != contact.told["addresses"]:
            notices.outdate_messages_to_others(self.connection, row.id, addresses)
            if facts.status is Status.ACCEPTED and set(addresses) - set(contact.told["addresses"]):
                told = None  # a new address has heard nothing yet
        kind, since = news_of(told, facts, self.now), None
        check_at = next_check(told, facts, self.now)
        if kind in MAY_FLICKER:
            since = contact.differs_since or self.now
            check_at = since + timedelta(seconds=self.context.settings.message_settle_seconds)
            kind = kind if check_at <= self.now else None
        if kind is None:
            watches.update(self.connection, [row.id], differs_since=since, check_at=check_at)
            return None
        if kind is Kind.CONFIRMED:
            facts = facts.as_promised()
        elif kind in (Kind.CANCELLED, Kind.TAXI) and told:
            facts.be_at = told.be_at
        facts.shows_estimate |= kind is Kind.DELAYED
        state = {"ride": facts.model_dump(mode="json"), "addresses": addresses_of(contact)}
        # Checked once more, for what this message leaves out and for when to check next.
        watches.update(self.connection, [row.id], told=state, differs_since=None, check_at=self.now)
        never_ran = kind is Kind.CANCELLED and row.decided_at is None and not facts.by_operator
        return None if never_ran else _News(kind, row, contact, facts)

    def _post(self, together: Sequence[_News]) -> None:
        first = next((news for news in together if news.kind is not Kind.REJECTED), together[0])
        kind, row = first.kind, first.row
        if kind is Kind.REJECTED and row.decided_at - row.created_at < UNSEEN_DECISION:
            return
        context, connection = self.context, self.connection
        content = new_content(context, connection, row.network_id, kind, first.contact.language)
        content.rides = sorted((news.facts for news in together), key=lambda ride: ride.be_at)
        if first.contact.booked_by and first.facts.by_operator:
            content.reason = row.cancel_reason
        is_asked_for = self._is_asked_for(first)
        post_about_rides(
            context, connection, row.network_id, first.contact, content, is_asked_for=is_asked_for
        )

    def _is_asked_for(self, news: _News) -> bool:
        if news.kind is Kind.CHANGED:  # the ride of a journey moves with its train
            return booked_journeys.find(self.connection, news.row.order_id) is None
        own_cancellation = news.kind is Kind.CANCELLED and not news.facts.by_operator
        return own_cancellation or news.kind is Kind.CONFIRMED


def _notice_key(news: _News) -> tuple[object, ...]:
    """What news must have in common to share a notice.

    Rides of an order with the same contact share their confirmation and their cancellation.
    """
    reader = news.contact.booked_by, *addresses_of(news.contact)
    if news.kind in (Kind.CONFIRMED, Kind.REJECTED):
        return Kind.CONFIRMED, *reader
    return (
        (news.kind, news.facts.by_operator, *reader)
        if news.kind is Kind.CANCELLED
        else (news.row.id,)
    )
