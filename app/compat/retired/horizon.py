"""Following a plan by its gone and added rides, which `Horizon.catch_up` now finds by itself."""

from collections.abc import Mapping, Sequence, Set

from app.domain.booking import Ride
from app.domain.plan import Plan
from app.planning.horizon import Horizon
from app.planning.model import Model
from app.planning.routes.tree import Journey, RouteLeg
from app.planning.search.arrays import NONE


def follow(self: Horizon, plan: Plan, gone: Set[str], added: Mapping[str, Ride], now: int) -> bool:
    kept = {id_: self.model.rides[index] for id_, index in self.numbers.items() if id_ not in gone}
    return self.catch_up(plan, kept | dict(added), self.conditions, now)


def reroute(self: Model, index: int, journey: Journey) -> set[int] | None:
    """Stage a served ride on a journey. Returns the tours to link again; None if it cannot."""
    if journey == (old := self.journey_of(index)):
        return set()
    ride, journeys = self.state.rides[index], self.trees[index].journeys
    locked = int(ride["locked"])
    if journey not in journeys or journey[:locked] != old[:locked]:
        return None
    own = self.events_of(index)[2 * locked :]
    tours = set(own["tour"].tolist())
    own["tour"] = own["next"] = own["prev"] = NONE
    self.stage([index], [ride["first_journey"] + journeys.index(journey)])
    return tours


def chain_legs(known: Journey, newer: Sequence[RouteLeg]) -> Journey:
    """The journey that takes the `newer` legs, and `known` ones wherever they leave a gap."""
    leaving = {leg.origin: leg for leg in (*known, *newer)}
    (stop,) = {known[0].origin} if known else leaving.keys() - {leg.destination for leg in newer}
    journey = []
    while stop in leaving:
        journey.append(leaving.pop(stop))
        stop = journey[-1].destination
    return tuple(journey)
