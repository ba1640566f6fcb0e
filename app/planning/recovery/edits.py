"""Moves a day onto an edited network."""

from dataclasses import replace

import numpy as np

from app.domain.conditions import Attention, VehicleState
from app.domain.errors import ConflictError
from app.domain.network import Network
from app.planning.recovery.draft import Course, Draft, transfers_of
from app.planning.recovery.trip_changes import flag_changed_trips


def change_network(draft: Draft, network: Network) -> None:
    """Legs that the network no longer allows are cut. What is under way must remain possible."""
    old, draft.network = draft.network, network
    for vehicle, course in list(draft.courses.items()):
        served = network.vehicles[vehicle].served_lines if vehicle in network.vehicles else ()
        for rider, number, hop in draft.hops_on(course):
            stops = network.lines[hop.line].stops if hop.line in served else ()
            if not hop.board.fixed and not {hop.board.stop, hop.alight.stop} <= set(stops):
                _cut(draft, rider, number)
        if not set(course.vehicle.served_lines) <= set(served):
            draft.unpin_from(vehicle)
    draft.drop_unneeded_calls()
    for vehicle, course in list(draft.courses.items()):
        _move_course(draft, course, old)
        if vehicle not in network.vehicles:
            del draft.courses[vehicle]
    for id_, added in network.vehicles.items():
        if id_ not in draft.courses:
            home, roads = network.line_of(id_), network.roads_of(id_)
            draft.courses[id_] = Course(added, home, VehicleState(), (), [], [], roads=roads)
    _cut_what_no_longer_fits(draft)
    flag_changed_trips(draft, old)


def _cut(draft: Draft, rider: str, number: int) -> None:
    """Cut a ride at a leg. One that may not gain a transfer there starts anew, if it still can."""
    hops, limit = draft.hops[rider], draft.rides[rider].booking.max_transfers
    is_seated = number > 0 and hops[number].board is hops[number - 1].alight
    has_none_left = limit is not None and len(transfers_of(hops[:number])) >= limit
    has_begun = hops[0].board.departed or draft.has_boarded(rider, hops[0])
    keep = 0 if is_seated and has_none_left and not has_begun else number
    draft.cut(rider, keep, Attention.NO_VEHICLE)


def _move_course(draft: Draft, course: Course, old: Network) -> None:
    network, id_ = draft.network, course.vehicle.id
    vehicle = network.vehicles.get(id_)
    boarded = {call: call.line or course.line.id for call in course.calls if call.board}
    begun_on = list(boarded.values())
    if course.calls and not (vehicle and course.vehicle.shared):
        begun_on.append(course.line.id)
    if lost := [line for line in begun_on if vehicle is None or not vehicle.serves(line)]:
        raise ConflictError(f"vehicle {id_!r} has begun its day on line {lost[0]!r}")
    if vehicle is None:
        return
    stops = {stop for line in vehicle.served_lines for stop in network.lines[line].stops}
    roads, before = network.roads_of(id_), course.roads or course.line
    if gone := [call.stop for call in course.calls if call.stop not in stops]:
        raise ConflictError(f"vehicle {id_!r} has served or is bound for stop {gone[0]!r}")
    same_times = (
        (vehicle.depot, roads.places) == (course.vehicle.depot, before.places)
        and np.array_equal(roads.seconds, before.seconds)
        and network.rules.dwell_seconds == old.rules.dwell_seconds
        and network.rules.wheelchair_seconds == old.rules.wheelchair_seconds
    )
    if vehicle.line != course.line.id:  # a visit that names no line means the home line
        for call, line in boarded.items():
            call.line = line
    course.vehicle, course.line, course.roads = vehicle, network.line_of(id_), roads
    if not same_times:  # the past was driven under the old ones
        begun = sum(call.fixed for call in course.calls)
        course.state = replace(course.state, fixed=begun, settled=begun)


def _cut_what_no_longer_fits(draft: Draft) -> None:
    """After a vehicle has lost seats, or its line has changed its order."""
    unfit = [own for own in draft.courses.values() if not draft.can_carry(own, own.visits())]
    for course in unfit:
        for rider, number, hop in draft.hops_on(course):
            if not hop.board.fixed:
                _cut(draft, rider, number)
    draft.drop_unneeded_calls()
    for course in unfit:
        if not draft.can_carry(course, course.visits()):
            raise ConflictError(
                f"vehicle {course.vehicle.id!r} has begun runs that need its places "
                "and the order of its line"
            )
