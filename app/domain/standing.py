"""Where a vehicle or a ride stands: by its reports if it sends any, and else by the clock."""

from collections.abc import Sequence
from typing import NamedTuple

from app.domain.booking import Ride, Status
from app.domain.conditions import Attention, Conditions, VehicleState
from app.domain.network import Network
from app.domain.plan import Leg, Plan, Visits, legs_of
from app.domain.rules import Rules

GRACE_SECONDS = 60  # a report is overdue so long after it was due


class Standing(NamedTuple):
    status: Status
    late_seconds: int
    attention: Attention | None
    pinned: str | None


def steps_done(visits: Visits, state: VehicleState, now: int) -> int:
    """How many of a vehicle's arrivals and departures have happened."""
    if state.reporting:
        return state.steps
    return max(state.steps, sum((visit.arrive <= now) + (visit.depart <= now) for visit in visits))


def overdue_at(visits: Visits, state: VehicleState) -> int | None:
    """When a vehicle's silence becomes a delay. A phone that was just heard may have more."""
    if not state.reporting or state.steps >= 2 * len(visits) - 1:  # no one waits for the last
        return None
    visit = visits[state.steps // 2]
    return max(visit.depart if state.steps % 2 else visit.arrive, state.heard_at) + GRACE_SECONDS


def pickup_time(rules: Rules, ride: Ride, first: Leg) -> int:
    return first.depart - rules.dwell_seconds - ride.booking.extra_dwell(rules)


def lateness(rules: Rules, ride: Ride, legs: Sequence[Leg]) -> int:
    """By how many seconds the pickup or the arrival misses the promise, whichever is worse."""
    if not legs:
        return 0
    at_pickup = pickup_time(rules, ride, legs[0]) - ride.promise.latest_pickup
    return max(0, at_pickup, legs[-1].arrive - ride.promise.latest_arrival)


def standing(
    network: Network, ride: Ride, plan: Plan, conditions: Conditions, now: int
) -> Standing:
    """`plan` needs to hold only the vehicles that carry the ride."""
    booking, state = ride.booking, conditions.of_ride(ride.booking.id)
    legs, status = legs_of(plan, booking.id), Status.ACCEPTED
    for vehicle in {leg.vehicle for leg in legs}:
        visits = plan[vehicle]
        done = steps_done(visits, conditions.of_vehicle(vehicle), now)
        arrived, departed = visits[: (done + 1) // 2], visits[: done // 2]
        if any(booking.id in v.alight and v.stop == booking.destination for v in arrived):
            status = Status.COMPLETED
            break
        if any(booking.id in visit.board for visit in departed):
            status = Status.ON_BOARD
    attention = None if status is Status.COMPLETED else state.attention
    return Standing(status, lateness(network.rules, ride, legs), attention, state.pinned)
