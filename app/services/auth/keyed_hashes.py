"""Hashes of addresses. There are so few that a plain hash is reversed by trying them all."""

import hmac
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from app.services.auth.access import digest
from app.services.core.context import Context
from app.store.db import installation

KEYED_BYTES = 24  # shorter than a plain hash, so that stored ones can be told apart

_stored_keys: WeakKeyDictionary[Context, bytes] = WeakKeyDictionary()


def keyed_digest(context: Context, connection: sa.Connection, text: str) -> bytes:
    return add_key(context, connection, digest(text))


def add_key(context: Context, connection: sa.Connection, plain: bytes) -> bytes:
    """Turn the plain hash of a text into its keyed one."""
    return hmac.digest(_key(context, connection), plain, "sha256")[:KEYED_BYTES]


def _key(context: Context, connection: sa.Connection) -> bytes:
    if configured := context.settings.secret_key:
        return digest(configured.get_secret_value())
    if context not in _stored_keys:
        _stored_keys[context] = installation.secret_key(connection)
    return _stored_keys[context]
