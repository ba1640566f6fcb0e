"""Where one service day ends and the next begins, for a vehicle that works through.

The cut is the moment at which it passes its depot. A ride that runs past the end of a day's last
shift moves the cut, by plan or by delay, and the next day has the vehicle that much later.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from app.domain.booking import Ride
from app.domain.conditions import Conditions, Stint, VehicleState
from app.domain.network import Network
from app.domain.plan import Plan, Visits, duties_by_vehicle
from app.domain.shift import Duty
from app.domain.times import DAY, HOUR, day_start, to_seconds
from app.domain.working_hours import day_length

MAX_STRETCH = 6 * HOUR  # how far a day's work may run into the next day's shift
MAX_WAY_HOME = 3 * HOUR


def counted_from(ride: Ride, day: date, zone: ZoneInfo) -> Ride:
    """The same ride, with its times in the seconds of another service day."""
    booking, promise = ride.booking, ride.promise
    assert booking.service_date
    offset = to_seconds(day_start(booking.service_date, zone), day, zone)

    def moved(times: object, *names: str) -> dict[str, Any]:
        return {name: at + offset for name in names if (at := getattr(times, name)) is not None}

    asked = moved(booking, "depart_after", "arrive_by", "booked_at")
    promised = moved(promise, "earliest_pickup", "latest_pickup", "latest_arrival")
    return Ride(replace(booking, service_date=day, **asked), replace(promise, **promised))


def home_time(network: Network, vehicle: str, visits: Visits) -> int | None:
    """When the vehicle is back at its depot from the last of these visits."""
    if not visits or vehicle not in network.vehicles:
        return None
    roads, last = network.roads_of(vehicle), visits[-1]
    if last.stop not in roads.position:  # an edit has removed it
        return last.depart
    return last.depart + roads.drive_seconds(last.stop, network.vehicles[vehicle].depot)


def leaving_time(network: Network, vehicle: str, visits: Visits) -> int | None:
    """When the vehicle leaves its depot for the first of these visits."""
    if not visits:
        return None
    depot, first = network.vehicles[vehicle].depot, visits[0]
    return first.arrive - network.roads_of(vehicle).drive_seconds(depot, first.stop)


def ending_at(state: VehicleState, duties: Sequence[Duty], home: int | None) -> VehicleState:
    """Let a vehicle's last shift run until it is `home`, and no longer than that needs."""
    shifts, stints = _worked(state, duties)
    if not stints:
        return state
    last = stints[-1]
    end = max(last.shift_end, last.start, home or last.shift_end)
    return replace(state, shifts=shifts, stints=(*stints[:-1], last._replace(end=end)))


def working_on(state: VehicleState, duties: Sequence[Duty], start: int, end: int) -> VehicleState:
    """Give a vehicle hours of the next day. They are overtime, so it keeps only what it uses."""
    shifts, stints = _worked(state, duties)
    if stints and stints[-1].end >= start:
        last = stints[-1]._replace(end=max(end, stints[-1].end))
        return replace(state, shifts=shifts, stints=(*stints[:-1], last))
    return replace(state, shifts=shifts, stints=(*stints, Stint(start, start, start, end)))


def covering_short_night(
    network: Network, day: date, conditions: Conditions, plan: Plan
) -> Conditions:
    """Count as overtime what an earlier version planned into the hour that a clock change takes."""
    if day_length(day, network.zone) >= DAY:
        return conditions
    states = dict(conditions.vehicles)
    rostered = network.duties(day)
    for vehicle, worked in duties_by_vehicle(conditions.duties(network, rostered)).items():
        home = home_time(network, vehicle, plan.get(vehicle, ()))
        if home is not None and home > worked[-1].end:
            states[vehicle] = ending_at(conditions.of_vehicle(vehicle), worked, home)
    return replace(conditions, vehicles=states)


def starting_at(state: VehicleState, duties: Sequence[Duty], free: int) -> VehicleState:
    """Let a vehicle's shifts start only when it is `free`. It must have no visit before then."""
    shifts, stints = _worked(state, duties)
    if not stints or stints[0].start >= free:
        return state
    later = (own._replace(start=max(own.start, free), end=max(own.end, free)) for own in stints)
    return replace(state, shifts=shifts, stints=tuple(later))


def _worked(
    state: VehicleState, duties: Sequence[Duty]
) -> tuple[tuple[tuple[int, int], ...], tuple[Stint, ...]]:
    """`duties` are the vehicle's own, as the network has them."""
    spans = tuple((duty.start, duty.end) for duty in duties)
    if state.stints is None:
        return spans, tuple(Stint(*span, *span) for span in spans)
    return spans if state.shifts is None else state.shifts, state.stints
