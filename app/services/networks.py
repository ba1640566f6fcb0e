"""Loading and reading networks."""

from datetime import timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from app.domain.check import check_plan
from app.domain.errors import ConflictError
from app.domain.network import Network
from app.domain.times import DAY, to_seconds
from app.formats.network_builder import build_network
from app.formats.network_schema import NetworkDocument
from app.services.catalogue import current_revision
from app.services.context import Context
from app.store import bookings, networks, plans
from app.store.plans import DayKey


class Stored(NamedTuple):
    network: Network
    revision: int
    created: bool


def put_network(context: Context, network_id: str, document: NetworkDocument) -> Stored:
    """Store a network. An edit is refused if an accepted ride would no longer work."""
    network = build_network(document)
    content = document.model_dump(mode="json", exclude_none=True)
    with context.engine.begin() as connection:
        previous = networks.lock(connection, network_id)
        if previous and networks.document(connection, network_id, previous) == content:
            return Stored(network, previous, created=False)
        networks.add_revision(connection, network_id, previous + 1, content, context.now())
        first_open_day = context.now().date() - timedelta(days=2)
        for day in plans.lock_days_from(connection, network_id, first_open_day):
            _move_day(context, connection, day, network, previous + 1)
    return Stored(network, previous + 1, created=not previous)


def _move_day(
    context: Context, connection: sa.Connection, day: DayKey, network: Network, revision: int
) -> None:
    head = plans.head(connection, day)
    assert head is not None
    old = context.catalogue.at(connection, day.network_id, head.revision)
    now = to_seconds(context.now(), day.service_date, old.zone)
    if all(duty.end < now for duty in old.duties(day.service_date)) and now > DAY:
        return  # the day is over, and keeps the network that it ran on
    rides = bookings.rides(connection, day, old.zone)
    if rides and network.zone.key != old.zone.key:
        raise ConflictError(f"the time zone cannot change: {day.service_date} has accepted rides")
    plan = plans.read_plan(connection, day)
    if faults := check_plan(network, network.duties(day.service_date), plan, rides):
        kind, subject = faults[0]
        raise ConflictError(f"the plan of {day.service_date} would break: {kind} ({subject})")
    plans.update(connection, day, revision=revision, version=head.version + 1)


def read_network(context: Context, network_id: str) -> Network:
    with context.engine.connect() as connection:
        return context.catalogue.current(connection, network_id)


def read_document(context: Context, network_id: str) -> dict[str, Any]:
    with context.engine.connect() as connection:
        return networks.document(connection, network_id, current_revision(connection, network_id))


def list_networks(context: Context) -> dict[str, Network]:
    with context.engine.connect() as connection:
        return {
            network_id: context.catalogue.at(connection, network_id, revision)
            for network_id, revision in networks.current_revisions(connection).items()
        }
