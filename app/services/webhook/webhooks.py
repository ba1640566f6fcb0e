"""Registering webhooks, and reading what was sent to them."""

from datetime import datetime
from typing import Literal
from urllib.parse import urlsplit
from uuid import uuid4

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import ConflictError, InvalidInputError, NotFoundError
from app.formats import webhook_sender
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.store.background import webhooks
from app.store.db.tables import Row

MAX_WEBHOOKS = 10


class WebhookView(BaseModel):
    id: str
    url: str
    created_at: datetime
    disabled_at: datetime | None = Field(
        default=None,
        description="When the receiver answered 410 Gone. Events wait until it is enabled again.",
    )


class NewWebhook(WebhookView):
    secret: str = Field(description="The key of the signatures. It is not shown again.")


class DeliveryView(BaseModel):
    id: int = Field(description="Pass the last one as `cursor` to get the next page.")
    type: str
    status: Literal["waiting", "delivered", "failed"]
    attempts: int
    last_error: str | None
    created_at: datetime
    next_attempt_at: datetime | None


def register(context: Context, caller: Caller, network_id: str, url: str) -> NewWebhook:
    try:
        webhook_sender.check_url(url, allow_private=context.settings.webhooks_allow_private)
        host = urlsplit(url).hostname  # the rest of a URL often holds a secret
    except (webhook_sender.DeliveryError, ValueError) as error:
        raise InvalidInputError("url", str(error)) from None
    with context.engine.begin() as connection:
        current_revision(connection, network_id)
        if len(webhooks.of_network(connection, network_id)) >= MAX_WEBHOOKS:
            raise ConflictError(f"a network can have at most {MAX_WEBHOOKS} webhooks")
        row = webhooks.add(
            connection,
            id=str(uuid4()),
            network_id=network_id,
            url=url,
            secret=webhook_sender.new_secret(),
            created_at=context.now(),
        )
        audit.record(context, connection, caller, network_id, "webhook.added", row.id, host=host)
    return NewWebhook(**row._asdict())


def list_webhooks(context: Context, network_id: str) -> list[WebhookView]:
    with context.engine.connect() as connection:
        current_revision(connection, network_id)
        return [WebhookView(**row._asdict()) for row in webhooks.of_network(connection, network_id)]


def remove(context: Context, caller: Caller, network_id: str, webhook_id: str) -> None:
    with context.engine.begin() as connection:
        _require(connection, network_id, webhook_id)
        webhooks.remove(connection, webhook_id)
        audit.record(context, connection, caller, network_id, "webhook.removed", webhook_id)


def enable(context: Context, caller: Caller, network_id: str, webhook_id: str) -> WebhookView:
    with context.engine.begin() as connection:
        row = _require(connection, network_id, webhook_id)
        if row.disabled_at:
            webhooks.set_disabled(connection, webhook_id, None)
            audit.record(context, connection, caller, network_id, "webhook.enabled", webhook_id)
    return WebhookView(id=row.id, url=row.url, created_at=row.created_at)


def list_deliveries(
    context: Context, network_id: str, webhook_id: str, cursor: int, limit: int
) -> list[DeliveryView]:
    with context.engine.connect() as connection:
        _require(connection, network_id, webhook_id)
        return [_delivery(row) for row in webhooks.page(connection, webhook_id, cursor, limit)]


def _require(connection: sa.Connection, network_id: str, webhook_id: str) -> Row:
    for row in webhooks.of_network(connection, network_id):
        if row.id == webhook_id:
            return row
    raise NotFoundError(f"there is no webhook {webhook_id!r}")


def _delivery(row: Row) -> DeliveryView:
    status = "delivered" if row.delivered_at else "waiting" if row.next_attempt_at else "failed"
    return DeliveryView.model_validate({**row._asdict(), "status": status})
