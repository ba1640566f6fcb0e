"""How the printed trip of a leg is shown."""

from datetime import date, datetime
from typing import Self

from pydantic import BaseModel, Field

from app.domain.network import Network
from app.domain.plan import Leg, Visits, leg_between
from app.domain.times import to_instant
from app.domain.trips import printed_leg


class TripView(BaseModel):
    id: str
    headsign: str
    depart: datetime = Field(description="The printed time. The vehicle leaves no sooner.")

    @classmethod
    def of(cls, network: Network, day: date, leg: Leg) -> Self | None:
        """None on a free line."""
        trips = network.line_of(leg.vehicle, leg.line).trips
        if (due := printed_leg(trips, day, leg.origin, leg.destination, leg.depart)) is None:
            return None
        return cls(
            id=due.trip.id,
            headsign=due.trip.headsign or network.stops[due.trip.stops[-1]].name,
            depart=to_instant(due.depart, day, network.zone),
        )

    @classmethod
    def boarded_at(
        cls, network: Network, day: date, vehicle: str, visits: Visits, index: int
    ) -> Self | None:
        """The trip that riders board at one of a vehicle's visits."""
        start = visits[index]
        for end in visits[index + 1 :] if network.printed else ():
            if riders := [rider for rider in start.board if rider in end.alight]:
                return cls.of(network, day, leg_between(start, end, vehicle, riders[0]))
        return None
