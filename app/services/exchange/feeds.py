"""The feeds that a network publishes: GTFS-Flex and GTFS-Realtime."""

from collections.abc import Iterator
from datetime import date, timedelta
from threading import Lock

import sqlalchemy as sa
from cachetools import LRUCache, cached

from app.domain.network import Network
from app.domain.times import HOUR, to_seconds
from app.formats.gtfs import realtime_export
from app.formats.gtfs.flex_export import export_flex
from app.formats.gtfs.realtime_export import Position, Run
from app.formats.network.network_schema import AgencyEntry
from app.services.auth.caller import Caller
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.network import networks

DISPATCHED_SECONDS = HOUR  # a run is published from so long before it begins
FRESH = timedelta(minutes=10)


def flex_feed(context: Context, caller: Caller, network_id: str, own_url: str) -> bytes:
    """Publish the network as GTFS-Flex. `own_url` stands in for an agency without a web address."""
    with snapshot(context.engine) as connection:
        network, agency = _admit(context, connection, caller, network_id)
    today = context.now().astimezone(network.zone).date()
    return _flex_zip(network, agency.model_copy(update={"url": agency.url or own_url}), today)


@cached(LRUCache(16), key=lambda network, agency, day: (network, agency.url, day), lock=Lock())
def _flex_zip(network: Network, agency: AgencyEntry, today: date) -> bytes:
    return export_flex(network, agency, today)


def trip_updates(context: Context, caller: Caller, network_id: str) -> bytes:
    with snapshot(context.engine) as connection:
        network, _ = _admit(context, connection, caller, network_id)
        runs = list(_dispatched_runs(context, connection, network_id, network))
    return realtime_export.trip_updates(network, runs, context.now())


def vehicle_positions(context: Context, caller: Caller, network_id: str) -> bytes:
    """Publish the positions of vehicles at work. Where a driver is at other times stays private."""
    now = context.now()
    with snapshot(context.engine) as connection:
        network, _ = _admit(context, connection, caller, network_id)
        runs = list(_dispatched_runs(context, connection, network_id, network))
        reported = reports.read_positions(connection, network_id)
    under_way = {run.vehicle: run for run in reversed(runs) if run.under_way}
    working = set(under_way) | {
        duty.vehicle.id
        for day in _days_around(context, network)
        for duty in network.duties(day)
        if duty.start <= to_seconds(now, day, network.zone) <= duty.end
    }
    positions = [
        Position(vehicle, row.lat, row.lon, row.at)
        for vehicle, row in sorted(reported.items())
        if vehicle in working and now - row.at <= FRESH
    ]
    return realtime_export.vehicle_positions(network, positions, under_way, now)


def _admit(
    context: Context, connection: sa.Connection, caller: Caller, network_id: str
) -> tuple[Network, AgencyEntry]:
    revision = current_revision(connection, network_id)
    network = context.catalogue.at(connection, network_id, revision)
    agency = _agency(connection, network_id, revision, network)
    trusted = caller.is_trusted(network_id)
    caller.require(trusted or agency.public_feeds, "an operator or a partner app")
    return network, agency


@cached(LRUCache(128), key=lambda *arguments: arguments[-1], lock=Lock())
def _agency(connection: sa.Connection, network_id: str, revision: int, _: Network) -> AgencyEntry:
    """Kept for each built network, as feeds are polled and the whole document is large."""
    document = networks.document(connection, network_id, revision)
    return AgencyEntry.model_validate(document.get("agency", {}))


def _days_around(context: Context, network: Network) -> list[date]:
    today = context.now().astimezone(network.zone).date()
    return [today + timedelta(offset) for offset in (-1, 0, 1)]


def _dispatched_runs(
    context: Context, connection: sa.Connection, network_id: str, network: Network
) -> Iterator[Run]:
    for day in _days_around(context, network):
        key, now = DayKey(network_id, day), to_seconds(context.now(), day, network.zone)
        if now + DISPATCHED_SECONDS < 0:
            continue
        for vehicle, (visits, visit_ids) in plans.read_schedules(connection, key).items():
            for first, last in realtime_export.run_bounds(visits):
                start = visits[first].arrive
                if start - DISPATCHED_SECONDS <= now <= visits[last].depart:
                    name = f"{day:%Y%m%d}:{vehicle}:{visit_ids[first].id}"
                    planned = max(0, visit_ids[first].first_departure(visits[first]))
                    yield Run(name, vehicle, day, visits[first : last + 1], start <= now, planned)
