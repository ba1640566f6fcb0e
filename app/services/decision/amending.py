"""Amends an accepted ride in a working copy, and leaves alone what the change does not name."""

import time
from dataclasses import replace
from operator import gt

from app.domain.booking import Promise, Ride
from app.domain.check import PlanCheck
from app.domain.conditions import Attention, RideState
from app.domain.plan import vehicles_carrying
from app.planning.routes.promises import promise_for, tree_for
from app.planning.routes.router import Router
from app.services.core.day import Day, router_for
from app.services.core.isolation import watchdog
from app.services.day.working_copy import WorkingCopy
from app.services.decision.outcome import Outcome, effort_for, reach_outcome, set_state
from app.store.booking.bookings import Wish
from app.store.db.tables import Row

NEAR_SECONDS = 3600  # before the pickup, its vehicle may have set off


def amend_ride(working_copy: WorkingCopy, row: Row, wish: Wish) -> Outcome:
    """Change an accepted ride to a new wish.

    Its pin and its flag stay. So does its pickup window, if only the party changes and fits.
    """
    day = working_copy.day(row.service_date)
    router, old, state = router_for(day.network), day.rides[row.id], day.conditions.of_ride(row.id)
    new = wish.booking(row.id, day.network.zone)
    same_trip = replace(new, party=old.booking.party, baggage=old.booking.baggage) == old.booking
    same_trip = same_trip and wish.service_date == row.service_date
    if same_trip and (outcome := _on_the_same_legs(working_copy, day, Ride(new, old.promise))):
        return outcome
    widest = promise_for(router, new)
    pinned = state.pinned
    if pinned and widest and not tree_for(router, Ride(new, widest), pinned=pinned).journeys:
        pinned = None  # no way between the new stops uses a line of that vehicle
    # An amended ride is on a trip of today's timetable.
    flag = None if state.flag is Attention.TRIP_CHANGED else state.flag
    kept = RideState(flag=flag, pinned=pinned)
    with watchdog.expecting(0):
        working_copy.planner(row.service_date).remove(row.id)
    if same_trip and not state.shortfall:
        promise = _with_time_for(router, old, Ride(new, old.promise))
        limits = state.limits and _with_time_for(router, old, Ride(new, state.limits))
        if outcome := _in_its_window(working_copy, row, Ride(new, promise), limits, kept):
            return outcome
    outcome = reach_outcome(working_copy, row, wish, working_copy.deadline(), kept)
    usable = [
        offer
        for offer in outcome.alternatives
        if pinned is None or any(leg.vehicle == pinned for leg in offer.legs)
    ]
    return outcome._replace(alternatives=usable)


def _on_the_same_legs(working_copy: WorkingCopy, day: Day, ride: Ride) -> Outcome | None:
    """Change only the party of a ride that is in trouble or near, if its seats allow that.

    Planned anew, it might not get its times back, or leave a bus that is on its way.
    """
    id_, planner = ride.booking.id, working_copy.planner(day.key.service_date)
    old, state, saved = day.rides[id_].booking, day.conditions.of_ride(id_), planner.save()
    is_near = ride.promise.earliest_pickup < saved.now + NEAR_SECONDS
    if not (is_near or state.limits or state.shortfall) or (
        ride.booking.party.wheelchairs != old.party.wheelchairs
    ):
        return None
    if state.shortfall and any(map(gt, ride.booking.load, old.load)):
        return None  # no plan vouches for more places
    rides, vehicles = {**saved.rides, id_: ride}, list(vehicles_carrying(saved.plan, {id_}))
    check = PlanCheck(day.network, day.duties, saved.conditions)
    if check.read_part(saved.plan, rides, vehicles, {id_}):
        return None
    with watchdog.expecting(0):
        planner.follow(saved._replace(rides=rides))
    return Outcome(ride)


def _with_time_for(router: Router, old: Ride, new: Ride) -> Promise:
    """Allow for wheelchairs that are added, but never arrive later than was asked."""
    rules, promise = router.network.rules, new.promise
    slower = max(0, new.booking.extra_dwell(rules) - old.booking.extra_dwell(rules))
    more, arrival = slower * (2 * promise.most_legs - 1), promise.latest_arrival
    if new.booking.arrive_by is None:
        arrival += more
    else:
        arrival = max(arrival, min(arrival + more, new.booking.arrive_by))
    return replace(promise, latest_arrival=arrival, longest_ride=promise.longest_ride + more)


def _in_its_window(
    working_copy: WorkingCopy, row: Row, ride: Ride, limits: Promise | None, kept: RideState
) -> Outcome | None:
    """Place the ride under its promise. One that is late already may stay as late as it is."""
    started, day = time.monotonic(), working_copy.day(row.service_date)
    router, planner = router_for(day.network), working_copy.planner(row.service_date)
    working = Ride(ride.booking, limits or ride.promise)
    if not tree_for(router, working, day.conditions.closures, kept.pinned).journeys:
        return None
    deadline, effort = working_copy.deadline(1 / 2), effort_for(working_copy, row)
    with watchdog.expecting(working_copy.budget):
        set_state(planner, row.id, kept)
        decision = planner.place(working, deadline, effort)
        if not isinstance(decision.result, Ride):
            set_state(planner, row.id, RideState())
            return None
        if limits:
            planner.rides[row.id] = ride
            set_state(planner, row.id, replace(kept, limits=limits))
    placed = planner.rides[row.id]
    return Outcome(placed, decision.replanning, time.monotonic() - started)
