"""A day in a form that can be taken apart: visits whose times and riders may be changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from app.domain.booking import Ride
from app.domain.check import FaultKind, check_plan
from app.domain.conditions import Attention, Conditions, RideState, VehicleState
from app.domain.network import Line, Network, Roads
from app.domain.plan import (
    Leg,
    Plan,
    Visit,
    Visits,
    changed_riders,
    count_under_way,
    duties_by_vehicle,
    split_by_duty,
)
from app.domain.shift import Duty, Vehicle
from app.planning.search.arrays import NEVER

Span = tuple[int, int]


@dataclass(frozen=True)
class Situation:
    """All that is known of a day. `duties` are as worked, and `rides` hold the real promises."""

    network: Network
    duties: tuple[Duty, ...]
    plan: Plan
    rides: Mapping[str, Ride]
    conditions: Conditions

    def differences(self, other: "Situation") -> tuple[list[str], set[str]]:
        """The vehicles and the rides that have other visits or another state than in `other`."""
        riders = {id_ for id_, _ in self.conditions.rides.items() ^ other.conditions.rides.items()}
        vehicles = []
        for vehicle in self.network.vehicles:
            new, old = self.plan.get(vehicle, ()), other.plan.get(vehicle, ())
            if new != old:
                riders.update(id_ for own in {*new} ^ {*old} for id_ in own.board + own.alight)
            elif self.conditions.of_vehicle(vehicle) == other.conditions.of_vehicle(vehicle):
                continue
            vehicles.append(vehicle)
        return vehicles, riders


@dataclass(eq=False, slots=True)
class Call:
    """A visit that can be edited. `stint` says in which of the vehicle's shifts it lies."""

    stop: str
    arrive: int
    depart: int
    board: tuple[str, ...]
    alight: tuple[str, ...]
    stint: int
    fixed: bool = False
    arrived: bool = False  # this time can no longer move
    departed: bool = False
    line: str | None = None  # as on a visit

    def visit(self) -> Visit:
        line = self.line if self.board else None
        return Visit(self.stop, self.arrive, self.depart, self.board, self.alight, line)


