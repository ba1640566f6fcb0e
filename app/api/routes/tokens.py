from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from app.api.dependencies import NETWORK_ID, AnyCaller, AnyOperator, PathId, Service
from app.formats.network.network_schema import Id, Name, Part
from app.services.auth import access
from app.services.auth.caller import Role
from app.store.db.tables import Row

router = APIRouter(prefix="/v1", tags=["tokens"])


class TokenBody(Part):
    role: Literal["operator", "driver", "partner", "contractor"]
    network: Annotated[str, Field(pattern=NETWORK_ID)] | None = None
    vehicle: Id | None = None
    label: Name = ""
    company: Id | None = None


class CallerView(BaseModel):
    role: Role
    network: str | None = Field(description="null when the token holds for all networks.")
    vehicle: str | None
    company: str | None = None


class TokenView(CallerView):
    id: str
    label: str
    created_at: datetime
    revoked_at: datetime | None


class NewToken(TokenView):
    token: str = Field(description="It is not shown again.")


def _view(row: Row) -> TokenView:
    return TokenView(
        network=row.network_id, vehicle=row.vehicle_id, company=row.company_id, **row._asdict()
    )


@router.get("/me")
def read_caller(caller: AnyCaller) -> CallerView:
    """What the token in this call stands for."""
    return CallerView(
        role=caller.role,
        network=caller.network_id,
        vehicle=caller.vehicle_id,
        company=caller.company_id,
    )


@router.post("/tokens", status_code=201)
def issue_token(
    context: Service, operator: AnyOperator, body: TokenBody, response: Response
) -> NewToken:
    row, token = access.issue_token(
        context,
        operator,
        Role(body.role),
        network_id=body.network,
        vehicle_id=body.vehicle,
        label=body.label,
        company_id=body.company,
    )
    response.headers["Cache-Control"] = "no-store"
    return NewToken(**dict(_view(row)), token=token)


@router.get("/tokens")
def list_tokens(context: Service, operator: AnyOperator) -> list[TokenView]:
    return [_view(row) for row in access.list_tokens(context, operator)]


@router.delete("/tokens/{id}", status_code=204)
def revoke_token(context: Service, operator: AnyOperator, id: PathId) -> None:
    access.revoke_token(context, operator, id)
