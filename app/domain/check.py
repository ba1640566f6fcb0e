"""The plan check. It reads visits as a passenger would, and shares no code with the planner."""

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from app.domain.booking import Ride
from app.domain.conditions import UNDISTURBED, Conditions, RideState, Waiver
from app.domain.network import Line, Network, Roads
from app.domain.plan import (
    Leg,
    Plan,
    Visit,
    Visits,
    count_transfers,
    count_under_way,
    duties_by_vehicle,
    leg_between,
    legs_by_booking,
    split_by_duty,
    vehicles_carrying,
    without_riders,
)
from app.domain.shift import Duty, Load
from app.domain.trips import is_on_a_trip


class FaultKind(StrEnum):
    OFF_DUTY = "off_duty"
    OFF_LINE = "off_line"
    TOO_FAST = "too_fast"
    SHORT_DWELL = "short_dwell"
    TURNS_LOADED = "turns_loaded"
    OVER_CAPACITY = "over_capacity"
    UNKNOWN_RIDER = "unknown_rider"
    BROKEN_LEG = "broken_leg"
    RIDE_LOST = "ride_lost"
    BROKEN_JOURNEY = "broken_journey"
    TOO_MANY_LEGS = "too_many_legs"
    MISSED_CONNECTION = "missed_connection"
    EARLY_PICKUP = "early_pickup"
    LATE_PICKUP = "late_pickup"
    LATE_ARRIVAL = "late_arrival"
    RIDE_TOO_LONG = "ride_too_long"
    CLOSED = "closed"
    WRONG_VEHICLE = "wrong_vehicle"
    PAST_CHANGED = "past_changed"
    TOO_MANY_TRANSFERS = "too_many_transfers"
    OFF_TIMETABLE = "off_timetable"


class Fault(NamedTuple):
    kind: FaultKind
    subject: str  # a vehicle or a booking