@dataclass(eq=False)
class Course:
    """One vehicle's day. `roster` is what it was asked to work, and `shifts` what came of that."""

    vehicle: Vehicle
    line: Line
    state: VehicleState
    roster: tuple[Span, ...]
    shifts: list[Span]
    calls: list[Call]
    had_outage: bool = False  # then `roster` is not the network's, and must be stored
    by_clock: int = 0  # the visits under way, if it sends no reports and keeps to the plan
    roads: Roads | None = None  # what it drives by, if that is not `line`, its home line

    def drive_seconds(self, origin: str, destination: str) -> int:
        return (self.roads or self.line).drive_seconds(origin, destination)

    def visits(self) -> Visits:
        return tuple(call.visit() for call in self.calls)

    def drive_to(self, index: int) -> int:
        call = self.calls[index]
        follows = index > 0 and self.calls[index - 1].stint == call.stint
        place = self.calls[index - 1].stop if follows else self.vehicle.depot
        return self.drive_seconds(place, call.stop)

    def mark_progress(self, now: int) -> None:
        """Work out which visits are fixed, and which of their times."""
        state = self.state
        fixed = max(state.fixed, (state.steps + 1) // 2)
        by_clock = not (state.reporting or state.broken_down)
        if by_clock:
            fixed = max(fixed, self.by_clock)
        elif state.steps == 2 * fixed and fixed < len(self.calls) and self._has_set_off(fixed, now):
            fixed += 1
        for index, call in enumerate(self.calls):
            call.fixed = index < fixed
            assumed = call.fixed and by_clock
            call.arrived = 2 * index < state.steps or assumed
            has_left = assumed and (index + 1 < fixed or call.depart < now)
            call.departed = 2 * index + 1 < state.steps or has_left
        if state.reporting and state.fixed != fixed:
            self.state = replace(state, fixed=fixed)

    def _has_set_off(self, index: int, now: int) -> bool:
        if sum(len(call.board) - len(call.alight) for call in self.calls[:index]):
            return True
        set_off = self.calls[index].arrive - self.drive_to(index)
        return max(set_off, self.state.free_from or set_off) < now


class Hop(NamedTuple):
    """A leg that follows its visits as they move."""

    course: Course
    board: Call
    alight: Call

    @property
    def line(self) -> str:
        return self.board.line or self.course.line.id

    def leg(self) -> Leg:
        board, alight = self.board, self.alight
        vehicle = self.course.vehicle.id
        return Leg(board.depart, alight.arrive, board.stop, alight.stop, vehicle, board.line)


def transfers_of(hops: Sequence[Hop]) -> list[tuple[int, Hop, Hop]]:
    """A ride's changes of vehicle, each with the number of the leg after it."""
    changes = enumerate(pairwise(hops), start=1)
    return [(number, a, b) for number, (a, b) in changes if b.board is not a.alight]


def seated_after(hops: Sequence[Hop], number: int) -> Sequence[Hop]:
    """The legs that follow this one with the rider in the same seat."""
    changes = (change for change, _, _ in transfers_of(hops) if change > number)
    return hops[number + 1 : next(changes, len(hops))]


class Draft:
    def __init__(self, situation: Situation, now: int) -> None:
        self.network, self.now = situation.network, now
        self.closures = situation.conditions.closures
        self.rides = dict(situation.rides)
        self.states = dict(situation.conditions.rides)
        self.causes = {id_: s.shortfall.cause for id_, s in self.states.items() if s.shortfall}
        duties = duties_by_vehicle(situation.duties)
        self.courses = {
            id_: self._course(vehicle, duties.get(id_, []), situation)
            for id_, vehicle in self.network.vehicles.items()
        }
        self.hops: dict[str, list[Hop]] = defaultdict(list)
        for course in self.courses.values():
            boarded: dict[str, Call] = {}
            for call in course.calls:
                for rider in call.alight:
                    self.hops[rider].append(Hop(course, boarded.pop(rider), call))
                for rider in call.board:
                    boarded[rider] = call
        for hops in self.hops.values():
            if len(hops) > 1:
                hops.sort(key=lambda hop: (hop.board.depart, hop.alight.arrive))
        # Once narrowed, the vehicles that are not touched keep the visits that they came with.
        self.touched, self.is_narrowed = set[Course](), False
        self._plan = situation.plan
        self._began = {course: (course.state, course.roster) for course in self.courses.values()}

    def narrow(self, vehicles: Iterable[str] = ()) -> None:
        """From here on, work only on these vehicles, and on those that something has changed."""
        self.is_narrowed = True
        self.touched |= {self.courses[own] for own in vehicles if own in self.courses}
        for course, began in self._began.items():
            if course.state.overdue or (course.state, course.roster) != began:
                self.touched.add(course)

    def touched_courses(self) -> list[Course]:
        return [own for own in self.courses.values() if own in self.touched or not self.is_narrowed]

    def touched_hops(self) -> Mapping[str, list[Hop]]:
        """All legs of the rides that use a touched vehicle."""
        if not self.is_narrowed:
            return self.hops
        calls = (call for course in self.touched_courses() for call in course.calls)
        return {rider: self.hops[rider] for call in calls for rider in call.board}

    def spread(self) -> bool:
        """Touch the vehicles that are still to take over a rider whose times have changed."""
        if not self.is_narrowed:
            return False
        reached = {
            hop.course
            for course in self.touched
            for rider in changed_riders(self._plan.get(course.vehicle.id, ()), course.visits())
            for before, hop in pairwise(self.hops[rider])
            if before.course is course and not hop.board.departed
        }
        is_wider = not reached <= self.touched
        self.touched |= reached
        return is_wider

    def visits_of(self, course: Course) -> Visits:
        if self.is_narrowed and course not in self.touched:
            return self._plan.get(course.vehicle.id, ())
        return course.visits()

    def _course(self, vehicle: Vehicle, duties: list[Duty], situation: Situation) -> Course:
        state, visits = (
            situation.conditions.of_vehicle(vehicle.id),
            situation.plan.get(vehicle.id, ()),
        )
        shifts = [(duty.start, duty.end) for duty in duties]
        if state.stints is not None:
            shifts = [(stint.shift_start, stint.shift_end) for stint in state.stints]
        parts = split_by_duty(visits, duties)
        by_clock = 0 if state.reporting else count_under_way(self.network, duties, visits, self.now)
        course = Course(
            vehicle=vehicle,
            line=self.network.lines[vehicle.line],
            state=state,
            roster=tuple(shifts) if state.shifts is None else state.shifts,
            shifts=shifts,
            calls=[
                Call(stop, arrive, depart, board, alight, stint, line=line)
                for stint, part in enumerate(parts)
                for stop, arrive, depart, board, alight, line in part
            ],
            had_outage=state.shifts is not None,
            by_clock=by_clock,
            roads=self.network.roads_of(vehicle.id),
        )
        course.mark_progress(self.now)
        return course

    def state_of(self, booking: str) -> RideState:
        return self.states.get(booking, RideState())

    def has_boarded(self, booking: str, hop: Hop) -> bool:
        """Whether the rider has got on, by a report and not only by assumption."""
        state, step = hop.course.state, 2 * hop.course.calls.index(hop.board)
        return state.has_reported(step + 1) or (booking in state.boarded and step < state.steps)

    def hops_on(self, course: Course) -> Iterator[tuple[str, int, Hop]]:
        """Each leg in this vehicle, with its ride and its number there. Safe to cut meanwhile."""
        for rider in dict.fromkeys(rider for call in course.calls for rider in call.board):
            for number, hop in enumerate(list(self.hops[rider])):
                if hop.course is course and number < len(self.hops[rider]):
                    yield rider, number, hop

    def cut(self, booking: str, keep: int, cause: Attention) -> None:
        """Take away a ride's legs after the first `keep`, and those of them that have not begun."""
        hops = self.hops[booking]
        while keep and not hops[keep - 1].board.fixed:
            keep -= 1
        for course, board, alight in hops[keep:]:
            self.touched.add(course)
            board.board = tuple(rider for rider in board.board if rider != booking)
            alight.alight = tuple(rider for rider in alight.alight if rider != booking)
        del hops[keep:]
        self.causes[booking] = cause

    def is_closed(self, hop: Hop) -> bool:
        depart, arrive = hop.board.depart, hop.alight.arrive
        return any(
            (closure.stop == hop.board.stop and closure.meets(depart, depart))
            or (closure.stop == hop.alight.stop and closure.meets(arrive, arrive))
            or (closure.line == hop.line and closure.meets(depart, arrive))
            for closure in self.closures
        )

    def can_carry(self, course: Course, visits: Visits) -> bool:
        """Whether the vehicle has room on these visits, and never turns or leaves a line loaded."""
        all_day = [Duty(course.vehicle, -NEVER, NEVER)]
        rides = {id_: self.rides[id_] for visit in visits for id_ in visit.board}
        faults = check_plan(self.network, all_day, {course.vehicle.id: visits}, rides)
        unfit = {FaultKind.OVER_CAPACITY, FaultKind.TURNS_LOADED, FaultKind.OFF_LINE}
        return unfit.isdisjoint(kind for kind, _ in faults)

    def unpin_from(self, vehicle: str) -> None:
        for booking, state in self.states.items():
            if state.pinned == vehicle:
                self.states[booking] = replace(state, pinned=None)

    def withdraw(self, booking: str) -> None:
        self.cut(booking, 0, Attention.NO_VEHICLE)
        del self.rides[booking]

    def drop_unneeded_calls(self) -> None:
        for course in self.touched_courses():
            course.calls = [
                call for call in course.calls if call.fixed or call.board or call.alight
            ]
