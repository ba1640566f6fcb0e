"""Idempotency, and the tokens of bookings and orders."""

import base64
import hmac
import json
import secrets
from collections.abc import Mapping
from typing import Any, NamedTuple

import sqlalchemy as sa

from app.domain.errors import InvalidInputError
from app.services.auth.access import digest
from app.services.auth.keyed_hashes import keyed_digest
from app.services.core.context import Context
from app.store.booking import bookings, orders
from app.store.db.tables import Row

_LATER_FIELDS = ("override_rules", "max_transfers", "email", "language", "customer")


class Receipt(NamedTuple):
    id: str
    token: str


def _without_unset(request: Mapping[str, Any]) -> dict[str, Any]:
    """Stored hashes were made without these fields, and a repeated call must still match them."""
    return {
        name: _without_unset(value) if isinstance(value, Mapping) else value
        for name, value in request.items()
        if name not in _LATER_FIELDS or value is not None
    }


class Call:
    """A call with the same `replay_secret` gets the same receipts again.

    The secret is the idempotency key joined to what identifies the caller. Tokens derive from it,
    so a repeated call can be answered although no token is stored.
    """

    def __init__(self, scope: str, replay_secret: str | None, request: Mapping[str, Any]) -> None:
        self._secret = f"{scope}\n{replay_secret or secrets.token_hex(32)}"
        stated = {
            name: value
            for name, value in _without_unset(request).items()
            if value or name == "max_transfers"
        }
        self.request_hash = digest(json.dumps(stated, sort_keys=True, default=str))
        self.key_hash = digest(self._secret) if replay_secret else None

    def receipt(self, subject: str) -> Receipt:
        # Not digest(secret) as the key: that is stored, and HMAC hashes a long key in the same way.
        signature = hmac.digest(digest(f"token\n{self._secret}"), subject.encode(), "sha256")
        return Receipt(subject, "rb_" + base64.urlsafe_b64encode(signature).decode().rstrip("="))

    def repeat(self, earlier: Row | None) -> Receipt:
        assert earlier is not None
        if earlier.request_hash != self.request_hash:
            raise InvalidInputError("Idempotency-Key", "was already used for a different booking")
        return self.receipt(earlier.id)

    def columns(self, subject: str) -> dict[str, Any]:
        return {
            "id": subject,
            "token_hash": digest(self.receipt(subject).token),
            "idempotency_hash": self.key_hash,
            "request_hash": self.request_hash,
        }


def new_call(
    context: Context,
    connection: sa.Connection,
    scope: str,
    replay_secret: str | None,
    request: Mapping[str, Any],
) -> Call:
    """A secret of an address and a simple key could be guessed, so the service's key joins it.

    The release stored such calls without that key, and a repeat of one must still find it.
    """
    plain = Call(scope, replay_secret, request)
    if not (replay_secret and replay_secret.startswith("address ")):
        return plain
    if any(own.find(connection, idempotency_hash=plain.key_hash) for own in (bookings, orders)):
        return plain
    return Call(scope, keyed_digest(context, connection, replay_secret).hex(), request)
