"""Stores what an upload does: new and retried rows in one transaction, and then each correction."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.errors import ConflictError, InvalidInputError
from app.domain.network import Network
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.booking.bookings import store_pending
from app.services.booking.bulk import ask_for_decisions, is_bulk, open_days
from app.services.booking.changing import request_change
from app.services.booking.contact_rules import store_contact
from app.services.booking.idempotency import Call
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.exchange.upload_rows import SUPERSEDED, UPLOADED
from app.services.exchange.upload_steps import RowOutcome, Step
from app.services.fare.pricing import stored_price
from app.store.booking import bookings
from app.store.booking.contacts import Contact
from app.store.day import plans
from app.store.day.plans import DayKey

_RACE = "the same table is being booked by another call; send it again"


class UploadWriter:
    def __init__(self, context: Context, caller: Caller, network_id: str, network: Network) -> None:
        self._context, self._caller = context, caller
        self._network_id, self._network = network_id, network
        self._table, self._bulk = str(uuid4()), False
        self.ids: dict[Step, str] = {}  # of the bookings that wait for a first decision
        self.tokens: dict[Step, str] = {}
        self.changes_asked: set[Step] = set()

    def write(self, steps: Sequence[Step], *, update: bool) -> None:
        context, network_id = self._context, self._network_id
        days = [step.wish.service_date for step in steps if step.wish]
        self._bulk = is_bulk(len(days))
        if self._bulk:
            open_days(context, network_id, days)
        with context.engine.begin() as connection:
            for step in steps:
                if step.outcome is RowOutcome.NEW or self._gives_way(connection, step):
                    self._book(connection, step)
                elif step.outcome is RowOutcome.RETRIED:
                    self._retry(connection, step)
                elif update and _is_renumbered(step):
                    self._remember(connection, step)
            created = [self.ids[step] for step in self.tokens]
            announce(context, connection, network_id, created, "booking.created")
            announce(context, connection, network_id, set(self.ids.values()).difference(created))
        waiting = [step.wish.service_date for step in self.ids if step.wish]
        ask_for_decisions(context, network_id, waiting, bulk=self._bulk)
        for step in steps:
            if step.outcome is RowOutcome.CHANGED and step not in self.ids:
                self._change(step)
        if self._bulk:
            changing = (step.known.row.service_date for step in self.changes_asked if step.known)
            ask_for_decisions(context, network_id, changing, bulk=True)

    def _gives_way(self, connection: sa.Connection, step: Step) -> bool:
        """Withdraw an undecided booking whose ride is corrected: a worker may be deciding it."""
        if not (step.outcome is RowOutcome.CHANGED and step.ride and step.known):
            return False
        if step.known.row.status != Status.PENDING or step.known.row.order_id:
            return False
        (row,) = bookings.by_ids(connection, [step.known.row.id], lock=True)
        if row.status == Status.REJECTED:
            step.outcome = RowOutcome.RETRIED
        if row.status != Status.PENDING:
            return False
        context, caller = self._context, self._caller
        closed = {"cancelled_by": caller.role.value, "cancel_reason": "", "idempotency_hash": None}
        bookings.close(connection, row.id, Status.CANCELLED, context.now(), **closed)
        audit.record(context, connection, caller, row.network_id, SUPERSEDED, row.id)
        announce(context, connection, row.network_id, [row.id], "booking.cancelled")
        return True

    def _book(self, connection: sa.Connection, step: Step) -> None:
        assert step.wish
        wish, contact, booking_id = step.wish, _corrected_contact(step), str(uuid4())
        call = Call(self._network_id, None, wish.asked() | {"contact": asdict(contact)})
        columns = call.columns(booking_id) | {
            "idempotency_hash": step.entry.key,
            "bulk": self._bulk,
        }
        day, given = DayKey(self._network_id, wish.service_date), contact != Contact()
        if not store_pending(
            self._context, connection, self._caller, day, wish, contact if given else None, columns
        ):
            raise ConflictError(_RACE)
        self.ids[step], self.tokens[step] = call.receipt(booking_id)
        self._remember(connection, step)

    def _retry(self, connection: sa.Connection, step: Step) -> None:
        """Make a rejected booking pending again.

        The rejected booking waits again, and keeps its id, number and link.
        """
        assert step.wish
        assert step.known
        (row,) = bookings.by_ids(connection, [step.known.row.id], lock=True)
        if row.status != Status.REJECTED:
            raise ConflictError(_RACE)
        day = DayKey(self._network_id, step.wish.service_date)
        plans.ensure(connection, day)
        values: dict[str, Any] = {"reason": None, "alternatives": sa.null(), "decided_at": None}
        values |= {"grounds": None, "price": stored_price(self._network, step.wish)}
        values |= step.wish._asdict()
        bookings.update(connection, row.id, status=Status.PENDING.value, bulk=self._bulk, **values)
        if step.contact:
            contact = _corrected_contact(step)
            store_contact(
                self._context, connection, self._caller, day, row.id, contact, is_new=False
            )
        self.ids[step] = row.id
        self._remember(connection, step)

    def _change(self, step: Step) -> None:
        assert step.known
        fields = {name: value for name, value in step.ride.items() if value is not None}
        if step.contact:
            fields["contact"] = _corrected_contact(step)
        try:
            request_change(self._context, self._caller, step.known.row.id, fields, bulk=self._bulk)
        except (ConflictError, InvalidInputError):  # it has begun, or it meets a train
            step.outcome = RowOutcome.NOT_APPLIED
            return
        if step.ride:
            self.changes_asked.add(step)
        with self._context.engine.begin() as connection:
            self._remember(connection, step, contact_changed=bool(step.contact))

    def _remember(
        self, connection: sa.Connection, step: Step, *, contact_changed: bool = False
    ) -> None:
        """Note what the row said, so that the next upload can tell what was corrected."""
        booking_id = self.ids.get(step) or (step.known.row.id if step.known else "")
        reference, ride, extras = step.entry.reference, step.entry.ride, step.entry.extras
        last = step.known.last_row if step.known else None
        if last and reference == booking_id:  # an export says nothing about the original list
            reference, ride, extras = last.reference, last.ride, last.extras
        details = {"row": reference, "table": self._table, "contact": contact_changed, **dict(ride)}
        details |= {"changes": step in self.changes_asked, "extras": dict(extras)}
        about = self._network_id, UPLOADED, booking_id
        audit.record(self._context, connection, self._caller, *about, **details)


def _corrected_contact(step: Step) -> Contact:
    return replace(step.known.contact, **step.contact) if step.known else step.entry.contact


def _is_renumbered(step: Step) -> bool:
    last = step.known and step.known.last_row
    if not (last and step.known and step.outcome is RowOutcome.UNCHANGED):
        return False
    return step.entry.reference not in (last.reference, step.known.row.id)
