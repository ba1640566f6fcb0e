"""How far an accepted ride has got. That is read from the plan, and not stored."""

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from app.domain.booking import Ride, Status
from app.domain.conditions import Attention, Conditions
from app.domain.network import Network
from app.domain.pickup import CallTime, call_time
from app.domain.plan import Leg, Plan, legs_among
from app.domain.standing import Standing, pickup_time, standing, steps_done
from app.domain.times import to_seconds
from app.services.core.context import Context
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row


class RideProgress(NamedTuple):
    standing: Standing
    legs: list[Leg]
    vehicle: str | None
    times: tuple[int, int] | None  # pickup and arrival, if the legs reach the destination
    call: CallTime = CallTime(0, firm=False)


def progress_of(
    context: Context,
    connection: sa.Connection,
    day: DayKey,
    network: Network,
    conditions: Conditions,
    rows: Sequence[Row],
) -> dict[str, RideProgress]:
    """Work out how far the accepted ones among a day's bookings have got."""
    riding = [row for row in rows if row.status == Status.ACCEPTED]
    if not riding:
        return {}
    plan = plans.read_plan(connection, day, carrying=[row.id for row in riding])
    all_legs = legs_among(plan, {row.id for row in riding})
    now = to_seconds(context.now(), day.service_date, network.zone)
    progress = {}
    for row in riding:
        ride = Ride(bookings.to_booking(row, network.zone), bookings.to_promise(row))
        legs, times = all_legs.get(row.id, []), None
        is_stranded = conditions.of_ride(row.id).flag is Attention.BREAKDOWN
        if legs and legs[-1].destination == row.destination and not is_stranded:
            times = pickup_time(network.rules, ride, legs[0]), legs[-1].arrive
        own = {leg.vehicle: plan[leg.vehicle] for leg in legs}
        state = standing(network, ride, own, conditions, now)
        pickup = pickup_time(network.rules, ride, legs[0]) if legs else None
        call = call_time(network.rules, ride.promise, pickup, now)
        vehicle = _vehicle(legs, own, conditions, now)
        progress[row.id] = RideProgress(state, legs, vehicle, times, call)
    return progress


def _vehicle(legs: list[Leg], plan: Plan, conditions: Conditions, now: int) -> str | None:
    """The vehicle of the first leg that is not over, or else of the last."""
    for leg in legs[:-1]:
        visits = plan[leg.vehicle]
        state = conditions.of_vehicle(leg.vehicle)
        done = max(state.steps, steps_done(visits, state, now))
        if not done or visits[(done - 1) // 2].arrive < leg.arrive:
            return leg.vehicle
    return legs[-1].vehicle if legs else None
