"""The tokens that say who is calling. Only their hashes are stored."""

import hashlib
import hmac
import secrets
from collections.abc import Sequence
from uuid import uuid4

from pydantic import SecretStr

from app.domain.errors import InvalidInputError, NotFoundError, UnauthenticatedError
from app.services.auth import audit
from app.services.auth.caller import ADMINISTRATOR, ANONYMOUS, Caller, Role
from app.services.core.context import Context
from app.store.auth import tokens
from app.store.booking import bookings, links, orders
from app.store.customer import sign_ins
from app.store.db.tables import Row


def digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()


def new_token() -> str:
    return f"rb_{secrets.token_urlsafe(32)}"


def matches(token: str | None, configured: SecretStr | None) -> bool:
    if token is None or configured is None:
        return False
    return hmac.compare_digest(digest(token), digest(configured.get_secret_value()))


def identify(context: Context, token: str | None) -> Caller:
    if token is None:
        return ANONYMOUS
    if matches(token, context.settings.operator_token):
        return ADMINISTRATOR
    hashed = digest(token)
    with context.engine.begin() as connection:  # a rollback would drop its prepared statements
        if row := tokens.find_valid(connection, hash=hashed):
            reach = row.network_id, row.vehicle_id
            return Caller(Role(row.role), row.id, *reach, company_id=row.company_id)
        row = bookings.find(connection, token_hash=hashed)
        if row := row or orders.find(connection, token_hash=hashed):
            return Caller(Role.PASSENGER, row.id, row.network_id)
        if row := links.find(connection, hashed):
            return Caller(Role.PASSENGER, row.subject_id, row.network_id, link=hashed)
        if row := sign_ins.find_session(connection, hashed, context.now()):
            return Caller(Role.CUSTOMER, row.id, row.network_id, address=row.address)
    raise UnauthenticatedError("the token is unknown or revoked")


def issue_token(
    context: Context,
    issuer: Caller,
    role: Role,
    *,
    network_id: str | None = None,
    vehicle_id: str | None = None,
    label: str = "",
    company_id: str | None = None,
) -> tuple[Row, str]:
    """Make a token. Returns its stored row and the token itself, which is never shown again."""
    network_id = network_id or issuer.network_id
    issuer.require(issuer.network_id in (None, network_id), "that network's operator")
    if (role is Role.DRIVER) != (vehicle_id is not None):
        raise InvalidInputError("vehicle", "is needed for a driver's token, and for no other")
    if (role is Role.CONTRACTOR) != (company_id is not None):
        raise InvalidInputError("company", "is needed for a contractor's token, and for no other")
    if role is Role.DRIVER and network_id is None:
        raise InvalidInputError("network", "is needed for a driver's token")
    if role is Role.CONTRACTOR and network_id is None:
        raise InvalidInputError("network", "is needed for a contractor's token")
    token = new_token()
    with context.engine.begin() as connection:
        if network_id is not None:
            network = context.catalogue.current(connection, network_id)
            if vehicle_id is not None and vehicle_id not in network.vehicles:
                raise InvalidInputError("vehicle", f"there is no vehicle {vehicle_id!r}")
            if company_id is not None and company_id not in network.companies:
                raise InvalidInputError("company", f"there is no company {company_id!r}")
        row = tokens.add(
            connection,
            id=str(uuid4()),
            hash=digest(token),
            role=role.value,
            network_id=network_id,
            vehicle_id=vehicle_id,
            company_id=company_id,
            label=label,
            created_at=context.now(),
        )
        details = {"role": role, "vehicle": vehicle_id, "label": label}
        if company_id:
            details["company"] = company_id
        audit.record(context, connection, issuer, network_id, "token.issued", row.id, **details)
    return row, token


def _within_reach(operator: Caller) -> dict[str, str]:
    return {"network_id": operator.network_id} if operator.network_id else {}


def list_tokens(context: Context, operator: Caller) -> Sequence[Row]:
    with context.engine.connect() as connection:
        return tokens.every(connection, **_within_reach(operator))


def revoke_token(context: Context, operator: Caller, token_id: str) -> None:
    with context.engine.begin() as connection:
        valid = tokens.find_valid(connection, id=token_id)
        if not tokens.revoke(connection, context.now(), id=token_id, **_within_reach(operator)):
            raise NotFoundError(f"there is no token {token_id!r}")
        if valid:
            audit.record(context, connection, operator, valid.network_id, "token.revoked", token_id)


def has_operator(context: Context) -> bool:
    with context.engine.connect() as connection:
        stored = tokens.find_valid(connection, role=Role.OPERATOR.value, network_id=None)
    return bool(stored or context.settings.operator_token)
