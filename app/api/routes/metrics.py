from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST

from app.api.dependencies import Service, Token
from app.services.admin import metrics
from app.services.auth import access
from app.services.auth.caller import Role

router = APIRouter(tags=["health"])


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def read_metrics(context: Service, token: Token) -> Response:
    """For Prometheus. An operator of one network gets that network's alone."""
    network_id = None
    if not access.matches(token, context.settings.metrics_token):
        caller = access.identify(context, token)
        caller.require(caller.role is Role.OPERATOR, "an operator, or RUFBUS_METRICS_TOKEN")
        network_id = caller.network_id
    return Response(metrics.read_metrics(context, network_id), media_type=CONTENT_TYPE_LATEST)
