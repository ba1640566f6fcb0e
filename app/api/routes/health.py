from fastapi import APIRouter, HTTPException

from app.api.dependencies import Service
from app.api.problems import RETRY_SOON
from app.services.health import why_not_ready

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def is_alive() -> dict[str, str]:
    return {"status": "ok"}


@router.get("/readyz")
def is_ready(context: Service) -> dict[str, str]:
    """200 once a booking can be decided."""
    if cause := why_not_ready(context):
        raise HTTPException(503, cause, RETRY_SOON)
    return {"status": "ready"}
