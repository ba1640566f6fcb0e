"""The stored networks, each built once per process. A revision never changes."""

from threading import Lock

import sqlalchemy as sa
from cachetools import LRUCache

from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row
from app.store.network import networks


class Catalogue:
    def __init__(self) -> None:
        self._built: LRUCache[tuple[str, int], Network] = LRUCache(128)
        self._lock = Lock()

    def at(self, connection: sa.Connection, network_id: str, revision: int) -> Network:
        with self._lock:
            network = self._built.get((network_id, revision))
        if network is None:
            document = networks.document(connection, network_id, revision)
            network = build_network(parse_network(document))
            with self._lock:
                network = self._built.setdefault((network_id, revision), network)
        return network

    def ahead(self, network_id: str, revision: int, network: Network) -> "Catalogue":
        """A copy that also knows a revision which is not committed yet."""
        copy = Catalogue()
        with self._lock:
            copy._built.update(self._built)
        copy._built[network_id, revision] = network
        return copy

    def current(self, connection: sa.Connection, network_id: str) -> Network:
        return self.at(connection, network_id, current_revision(connection, network_id))

    def on_day(self, connection: sa.Connection, day: DayKey) -> Network:
        return self.at(connection, day.network_id, revision_on(connection, day))

    def of_head(self, connection: sa.Connection, day: DayKey, head: Row | None) -> Network:
        """Find the network of a day whose row the caller has read."""
        if head is None:
            return self.current(connection, day.network_id)
        return self.at(connection, day.network_id, head.revision)


def current_revision(connection: sa.Connection, network_id: str) -> int:
    revision = networks.current_revision(connection, network_id)
    if revision is None:
        raise NotFoundError(f"there is no network {network_id!r}")
    return revision


def revision_on(connection: sa.Connection, day: DayKey) -> int:
    head = plans.head(connection, day)
    return int(head.revision) if head else current_revision(connection, day.network_id)