class InvalidPlanError(Exception):
    """The planner made a plan that breaks a rule. This is a defect; the plan is never stored."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(", ".join(f"{kind} ({subject})" for kind, subject in faults[:10]))
        self.faults = faults


def check_plan(
    network: Network,
    duties: Sequence[Duty],
    plan: Plan,
    rides: Mapping[str, Ride],
    conditions: Conditions = UNDISTURBED,
) -> list[Fault]:
    """Every fault of a plan that must carry exactly `rides`.

    A rule is eased only for the ride or vehicle for which `conditions` say so.
    """
    return PlanCheck(network, duties, conditions).update(plan, rides)


def check_past(
    network: Network,
    duties: Sequence[Duty],
    before: Plan,
    changed: Plan,
    now: int,
    conditions: Conditions = UNDISTURBED,
    withdrawn: Collection[str] = (),
) -> list[Fault]:
    """Faults where `changed` alters, adds or drops a visit that was under way by `now`.

    Such a visit may lose the names of `withdrawn` rides, and nothing else.
    """
    own_duties = duties_by_vehicle([duty for duty in duties if duty.vehicle.id in changed])

    def begun(vehicle: str, visits: Visits) -> Visits:
        count = count_under_way(network, own_duties[vehicle], visits, now)
        visits = visits[: max(count, conditions.of_vehicle(vehicle).fixed)]
        return tuple(without_riders(v, withdrawn) for v in visits) if withdrawn else visits

    return [
        Fault(FaultKind.PAST_CHANGED, vehicle)
        for vehicle in own_duties
        if begun(vehicle, before.get(vehicle, ())) != begun(vehicle, changed[vehicle])
    ]


class PlanCheck:
    """Follows a plan from change to change, and reads again only what a change touches."""

    def __init__(
        self, network: Network, duties: Sequence[Duty], conditions: Conditions = UNDISTURBED
    ) -> None:
        self._network = network
        self.conditions = conditions
        self._duties = duties_by_vehicle(duties)
        self._rides: dict[str, Ride] = {}
        self._carried: dict[str, set[tuple[str, Leg]]] = {}
        self._legs: dict[str, set[Leg]] = {}

    def withdraw(self, booking: str) -> None:
        """From the next update on, no visit may name this ride."""
        del self._rides[booking]
        self.conditions = self.conditions.without(booking)

    def update(self, visits: Plan, rides: Mapping[str, Ride]) -> list[Fault]:
        """Take new visits for some vehicles and new or changed rides. Returns their faults."""
        self._rides.update(rides)
        faults: list[Fault] = []
        touched = set(rides)
        for vehicle, own in visits.items():
            carried: set[tuple[str, Leg]] = set()
            kinds = dict.fromkeys(self._vehicle_faults(vehicle, own, carried))
            faults += [Fault(kind, vehicle) for kind in kinds]
            for booking, leg in carried ^ self._carried.get(vehicle, set()):
                self._legs.setdefault(booking, set()).symmetric_difference_update({leg})
                touched.add(booking)
            self._carried[vehicle] = carried
        for booking in sorted(touched):
            legs = sorted(self._legs.get(booking, ()))
            faults += [Fault(kind, booking) for kind in self._ride_faults(booking, legs)]
        return faults

    def read_part(
        self, plan: Plan, rides: Mapping[str, Ride], vehicles: Collection[str], riders: Set[str]
    ) -> list[Fault]:
        """The faults of some vehicles and some rides, in a plan whose rest is known to be valid."""
        self._rides.update(rides)
        faults = [
            Fault(kind, vehicle)
            for vehicle in vehicles
            for kind in dict.fromkeys(self._vehicle_faults(vehicle, plan.get(vehicle, ()), set()))
        ]
        if faults:
            return faults  # its legs may not be readable
        legs = legs_by_booking({own: plan[own] for own in vehicles_carrying(plan, riders)})
        return [
            Fault(kind, booking)
            for booking in sorted(riders)
            for kind in self._ride_faults(booking, legs.get(booking, []))
        ]

    def _vehicle_faults(
        self, vehicle: str, visits: Visits, carried: set[tuple[str, Leg]]
    ) -> Iterator[FaultKind]:
        if not visits:
            return
        if vehicle not in self._duties:
            yield FaultKind.OFF_DUTY
            return
        roads, duties = self._network.roads_of(vehicle), self._duties[vehicle]
        if not self._keeps_to_lines(vehicle, visits):
            yield FaultKind.OFF_LINE
        elif any(rider not in self._rides for v in visits for rider in v.board + v.alight):
            yield FaultKind.UNKNOWN_RIDER
        else:
            settled = self.conditions.of_vehicle(vehicle).settled
            for duty, part in zip(duties, split_by_duty(visits, duties), strict=True):
                yield from self._timing_faults(roads, duty, part, settled)
                settled = max(0, settled - len(part))
                yield from self._carrying_faults(duty, part, carried)

    def _keeps_to_lines(self, vehicle: str, visits: Visits) -> bool:
        """Whether each run stays on one line, and the vehicle on the lines that it may serve."""
        network, own = self._network, self._network.vehicles[vehicle]
        lines = {line: network.lines[line].stops for line in own.served_lines}
        line, aboard = own.line, 0
        for visit in visits:
            if aboard and visit.stop not in lines[line]:
                return False
            aboard = max(0, aboard - len(visit.alight))
            if visit.board:
                boarded = visit.line or own.line
                if (aboard and boarded != line) or visit.stop not in lines.get(boarded, ()):
                    return False
                line, aboard = boarded, aboard + len(visit.board)
            elif visit.stop not in lines[line] and all(visit.stop not in s for s in lines.values()):
                return False
        return True

    def _timing_faults(
        self, roads: Roads, duty: Duty, visits: Visits, settled: int
    ) -> Iterator[FaultKind]:
        place, clock = duty.vehicle.depot, duty.start
        for visit in visits[:settled]:
            place, clock = visit.stop, visit.depart
        for visit in visits[settled:]:
            if visit.arrive < clock + roads.drive_seconds(place, visit.stop):
                yield FaultKind.TOO_FAST
            if visit.depart < visit.arrive + self._dwell(visit):
                yield FaultKind.SHORT_DWELL
            place, clock = visit.stop, visit.depart
        if clock + roads.drive_seconds(place, duty.vehicle.depot) > duty.end:
            yield FaultKind.OFF_DUTY

    def _dwell(self, visit: Visit) -> int:
        rules = self._network.rules
        dwell = rules.dwell_seconds if visit.board or visit.alight else 0
        for riders in (visit.alight, visit.board):
            if riders:
                dwell += max([self._rides[rider].booking.extra_dwell(rules) for rider in riders])
        return dwell

    def _carrying_faults(
        self, duty: Duty, visits: Visits, carried: set[tuple[str, Leg]]
    ) -> Iterator[FaultKind]:
        aboard: dict[str, int] = {}
        line, headings = self._network.line_of(duty.vehicle.id), {1}
        for index, visit in enumerate(visits):
            for rider in visit.alight:
                if rider not in aboard:
                    yield FaultKind.BROKEN_LEG
                    continue
                seen = visits[aboard.pop(rider) : index + 1]
                headings = headings & _headings(line, seen)
                if not headings:
                    yield FaultKind.TURNS_LOADED
                carried.add((rider, leg_between(seen[0], visit, duty.vehicle.id, rider)))
            if visit.board and not aboard:
                line = self._network.line_of(duty.vehicle.id, visit.line)
                headings = {1} if line.one_way else {1, -1}
            for rider in visit.board:
                if rider in aboard:
                    yield FaultKind.BROKEN_LEG
                aboard[rider] = index
            if visit.board:
                parties = [self._rides[rider].booking.load for rider in aboard]
                if not Load(*map(sum, zip(*parties, strict=True))).fits(duty.vehicle.capacity):
                    yield FaultKind.OVER_CAPACITY
        if aboard:
            yield FaultKind.BROKEN_LEG

    def _ride_faults(self, booking_id: str, legs: list[Leg]) -> list[FaultKind]:
        if booking_id not in self._rides:
            return [FaultKind.UNKNOWN_RIDER] if legs else []
        network, state = self._network, self.conditions.of_ride(booking_id)
        ride = self.conditions.working(self._rides[booking_id])
        booking, promise = ride.booking, ride.promise
        if not legs:
            flagged = state.shortfall and state.shortfall.stop == booking.origin
            return [] if flagged else [FaultKind.RIDE_LOST]
        extra = booking.extra_dwell(network.rules)
        pickup = legs[0].depart - network.rules.dwell_seconds - extra
        stops = [legs[0].origin, *(leg.destination for leg in legs)]
        changes = list(pairwise(legs))
        stranded, hurried = (
            waiver in state.waivers for waiver in (Waiver.CHANGE_OF_LINE, Waiver.TRANSFER_TIME)
        )
        roundabout = len(set(stops)) < len(stops) or any(
            self._line(a) == self._line(b) for a, b in changes
        )
        broken = {
            FaultKind.BROKEN_JOURNEY: (stops[0], stops[-1]) != (booking.origin, booking.destination)
            or any(a.destination != b.origin for a, b in changes)
            or (roundabout and not stranded),
            FaultKind.TOO_MANY_LEGS: len(legs) > promise.most_legs,
            FaultKind.TOO_MANY_TRANSFERS: promise.transfer_limit is not None
            and count_transfers(legs) > promise.transfer_limit,
            FaultKind.MISSED_CONNECTION: any(
                b.depart - a.arrive
                < (0 if hurried else network.stops[b.origin].transfer_seconds + extra)
                for a, b in changes
                if not b.seated
            ),
            FaultKind.EARLY_PICKUP: pickup < promise.earliest_pickup,
            FaultKind.LATE_PICKUP: pickup > promise.latest_pickup,
            FaultKind.LATE_ARRIVAL: legs[-1].arrive > promise.latest_arrival,
            FaultKind.RIDE_TOO_LONG: legs[-1].arrive - pickup > promise.longest_ride,
            FaultKind.CLOSED: Waiver.CLOSURE not in state.waivers and self._is_closed(legs),
            FaultKind.WRONG_VEHICLE: self._strays(legs, state),
            FaultKind.OFF_TIMETABLE: Waiver.PRINTED_TIME not in state.waivers
            and not keeps_to_trips(network, ride, legs),
        }
        return [kind for kind, is_broken in broken.items() if is_broken]

    def _line(self, leg: Leg) -> str:
        return leg.line or self._network.vehicles[leg.vehicle].line

    def _is_closed(self, legs: list[Leg]) -> bool:
        return any(
            (stop == leg.origin and start < leg.depart < end)
            or (stop == leg.destination and start < leg.arrive < end)
            or (line == self._line(leg) and start < leg.arrive and leg.depart < end)
            for stop, line, start, end in self.conditions.closures
            for leg in legs
        )

    def _strays(self, legs: list[Leg], state: RideState) -> bool:
        if state.pinned is None:
            return False
        pinned = self._network.vehicles[state.pinned]
        used = {leg.vehicle for leg in legs if pinned.serves(self._line(leg))}
        if pinned.shared:  # it may have taken over a ride that another vehicle began
            return state.pinned not in used and state.shortfall is None
        return used != {state.pinned} if used else state.shortfall is None


def keeps_to_trips(network: Network, ride: Ride, legs: Sequence[Leg]) -> bool:
    """Whether each leg on a printed line leaves at a printed time, or as much later as it may."""
    return not network.printed or all(
        is_on_a_trip(
            network.line_of(leg.vehicle, leg.line).trips,
            ride.booking.service_date,
            (leg.origin, leg.destination),
            leg.depart,
            network.rules.max_trip_delay_seconds,
        )
        for leg in legs
    )


def _headings(line: Line, seen: Visits) -> set[int]:
    """The directions along the line in which a rider who sees these visits only ever advances."""
    positions = [line.position[visit.stop] for visit in seen]
    headings = set()
    for heading in (1, -1):
        progress = [(position - positions[0]) * heading for position in positions]
        if line.circular:
            progress = [step % len(line.stops) for step in progress]
        if progress == sorted(set(progress)):
            headings.add(heading)
    return headings
