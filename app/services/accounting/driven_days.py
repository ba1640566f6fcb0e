"""Reads a stored day as it was driven."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.conditions import Conditions
from app.domain.network import Network
from app.domain.plan import Plan
from app.domain.times import DAY, to_instant
from app.services.accounting.vehicle_work import Work, work_by_vehicle
from app.services.core.context import Context
from app.simulation.movements import Movements, trace_driven
from app.store.accounting import statements
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey


class DrivenDay(NamedTuple):
    date: date
    network: Network
    work: Mapping[str, Work]  # by vehicle
    ends_at: datetime  # at midnight, or when its last shift does


def read_driven_day(context: Context, connection: sa.Connection, key: DayKey) -> DrivenDay | None:
    """Read a day with the work of its vehicles.

    Returns None for a day before the network was first stored.
    """
    day, head = key.service_date, plans.head(connection, key)
    revision = head.revision if head else _revision_in_force(context, connection, key)
    if revision is None:
        return None
    network = context.catalogue.at(connection, key.network_id, revision)
    conditions = plans.conditions_of(head)
    duties = conditions.duties(network, network.duties(day))
    end = to_instant(max([DAY, *(duty.end for duty in duties)]), day, network.zone)
    return DrivenDay(day, network, measure_work(connection, network, key, conditions), end)


def measure_work(
    connection: sa.Connection, network: Network, key: DayKey, conditions: Conditions
) -> dict[str, Work]:
    plan, rides = plans.read_plan(connection, key), bookings.rides(connection, key, network.zone)
    duties = conditions.duties(network, network.duties(key.service_date))
    return work_by_vehicle(duties, plan, trace_day(network, conditions, key, plan, rides))


def trace_day(
    network: Network, conditions: Conditions, key: DayKey, plan: Plan, rides: Mapping[str, Ride]
) -> Movements:
    riders = {rider: ride.booking for rider, ride in rides.items()}
    return trace_driven(network, conditions, key.service_date, plan, riders)


def _revision_in_force(context: Context, connection: sa.Connection, key: DayKey) -> int | None:
    """Find the revision that the network had when a day ended.

    A day without bookings has no plan that remembers its network, but it had shifts.
    """
    zone = context.catalogue.current(connection, key.network_id).zone
    midnight = to_instant(0, key.service_date + timedelta(1), zone)
    return statements.revision_before(connection, key.network_id, midnight)
