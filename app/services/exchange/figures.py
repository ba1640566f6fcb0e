"""The figures of stored days."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date, datetime
from functools import partial
from threading import Lock
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from cachetools import LRUCache, cached

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.services.accounting.operating_figures import (
    OperatingFigures,
    OperatingTally,
    tally_operation,
)
from app.services.core.context import Context
from app.services.core.day import router_for
from app.simulation.figures import Figures, Tally, tally_movements
from app.simulation.movements import trace_driven
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.db.tables import Row
from app.store.statistic import unmet_searches
from app.store.statistic.figures import decided_days, decided_quarters

MAX_UNMET_WAYS = 20


@dataclass(frozen=True, kw_only=True)
class UnmetFigures:
    """Demand that the buses did not carry, besides the rejected bookings."""

    taxis_sent: int = 0
    unmet_searches: int = 0


@dataclass(frozen=True)
class UnmetWay:
    origin: str
    destination: str
    searches: int


@dataclass(frozen=True)
class ServiceFigures(UnmetFigures, OperatingFigures, Figures):
    """The figures of the plans, and those of how they were run."""


@dataclass(frozen=True)
class DayFigures(ServiceFigures):
    date: date


@dataclass
class HourFigures:
    """The bookings of all days that asked for this hour of the local clock."""

    hour: int
    requests: int = 0
    accepted: int = 0


@dataclass(frozen=True)
class RangeFigures:
    """`days` leaves out those on which no booking was decided."""

    network: str
    total: ServiceFigures
    days: list[DayFigures]
    hours: list[HourFigures]
    currency: str = "EUR"
    unmet_ways: list[UnmetWay] = field(default_factory=list)  # the most searched first


def read_figures(context: Context, network_id: str, first: date, last: date) -> RangeFigures:
    if last < first:
        raise InvalidInputError("to", f"{last} is before the first day, {first}")
    total, days = Tally(), []
    with snapshot(context.engine) as connection:
        current = context.catalogue.current(connection, network_id)
        hours = _by_hour(decided_quarters(connection, network_id, first, last), current.zone)
        decided = decided_days(connection, network_id, first, last)
        operation = tally_operation(context, connection, network_id, decided)
        unmet = partial(unmet_searches.counts, connection, network_id, first, last)
        searches = dict(unmet("service_date"))
        ways = [UnmetWay(*way) for way in unmet("origin", "destination")[:MAX_UNMET_WAYS]]
        for row in decided:
            network = context.catalogue.at(connection, network_id, row.revision)
            key = DayKey(network_id, row.service_date)
            tally = _tally_plan(connection, network, key, row.version)
            tally = replace(tally, requests=row.requests, accepted=row.accepted)
            days.append(
                DayFigures(
                    **_fields(tally, operation[row.service_date]),
                    date=row.service_date,
                    taxis_sent=row.taxis,
                    unmet_searches=searches.get(row.service_date, 0),
                )
            )
            total += tally
    in_total = ServiceFigures(
        **_fields(total, sum(operation.values(), OperatingTally())),
        taxis_sent=sum(day.taxis_sent for day in days),
        unmet_searches=sum(searches.values()),
    )
    return RangeFigures(network_id, in_total, days, hours, current.currency, ways)


def _fields(tally: Tally, operation: OperatingTally) -> dict[str, Any]:
    return asdict(tally.figures()) | asdict(operation.figures(tally.rides))


def _by_hour(quarters: Sequence[Row], zone: ZoneInfo) -> list[HourFigures]:
    hours = [HourFigures(hour) for hour in range(24)]
    for quarter in quarters:
        hour = hours[datetime.fromtimestamp(int(quarter.timestamp), zone).hour]
        hour.requests += quarter.requests
        hour.accepted += quarter.accepted
    return hours


@cached(LRUCache(10_000), key=lambda _connection, *rest: rest, lock=Lock())
def _tally_plan(connection: sa.Connection, network: Network, key: DayKey, _version: int) -> Tally:
    """Tally a day's plan.

    It is kept by the plan's version, so that a chart of a year reads only the days that changed.
    """
    rides = bookings.rides(connection, key, network.zone)
    riders = {rider: ride.booking for rider, ride in rides.items()}
    plan = plans.read_plan(connection, key)
    conditions = plans.read_conditions(connection, key)
    movements = trace_driven(network, conditions, key.service_date, plan, riders)
    return tally_movements(router_for(network), movements, riders)
