"""Tells streams, webhooks and the outbox of messages that bookings changed."""

from collections.abc import Collection

import sqlalchemy as sa

from app.services.booking_view.booking_views import views
from app.services.core.context import Context
from app.store.background import webhooks
from app.store.booking import bookings
from app.store.db import notifications
from app.store.message import watches


def announce(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    booking_ids: Collection[str],
    kind: str = "booking.updated",
) -> None:
    """Tell streams, webhooks and the outbox of messages that these bookings changed.

    Call it last in the transaction that changed them: nothing is told unless that commits.
    """
    if not booking_ids:
        return
    notifications.notify_bookings(connection, network_id, booking_ids)
    if kind != "booking.created":  # a passenger hears first of the decision
        watches.note_changes(connection, booking_ids)
    if receivers := webhooks.of_network(connection, network_id, hold=True):
        event = {"type": kind, "created_at": context.now(), "next_attempt_at": context.now()}
        shown = views(context, connection, bookings.by_ids(connection, booking_ids))
        data = [view.model_dump_json() for view in shown]
        webhooks.enqueue(
            connection,
            [{**event, "webhook_id": hook.id, "data": one} for hook in receivers for one in data],
        )
