"""The scheduled part of a booked journey: choosing it, its fallbacks, and mending it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from app.timetable.decisions import DecisionGraph, Fallback
from app.timetable.delays import MODES, DelayModel
from app.timetable.journey import Journey, TripLeg
from app.timetable.live import as_reported
from app.timetable.model import Mode
from app.timetable.options import Options
from app.timetable.planner import JourneyPlanner
from app.timetable.through import through_trips


class KeptLeg(NamedTuple):
    """What finds a leg again after the times, or the whole feed, have changed."""

    trip: str
    day: date
    origin: str
    destination: str
    depart: int
    arrive: int

    @classmethod
    def of(cls, leg: TripLeg) -> "KeptLeg":
        return cls(leg.trip.id, leg.day, leg.origin, leg.destination, leg.depart, leg.arrive)


class Fallbacks(NamedTuple):
    missed: float  # the probability; the ways add up to less if it can strand the passenger
    ways: list[Fallback]


@dataclass(frozen=True)
class Passage:
    """The ways between two timetable stops, for one passenger."""

    planner: JourneyPlanner
    origin: str
    destination: str
    options: Options
    delays: DelayModel

    def best(self, at: int, after: TripLeg | None = None) -> tuple[Journey, float] | None:
        """The plan with the least expected arrival, or the earliest if none is safe."""
        query = self.planner.ask(after or self.origin, self.destination, at, self.options)
        found = query.minimum_expected_arrival(self.delays)
        if isinstance(found, DecisionGraph):
            return found.plan, found.expected_arrival
        journey = found or next(iter(query.earliest_arrival()), None)
        return (journey, journey.arrive + self.mean_delay(journey)) if journey else None

    def latest(self, by: int) -> Journey | None:
        query = self.planner.ask(self.origin, self.destination, by, self.options)
        return next(iter(query.latest_departure()), None)

    def mode(self, leg: TripLeg) -> Mode:
        return self.planner.timetable.lines[leg.trip.line].mode

    def mean_delay(self, journey: Journey) -> float:
        modes = [MODES.index(self.mode(leg)) for leg in journey.trip_legs]
        return float(self.delays.mean_below[modes[-1], -1]) if modes else 0

    def fallbacks(self, journey: Journey, ready: int | None) -> list[Fallbacks]:
        """For each trip, what to take if it is missed.

        `ready` is when an on-demand ride that is on time brings the passenger to the origin.
        """
        if not (legs := journey.trip_legs):
            return []
        found = [Fallbacks(0, []) if ready is None else self._instead(ready, journey.depart, None)]
        for before, leg in pairwise(legs):
            latest = leg.depart - (self._change(before, leg) or 0)
            found.append(self._instead(before.arrive, latest, before))
        return found

    def _instead(self, arrival: int, latest: int, before: TripLeg | None) -> Fallbacks:
        mode = MODES.index(self.mode(before) if before else Mode.ON_DEMAND)
        end, below = int(self.delays.most[mode]) + 1, self.delays.below[mode]
        delay = min(end, max(0, latest - arrival + 1))
        fallbacks = Fallbacks(float(1 - below[delay]), [])
        while delay < end and (found := self.best(arrival + delay, before)):
            journey, expected = found
            missed = end
            if legs := journey.trip_legs:
                change = self._change(before, legs[0]) if before else None
                leave = journey.depart if change is None else legs[0].depart - change
                missed = min(end, leave - arrival + 1)
            fallbacks.ways.append(Fallback(float(below[missed] - below[delay]), expected, journey))
            delay = missed
        return fallbacks

    def _change(self, before: TripLeg, after: TripLeg) -> int | None:
        return self.planner.changes(self.options.walking).between(before, after)

    def find_again(self, kept: KeptLeg) -> TripLeg | None:
        """The leg with its present times, even if it is cancelled."""
        timetable = self.planner.timetable
        planned = timetable.trips.get(kept.trip)
        if planned is None or not timetable.runs_on(planned, kept.day):
            return None
        reports, epoch = self.planner.reports, timetable.epoch(kept.day)
        single = as_reported(planned, reports.get((kept.trip, kept.day)))
        legs = [
            TripLeg(
                trip, kept.day, on, off, epoch + trip.departures[on], epoch + trip.arrivals[off]
            )
            for trip in (single, *through_trips(timetable, reports, single, kept.day))
            for on, origin in enumerate(single.stops)
            if origin == kept.origin
            for off, destination in enumerate(trip.stops)
            if destination == kept.destination
            and off > (len(single.stops) if trip.sections else on)
        ]
        # A loop may offer several.
        return min(
            legs,
            key=lambda leg: abs(leg.depart - kept.depart) + abs(leg.arrive - kept.arrive),
            default=None,
        )

    def mended(self, kept: Sequence[KeptLeg], ready: int, now: int) -> Journey | None:
        """The legs as far as they still hold, and from there the best way on.

        The passenger is at the origin at `ready`.
        """
        legs: list[TripLeg] = []
        for leg in map(self.find_again, kept):
            if leg is None or not self._can_take(legs[-1] if legs else None, leg):
                before = legs[-1] if legs else None
                way_on = self.best(max(now, before.arrive if before else ready), before)
                if way_on is None:
                    return None
                legs += way_on[0].trip_legs
                break
            legs.append(leg)
        return self.planner.ask(self.origin, self.destination, ready, self.options).along(legs)

    def _can_take(self, before: TripLeg | None, leg: TripLeg) -> bool:
        if not leg.runs:
            return False
        if before is None:
            return True
        change = self._change(before, leg)
        return change is not None and before.arrive + change <= leg.depart
