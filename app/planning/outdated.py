"""Finds the rides whose rows in a kept model no longer fit the day."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.domain.booking import Ride
from app.domain.conditions import Conditions
from app.domain.plan import Visits
from app.planning.model import Model
from app.planning.visits import route_legs


class TourPlan(NamedTuple):
    fixed: Visits
    open: Visits

    @property
    def visits(self) -> Visits:
        return self.fixed + self.open


def by_their_terms(
    model: Model, numbers: Mapping[str, int], rides: Mapping[str, Ride], conditions: Conditions
) -> Iterator[str]:
    """Those that are gone or unserved, or have another promise, other limits or another pin."""
    served = model.state.rides["served"].tolist()
    for id_, index in numbers.items():
        ride = conditions.working(rides[id_]) if id_ in rides else None
        is_same = ride is model.rides[index] or ride == model.rides[index]
        is_pinned_alike = conditions.of_ride(id_).pinned == model.trees[index].pinned
        if not (is_same and is_pinned_alike and served[index]):
            yield id_


def by_their_visits(
    model: Model, numbers: Mapping[str, int], tour: int, old: TourPlan, new: TourPlan
) -> Iterator[str]:
    """Those that take another journey now, or whose boarding or alighting is open again."""
    lines = model.network.lines
    for rider, _, leg in route_legs(lines[model.duties[tour].vehicle.line], new.visits, lines):
        if rider in numbers and leg not in model.journey_of(numbers[rider]):
            yield rider
    for rider, *_ in _stops_made(old.fixed) - _stops_made(new.fixed):
        yield rider


def by_a_delay(model: Model, old: TourPlan, new: TourPlan) -> Iterator[str]:
    """Those whose visits have moved, where firm windows or buffers were taken from the plan."""
    rules = model.network.rules
    if rules.firm_pickup_minutes or rules.transfer_buffer_seconds:
        for visit in set(new.visits) - set(old.visits):
            yield from visit.alight + visit.board


def _stops_made(visits: Visits) -> set[tuple[str, str, bool]]:
    return {
        (rider, visit.stop, boards)
        for visit in visits
        for boards, riders in ((False, visit.alight), (True, visit.board))
        for rider in riders
    }
