"""Moves a day onto an edited network."""

from dataclasses import replace

import numpy as np

from app.domain.conditions import Attention, VehicleState
from app.domain.errors import ConflictError
from app.domain.network import Network
from app.planning.recovery.draft import Course, Draft


def change_network(draft: Draft, network: Network) -> None:
    """Legs that the network no longer allows are cut. What is under way must remain possible."""
    old, draft.network = draft.network, network
    for vehicle, course in list(draft.courses.items()):
        kept = vehicle in network.vehicles and network.vehicles[vehicle].line == course.line.id
        stops = network.line_of(vehicle).stops if kept else ()
        for rider, number, hop in draft.hops_on(course):
            if not hop.board.fixed and not {hop.board.stop, hop.alight.stop} <= set(stops):
                draft.cut(rider, number, Attention.NO_VEHICLE)
        if not kept:
            draft.unpin_from(vehicle)
    draft.drop_unneeded_calls()
    for vehicle, course in list(draft.courses.items()):
        _move_course(draft, course, old)
        if vehicle not in network.vehicles:
            del draft.courses[vehicle]
    for id_, added in network.vehicles.items():
        if id_ not in draft.courses:
            draft.courses[id_] = Course(added, network.line_of(id_), VehicleState(), (), [], [])
    _cut_what_no_longer_fits(draft)


def _move_course(draft: Draft, course: Course, old: Network) -> None:
    network, id_ = draft.network, course.vehicle.id
    vehicle = network.vehicles.get(id_)
    if course.calls and (vehicle is None or vehicle.line != course.line.id):
        raise ConflictError(f"vehicle {id_!r} has begun its day on line {course.line.id!r}")
    if vehicle is None:
        return
    line = network.line_of(id_)
    if gone := [call.stop for call in course.calls if call.stop not in line.stops]:
        raise ConflictError(f"vehicle {id_!r} has served or is bound for stop {gone[0]!r}")
    same_times = (
        (vehicle.depot, line.places) == (course.vehicle.depot, course.line.places)
        and np.array_equal(line.seconds, course.line.seconds)
        and network.rules.dwell_seconds == old.rules.dwell_seconds
        and network.rules.wheelchair_seconds == old.rules.wheelchair_seconds
    )
    course.vehicle, course.line = vehicle, line
    if not same_times:  # the past was driven under the old ones
        begun = sum(call.fixed for call in course.calls)
        course.state = replace(course.state, fixed=begun, settled=begun)


def _cut_what_no_longer_fits(draft: Draft) -> None:
    """After a vehicle has lost seats, or its line has changed its order."""
    unfit = [own for own in draft.courses.values() if not draft.can_carry(own, own.visits())]
    for course in unfit:
        for rider, number, hop in draft.hops_on(course):
            if not hop.board.fixed:
                draft.cut(rider, number, Attention.NO_VEHICLE)
    draft.drop_unneeded_calls()
    for course in unfit:
        if not draft.can_carry(course, course.visits()):
            raise ConflictError(
                f"vehicle {course.vehicle.id!r} has begun runs that need its places "
                "and the order of its line"
            )
