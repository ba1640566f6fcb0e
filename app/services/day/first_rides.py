"""Lets a day take over the next day's first rides, in a working copy.

Between two days a vehicle passes its depot. Within one day it drives straight from ride to ride,
so a booking may fit only once its neighbours beyond the cut are on its own day.
"""

from collections.abc import Iterable
from datetime import date, timedelta

from app.domain.booking import Promise, Ride
from app.domain.handover import counted_from
from app.domain.pickup import firm_window
from app.domain.times import HOUR
from app.domain.working_hours import day_length
from app.planning.budget import Effort, Method
from app.planning.recovery.draft import Draft
from app.services.core.isolation import watchdog
from app.services.day.working_copy import WorkingCopy

NEARBY_SECONDS = HOUR  # a later ride leaves time for the depot
MAX_RIDES = 6  # so that a refusal stays cheap on a busy night


def first_rides(working_copy: WorkingCopy, on: date, promise: Promise) -> list[Ride]:
    """The next day's undisturbed rides that may be in the way of a ride with that promise."""
    day, following = working_copy.day(on), working_copy.day(on + timedelta(1))
    until = promise.latest_arrival + NEARBY_SECONDS - day_length(on, day.network.zone)
    near = [ride for ride in following.rides.values() if ride.promise.earliest_pickup < until]
    if not 0 < len(near) <= MAX_RIDES or following.network is not day.network:
        return []
    now = following.horizon(working_copy.context, working_copy.budget)
    draft = Draft(following.situation(), now)
    present = working_copy.planner(following.key.service_date).rides

    def is_free(ride: Ride) -> bool:
        id_ = ride.booking.id
        if id_ in working_copy.staying or id_ in draft.states or present.get(id_) != ride:
            return False
        is_firm = firm_window(day.network.rules, ride.promise.earliest_pickup, now)
        return not is_firm and not any(hop.board.fixed for hop in draft.hops[id_])

    return sorted(filter(is_free, near), key=lambda ride: ride.promise.earliest_pickup)


def take_over(working_copy: WorkingCopy, on: date, rides: Iterable[Ride]) -> bool:
    """Place rides of the next day on this one, within their promises. False if one does not fit."""
    planner, zone = working_copy.planner(on), working_copy.day(on).network.zone
    deadline, effort = working_copy.deadline(0), Effort(Method.SEARCH)
    with watchdog.expecting(0):
        decisions = (planner.place(counted_from(own, on, zone), deadline, effort) for own in rides)
        return all(isinstance(decision.result, Ride) for decision in decisions)
