"""How the printed trip of a leg is shown."""

from datetime import date, datetime
from typing import Self

from pydantic import BaseModel, Field

from app.domain.booking import Ride
from app.domain.network import Network
from app.domain.plan import Leg, Visits, leg_between
from app.domain.times import HOUR, to_instant
from app.domain.trips import printed_leg

MAX_LATE_SECONDS = HOUR  # a leg that leaves later after a trip is not taken to be on it


class TripView(BaseModel):
    id: str
    headsign: str
    depart: datetime = Field(description="The printed time. The vehicle leaves no sooner.")

    @classmethod
    def of(cls, network: Network, day: date, leg: Leg, ride: Ride | None = None) -> Self | None:
        """Show the printed trip of a leg.

        Returns None on a free line, and for a trip that has left the timetable. The `ride`'s
        promise tells the trip of its first leg, however late that runs.
        """
        rules, leaves, allowed = network.rules, leg.depart, MAX_LATE_SECONDS
        if ride and ride.booking.origin == leg.origin:
            boarding = rules.dwell_seconds + ride.booking.extra_dwell(rules)
            leaves = min(leaves, ride.promise.latest_pickup + boarding)
            allowed = rules.max_trip_delay_seconds
        return cls._due(network, day, leg, leaves, allowed)

    @classmethod
    def _due(cls, network: Network, day: date, leg: Leg, leaves: int, allowed: int) -> Self | None:
        """The trip that is printed at most `allowed` seconds before the leg `leaves`."""
        trips = network.line_of(leg.vehicle, leg.line).trips
        due = printed_leg(trips, day, leg.origin, leg.destination, leaves)
        if due is None or leaves > due.depart + allowed:
            return None
        return cls(
            id=due.trip.id,
            headsign=due.trip.headsign or network.stops[due.trip.stops[-1]].name,
            depart=to_instant(due.depart, day, network.zone),
        )

    @classmethod
    def boarded_at(
        cls,
        network: Network,
        day: date,
        vehicle: str,
        visits: Visits,
        index: int,
        delay: int = 0,
    ) -> Self | None:
        """The trip that riders board at one of a vehicle's visits, which is `delay` late."""
        start = visits[index]
        for end in visits[index + 1 :] if network.printed else ():
            if riders := [rider for rider in start.board if rider in end.alight]:
                leg = leg_between(start, end, vehicle, riders[0])
                allowed = network.rules.max_trip_delay_seconds
                as_planned = cls._due(network, day, leg, leg.depart - delay, allowed)
                return as_planned or cls._due(network, day, leg, leg.depart, allowed)
        return None
