"""Empties the outbox of webhooks. An event may arrive twice, and is never sent in a transaction."""

import json
import logging
import time
from datetime import timedelta
from http import HTTPStatus

from app.formats import webhook_sender
from app.planning.budget import Deadline
from app.services.auth import audit
from app.services.auth.caller import SYSTEM
from app.services.core.context import Context
from app.store.background import webhooks
from app.store.db.tables import Row

OUTBOX_SECONDS = 1
TURN_SECONDS = 5  # after this, other webhooks get their turn
CLAIM = timedelta(minutes=1)  # outlasts a turn, so only a dead worker's claim runs out
RETRY_SECONDS = (5, 30, 120, 600, 1800, 3600, 3 * 3600, 8 * 3600, 12 * 3600)
MAX_REST = timedelta(minutes=1)
MAX_RETRY_AFTER_SECONDS = RETRY_SECONDS[-1]
KEPT = timedelta(days=14)

log = logging.getLogger(__name__)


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
    while turn.left() and pause is None:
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
        asked = timedelta(0)
        if isinstance(error, webhook_sender.RefusedError):
            if error.status == HTTPStatus.GONE:
                _disable(context, hook, event, str(error))
                return timedelta(0)
            seconds = error.seconds_to_wait(context.now())
            asked = timedelta(seconds=min(seconds, MAX_RETRY_AFTER_SECONDS))
        outcome["last_error"], pause = str(error), max(MAX_REST, asked)
        if event.attempts < len(RETRY_SECONDS):
            delay = timedelta(seconds=RETRY_SECONDS[event.attempts])
            outcome["next_attempt_at"] = context.now() + max(delay, asked)
            pause = max(min(delay, MAX_REST), asked)
    with context.engine.begin() as connection:
        webhooks.update_delivery(connection, event.id, **outcome)
    return pause


def _disable(context: Context, hook: Row, event: Row, error: str) -> None:
    """The event stays due, so that it is the first to go once the webhook is enabled again."""
    with context.engine.begin() as connection:
        webhooks.set_disabled(connection, hook.id, context.now())
        webhooks.update_delivery(
            connection, event.id, attempts=event.attempts + 1, last_error=error
        )
        audit.record(context, connection, SYSTEM, hook.network_id, "webhook.disabled", hook.id)
    log.warning("the webhook %s is switched off, as its receiver answered 410 Gone", hook.id)


def _send(context: Context, hook: Row, event: Row) -> None:
    envelope = {"type": event.type, "timestamp": event.created_at.isoformat(), "sequence": event.id}
    body = json.dumps({**envelope, "data": json.loads(event.data)})
    message_id, now = f"{hook.id}_{event.id}", int(context.now().timestamp())
    headers = webhook_sender.signed_headers(hook.secret, message_id, now, body)
    webhook_sender.post(
        hook.url, headers, body, allow_private=context.settings.webhooks_allow_private
    )
