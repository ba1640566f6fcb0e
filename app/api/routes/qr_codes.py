from typing import Annotated

import segno
from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from app.api.dependencies import AnyOperator
from app.formats.network.network_schema import Part

router = APIRouter(prefix="/v1", tags=["tokens"])


class QrCodeBody(Part):
    text: Annotated[str, Field(min_length=1, max_length=500)]


class QrCodeView(BaseModel):
    image: str = Field(description="An SVG image, as a data URL.")


@router.post("/qr-codes")
def draw_qr_code(_: AnyOperator, body: QrCodeBody, response: Response) -> QrCodeView:
    """Draw a sign-in link as a QR code. The link comes in the body, so that no log holds it."""
    response.headers["Cache-Control"] = "no-store"
    code = segno.make_qr(body.text, error="m")
    return QrCodeView(image=code.svg_data_uri(scale=6, light="#fff"))
