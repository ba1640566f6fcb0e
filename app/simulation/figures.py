"""The figures by which Barth et al. and Körner judge a plan (docs/reference/simulator.md)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from app.domain.booking import Booking
from app.domain.plan import Leg, count_transfers
from app.planning.routes.router import Router
from app.simulation.ideal_ride import fastest_journey, straight_km
from app.simulation.movements import Movements


@dataclass(frozen=True)
class Figures:
    """A ratio is None where there is nothing to divide by. Shares run from 0 to 1."""

    requests: int
    accepted: int
    rides: int
    passengers: int
    acceptance: float | None
    waiting_minutes: float | None
    ride_minutes: float | None
    detour: float | None
    transfers: float | None
    driven_km: float
    empty_km: float
    passenger_km: float
    empty_share: float | None
    system_efficiency: float | None
    network_efficiency: float | None
    utilisation: float | None
    peak_load: int
    mean_peak_load: float | None


@dataclass
class Tally:
    """The sums behind the figures. Days are added up as tallies, never as ratios."""

    requests: int = 0
    accepted: int = 0
    rides: int = 0
    passengers: int = 0
    waits: int = 0
    waiting_seconds: int = 0
    ride_seconds: int = 0
    fastest_seconds: int = 0
    transfers: int = 0
    straight_km: float = 0
    rides_off_the_map: int = 0
    network_km: float = 0
    driven_km: float = 0
    empty_km: float = 0
    passenger_km: float = 0
    vehicles_used: int = 0
    summed_peaks: int = 0
    peak_load: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        total = Tally(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))
        total.peak_load = max(self.peak_load, other.peak_load)
        return total

    def figures(self) -> Figures:
        on_the_map = not self.rides_off_the_map
        return Figures(
            requests=self.requests,
            accepted=self.accepted,
            rides=self.rides,
            passengers=self.passengers,
            acceptance=_ratio(self.accepted, self.requests),
            waiting_minutes=_ratio(self.waiting_seconds / 60, self.waits),
            ride_minutes=_ratio(self.ride_seconds / 60, self.rides),
            detour=_ratio(self.ride_seconds, self.fastest_seconds),
            transfers=_ratio(self.transfers, self.rides),
            driven_km=round(self.driven_km, 3),
            empty_km=round(self.empty_km, 3),
            passenger_km=round(self.passenger_km, 3),
            empty_share=_ratio(self.empty_km, self.driven_km),
            system_efficiency=_ratio(self.straight_km, self.driven_km) if on_the_map else None,
            network_efficiency=_ratio(self.network_km, self.driven_km),
            utilisation=_ratio(self.passenger_km, self.driven_km),
            peak_load=self.peak_load,
            mean_peak_load=_ratio(self.summed_peaks, self.vehicles_used),
        )


def _ratio(part: float, whole: float) -> float | None:
    return round(part / whole, 4) if whole else None


def tally_movements(router: Router, movements: Movements, riders: Mapping[str, Booking]) -> Tally:
    """All but `requests` and `accepted`, which a plan does not show."""
    tally = Tally()
    for tours in movements.tours.values():
        drives = [drive for tour in tours for drive in tour]
        tally.driven_km += sum(drive.km for drive in drives)
        tally.empty_km += sum(drive.km for drive in drives if not drive.people)
        tally.passenger_km += sum(drive.km * drive.people for drive in drives)
        if peak := max(drive.people for drive in drives):
            tally.vehicles_used += 1
            tally.summed_peaks += peak
            tally.peak_load = max(tally.peak_load, peak)
    for rider, legs in movements.legs.items():
        if legs[-1].destination == riders[rider].destination:
            _add_ride(tally, router, riders[rider], legs)
    return tally


def _add_ride(tally: Tally, router: Router, booking: Booking, legs: Sequence[Leg]) -> None:
    network = router.network
    extra = booking.extra_dwell(network.rules)
    pickup = legs[0].depart - network.rules.dwell_seconds - extra
    seconds = legs[-1].arrive - pickup
    tally.rides += 1
    tally.passengers += booking.party.people
    tally.ride_seconds += seconds
    tally.transfers += count_transfers(legs)
    if booking.depart_after is not None:
        tally.waits += 1
        tally.waiting_seconds += max(0, pickup - booking.depart_after)
    ridden = sum(
        network.roads_of(leg.vehicle).drive_km(leg.origin, leg.destination) for leg in legs
    )
    ideal = fastest_journey(router, booking.origin, booking.destination)
    # An edit of the network can leave a finished ride without any journey to compare it with.
    tally.fastest_seconds += ideal.seconds + extra if ideal else seconds
    tally.network_km += ideal.km if ideal else ridden
    straight = straight_km(network.stops[booking.origin], network.stops[booking.destination])
    tally.straight_km += straight or 0
    tally.rides_off_the_map += straight is None
