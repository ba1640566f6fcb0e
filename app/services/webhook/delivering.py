"""Empties the outbox of webhooks. An event may arrive twice, and is never sent in a transaction."""

import json
import time
from datetime import timedelta

from app.formats import webhook_sender
from app.planning.budget import Deadline
from app.services.core.context import Context
from app.store.background import webhooks
from app.store.db.tables import Row

OUTBOX_SECONDS = 1
TURN_SECONDS = 5  # after this, other webhooks get their turn
CLAIM = timedelta(minutes=1)  # outlasts a turn, so only a dead worker's claim runs out
RETRY_SECONDS = (5, 30, 120, 600, 1800, 3600, 3 * 3600, 8 * 3600, 12 * 3600)
MAX_REST = timedelta(minutes=1)
KEPT = timedelta(days=14)


def sweep_outbox(context: Context) -> None:
    with context.engine.begin() as connection:
        webhooks.forget_before(connection, context.now() - KEPT)
        due = webhooks.with_due_events(connection, context.now())
    for webhook_id in due:
        context.queue.send("deliver", webhook_id)


def deliver(context: Context, webhook_id: str) -> None:
    """Send a webhook's due events, oldest first. After a failure the receiver gets a rest."""
    with context.engine.begin() as connection:
        hook = webhooks.claim(connection, webhook_id, context.now(), context.now() + CLAIM)
    if hook is None:
        return
    turn, pause = Deadline.after(TURN_SECONDS, time.monotonic), None
    while turn.left() and not pause:
        with context.engine.connect() as connection:
            event = webhooks.oldest_due(connection, webhook_id, context.now())
        if event is None:
            break
        pause = _attempt(context, hook, event)
    with context.engine.begin() as connection:
        webhooks.rest(connection, webhook_id, context.now() + pause if pause else None)


def _attempt(context: Context, hook: Row, event: Row) -> timedelta | None:
    """Returns how long to leave the receiver alone, if it failed."""
    outcome: dict[str, object] = {"attempts": event.attempts + 1, "next_attempt_at": None}
    pause = None
    try:
        _send(context, hook, event)
        outcome["delivered_at"] = context.now()
    except webhook_sender.DeliveryError as error:
        outcome["last_error"], pause = str(error), MAX_REST
        if event.attempts < len(RETRY_SECONDS):
            delay = timedelta(seconds=RETRY_SECONDS[event.attempts])
            outcome["next_attempt_at"], pause = context.now() + delay, min(delay, MAX_REST)
    with context.engine.begin() as connection:
        webhooks.update_delivery(connection, event.id, **outcome)
    return pause


def _send(context: Context, hook: Row, event: Row) -> None:
    envelope = {"type": event.type, "timestamp": event.created_at.isoformat(), "sequence": event.id}
    body = json.dumps({**envelope, "data": json.loads(event.data)})
    message_id, now = f"{hook.id}_{event.id}", int(context.now().timestamp())
    headers = webhook_sender.signed_headers(hook.secret, message_id, now, body)
    webhook_sender.post(
        hook.url, headers, body, allow_private=context.settings.webhooks_allow_private
    )
