from fastapi import APIRouter, HTTPException, Request

from app.api.dependencies import Service
from app.api.problems import RETRY_SOON
from app.api.warming import COMPILING, is_cold
from app.services.admin.health import why_not_ready

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def is_alive() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/readyz")
def is_ready(context: Service, request: Request) -> dict[str, str]:
    """200 once a booking can be decided, and this process can compute an offer."""
    if cause := COMPILING if is_cold(request) else why_not_ready(context):
        raise HTTPException(503, cause, RETRY_SOON)
    return {"status": "ready"}
