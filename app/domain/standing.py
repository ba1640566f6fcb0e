"""Where a vehicle or a ride stands: by its reports if it sends any, and else by the clock."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, Protocol

from app.domain.booking import Ride, Status
from app.domain.conditions import Attention, Conditions, VehicleState
from app.domain.network import Network
from app.domain.plan import Leg, Plan, Visits, legs_of
from app.domain.rules import Rules

GRACE_SECONDS = 60  # a report is overdue so long after it was due


class Basis(StrEnum):
    """How it is known that something has happened."""

    REPORTED = "reported"
    ASSUMED = "assumed"  # from the clock, or from a later report


class Standing(NamedTuple):
    status: Status
    late_seconds: int
    attention: Attention | None
    pinned: str | None
    pickup: Basis | None = None
    arrival: Basis | None = None


def steps_done(visits: Visits, state: VehicleState, now: int) -> int:
    """How many of a vehicle's arrivals and departures have happened."""
    own = state.steps - state.vouched
    if state.reporting or state.broken_down:
        return own
    return max(own, sum((visit.arrive <= now) + (visit.depart <= now) for visit in visits))


class Timed(Protocol):
    @property
    def arrive(self) -> int: ...

    @property
    def depart(self) -> int: ...


def overdue_at(visits: Sequence[Timed], state: VehicleState) -> int | None:
    """When a vehicle's silence becomes a delay. A phone that was just heard may have more."""
    if not state.reporting or state.broken_down:
        return None
    if state.steps >= 2 * len(visits) - 1:  # no one waits for the last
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
    legs = legs_of(plan, booking.id)
    is_aboard, pickup, arrival = False, None, None
    for vehicle in {leg.vehicle for leg in legs}:
        visits, own = plan[vehicle], conditions.of_vehicle(vehicle)
        done = steps_done(visits, own, now)
        for index, visit in enumerate(visits[: (done + 1) // 2]):
            left = own.has_reported(2 * index + 1)
            if booking.id in visit.alight and visit.stop == booking.destination:
                arrival = _basis(reported=left or own.has_reported(2 * index))
            seen = booking.id in own.boarded
            if booking.id in visit.board and (seen or 2 * index + 1 < done):
                is_aboard = True
                if visit.stop == booking.origin:
                    pickup = _basis(reported=left or seen)
    late = lateness(network.rules, ride, legs)
    if arrival:
        return Standing(
            Status.COMPLETED, late, None, state.pinned, pickup or Basis.ASSUMED, arrival
        )
    if is_aboard:
        return Standing(
            Status.ON_BOARD, late, state.attention, state.pinned, pickup or Basis.ASSUMED
        )
    return Standing(Status.ACCEPTED, late, state.attention, state.pinned)


def _basis(*, reported: bool) -> Basis:
    return Basis.REPORTED if reported else Basis.ASSUMED
