from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import Field

from app.api.dependencies import Cursor, NetworkId, Operator, PageSize, PathId, Service
from app.formats.network.network_schema import PRINTABLE, Part
from app.services.webhook import webhooks
from app.services.webhook.webhooks import DeliveryView, NewWebhook, WebhookView

router = APIRouter(prefix="/v1/networks/{network}/webhooks", tags=["notifications"])


class WebhookBody(Part):
    url: Annotated[str, Field(max_length=2000, pattern=PRINTABLE)]


@router.post("", status_code=201)
def register_webhook(
    context: Service, operator: Operator, network: NetworkId, body: WebhookBody, response: Response
) -> NewWebhook:
    """Have every change of the network's bookings posted to a URL."""
    response.headers["Cache-Control"] = "no-store"
    return webhooks.register(context, operator, network, body.url)


@router.get("")
def list_webhooks(context: Service, _: Operator, network: NetworkId) -> list[WebhookView]:
    return webhooks.list_webhooks(context, network)


@router.delete("/{id}", status_code=204)
def remove_webhook(context: Service, operator: Operator, network: NetworkId, id: PathId) -> None:
    webhooks.remove(context, operator, network, id)


@router.post("/{id}/enable")
def enable_webhook(
    context: Service, operator: Operator, network: NetworkId, id: PathId
) -> WebhookView:
    """Switch on a webhook that 410 Gone has switched off. The events that waited are sent."""
    return webhooks.enable(context, operator, network, id)


@router.get("/{id}/deliveries")
def list_deliveries(
    context: Service,
    _: Operator,
    network: NetworkId,
    id: PathId,
    cursor: Cursor = 0,
    limit: PageSize = 100,
) -> list[DeliveryView]:
    """The webhook's events, newest first."""
    return webhooks.list_deliveries(context, network, id, cursor, limit)
