"""How a service day departs from an undisturbed one. Only what is affected has an entry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from app.domain.booking import Promise, Ride
from app.domain.network import Closure, Network
from app.domain.plan import duties_by_vehicle
from app.domain.shift import Duty


class Attention(StrEnum):
    """Why the dispatcher must look at a ride."""

    BREAKDOWN = "breakdown"
    MISSED_CONNECTION = "missed_connection"
    NO_VEHICLE = "no_vehicle"
    CLOSED = "closed"
    PROMISE_MOVED = "promise_moved"
    BOARDED_ELSEWHERE = "boarded_elsewhere"
    CONNECTION_AT_RISK = "connection_at_risk"
    VEHICLE_SILENT = "vehicle_silent"
    TRIP_CHANGED = "trip_changed"


class Waiver(StrEnum):
    """A rule that events have overtaken for one ride."""

    CHANGE_OF_LINE = "change_of_line"  # stranded, it goes on along the same line
    TRANSFER_TIME = "transfer_time"  # it has made a change faster than planned
    CLOSURE = "closure"  # it was under way already
    PRINTED_TIME = "printed_time"  # its trip runs late or early, or has left the timetable


class Shortfall(NamedTuple):
    """The plan takes a ride only as far as `stop`, which may be its origin."""

    stop: str
    cause: Attention


class SetDown(NamedTuple):
    """The leg that a breakdown cut short, so that it can be resumed if the report was wrong."""

    vehicle: str
    at: int  # of the report
    steps: int  # with which the vehicle's day ended
    leg: int
    visit: int  # at which the rider got on
    bound_for: str
    onward: tuple[str, ...] = ()  # where the legs ended for which the rider was to stay seated


@dataclass(frozen=True)
class RideState:
    limits: Promise | None = None  # what planning keeps in place of the promise
    shortfall: Shortfall | None = None
    flag: Attention | None = None
    waivers: frozenset[Waiver] = frozenset()
    pinned: str | None = None  # the vehicle that must serve its legs on that vehicle's line
    set_down: SetDown | None = None

    @property
    def attention(self) -> Attention | None:
        return self.shortfall.cause if self.shortfall else self.flag


class Stint(NamedTuple):
    """A shift, and the times at which it is really worked."""

    shift_start: int
    shift_end: int
    start: int
    end: int


@dataclass(frozen=True)
class VehicleState:
    """Progress counts steps: step 2k is the arrival at visit k, and 2k + 1 the departure."""

    reporting: bool = False
    steps: int = 0  # how many are known to be done
    fixed: int = 0  # visits that are under way, whatever the clock says
    settled: int = 0  # visits whose times are facts, which no rule of driving can fault
    free_from: int | None = None  # it sets off for no further visit before then
    expected: tuple[int, int] | None = None  # a step, and the time to which a delay has put it off
    heard_at: int = 0  # when its newest report came in
    broken_down: bool = False
    shifts: tuple[tuple[int, int], ...] | None = None  # what `stints` were made from
    stints: tuple[Stint, ...] | None = None
    vouched: int = 0  # how many of `steps` follow only from a rider seen on another vehicle
    skipped: tuple[int, ...] = ()  # those of `steps` that were not reported themselves
    boarded: tuple[str, ...] = ()  # riders seen to get on where no departure was reported
    overdue: bool = False  # a report has been due for longer than the grace
    silent: bool = False  # its driver cannot be taken to hear of a change
    near: tuple[str, ...] = ()  # the stops between which it has broken down with riders aboard
    busy_until: int | None = None  # the day before keeps it from its depot until then
    inherited_breakdown: bool = False  # the day before left it broken down

    @property
    def is_unheard(self) -> bool:
        return self.overdue or self.silent

    def has_reported(self, step: int) -> bool:
        return self.reporting and step < self.steps and step not in self.skipped


AS_PROMISED, ON_SCHEDULE = RideState(), VehicleState()


@dataclass(frozen=True)
class Conditions:
    vehicles: Mapping[str, VehicleState] = field(default_factory=dict)
    rides: Mapping[str, RideState] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()

    def of_vehicle(self, vehicle: str) -> VehicleState:
        return self.vehicles.get(vehicle, ON_SCHEDULE)

    def of_ride(self, booking: str) -> RideState:
        return self.rides.get(booking, AS_PROMISED)

    def without(self, booking: str) -> "Conditions":
        return replace(self, rides={id_: own for id_, own in self.rides.items() if id_ != booking})

    def working(self, ride: Ride) -> Ride:
        """The ride as the plan must carry it."""
        if (state := self.rides.get(ride.booking.id)) is None:
            return ride
        booking = ride.booking
        if state.shortfall:
            booking = replace(booking, destination=state.shortfall.stop)
        return Ride(booking, state.limits or ride.promise)

    def duties(self, network: Network, rostered: Sequence[Duty]) -> tuple[Duty, ...]:
        """The duties as they are worked: with overtime, and without what a breakdown took."""
        own = duties_by_vehicle(rostered)
        for vehicle, state in self.vehicles.items():
            if state.stints is not None:
                own[vehicle] = [Duty(network.vehicles[vehicle], *s[2:]) for s in state.stints]
        return tuple(duty for vehicle in network.vehicles for duty in own.get(vehicle, ()))


UNDISTURBED = Conditions()
