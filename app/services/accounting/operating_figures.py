"""The figures that an authority asks for: punctuality, hours, no-shows, revenue and cost."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import date, timedelta
from threading import Lock

import sqlalchemy as sa
from cachetools import LRUCache, cached

from app.domain.network import Network
from app.domain.rates import Rates, divide_rounding
from app.domain.times import to_seconds
from app.services.accounting.driven_days import measure_work
from app.services.accounting.ride_records import read_ride_records
from app.services.accounting.statements import rates_now
from app.services.accounting.vehicle_work import Work, charges_for
from app.services.core.context import Context
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row
from app.store.statistic import operation

ON_TIME_SECONDS = 60  # after the pickup window, since a driver taps once the bus stands


@dataclass(frozen=True, kw_only=True)
class OperatingFigures:
    """Amounts are in minor units of the network's currency."""

    reported_pickups: int = 0
    punctuality: float | None = None
    vehicle_hours: float = 0
    shift_hours: float = 0
    no_shows: int = 0
    revenue: int = 0
    collected: int = 0
    cost: int | None = None
    cost_per_ride: int | None = None


@dataclass(frozen=True)
class OperatingTally:
    """The sums behind those figures."""

    reported_pickups: int = 0
    punctual_pickups: int = 0
    working_minutes: int = 0
    shift_minutes: int = 0
    no_shows: int = 0
    revenue: int = 0
    collected: int = 0
    cost: int = 0
    vehicles_without_rates: int = 0

    def __add__(self, other: "OperatingTally") -> "OperatingTally":
        return OperatingTally(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def figures(self, rides: int) -> OperatingFigures:
        reported, is_costed = self.reported_pickups, not self.vehicles_without_rates
        return OperatingFigures(
            reported_pickups=reported,
            punctuality=round(self.punctual_pickups / reported, 4) if reported else None,
            vehicle_hours=round(self.working_minutes / 60, 2),
            shift_hours=round(self.shift_minutes / 60, 2),
            no_shows=self.no_shows,
            revenue=self.revenue,
            collected=self.collected,
            cost=self.cost if is_costed else None,
            cost_per_ride=divide_rounding(self.cost, rides) if is_costed and rides else None,
        )


def tally_operation(
    context: Context, connection: sa.Connection, network_id: str, days: Sequence[Row]
) -> dict[date, OperatingTally]:
    """Tally some days, each given in order with its plan's revision and version."""
    if not days:
        return {}
    span = network_id, days[0].service_date, days[-1].service_date
    takings = operation.takings(connection, *span)
    stamps = operation.report_stamps(connection, *span)
    current, tallies = context.catalogue.current(connection, network_id), {}
    for day in days:
        on, network = day.service_date, context.catalogue.at(connection, network_id, day.revision)
        key, money = DayKey(network_id, on), takings[on]
        stamp = stamps.get(on)
        pickups = _pickups(connection, network, key, day.version, stamp) if stamp else (0, 0)
        tallies[on] = OperatingTally(
            *pickups,
            no_shows=money.no_shows,
            revenue=int(money.revenue or 0),
            collected=int(money.collected or 0),
        )
        for vehicle, work in _work(connection, network, key, day.version).items():
            tallies[on] += _tally_work(work, rates_now(current, network.vehicles[vehicle]))
    return tallies


def _tally_work(work: Work, rates: Rates | None) -> OperatingTally:
    return OperatingTally(
        working_minutes=work.working_minutes,
        shift_minutes=work.shift_minutes,
        cost=sum(charge.amount for charge in charges_for(work, rates)) if rates else 0,
        vehicles_without_rates=bool(rates is None and work.working_minutes),
    )


@cached(LRUCache(2000), key=lambda _connection, *rest: rest, lock=Lock())
def _work(
    connection: sa.Connection, network: Network, key: DayKey, _version: int
) -> dict[str, Work]:
    return measure_work(connection, network, key, plans.read_conditions(connection, key))


@cached(LRUCache(10_000), key=lambda _connection, *rest: rest, lock=Lock())
def _pickups(
    connection: sa.Connection, network: Network, key: DayKey, _version: int, _reports: object
) -> tuple[int, int]:
    """How many pickups were reported, and how many of those were on time."""
    rides, rules = bookings.rides(connection, key, network.zone), network.rules
    delays = []
    for rider, record in read_ride_records(connection, network, key, rides).items():
        boarding = timedelta(seconds=rules.dwell_seconds + rides[rider].booking.extra_dwell(rules))
        if there := record.at_origin or (record.departure and record.departure - boarding):
            seconds = to_seconds(there, key.service_date, network.zone)
            delays.append(seconds - rides[rider].promise.latest_pickup)
    return len(delays), sum(delay <= ON_TIME_SECONDS for delay in delays)
