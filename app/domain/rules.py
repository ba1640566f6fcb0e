"""The rules that a network sets for its rides. The defaults are the benchmark's."""

import math
from dataclasses import dataclass
from enum import StrEnum

from app.domain.baggage import BaggageRoom


class Objective(StrEnum):
    """What is minimised once the most bookings are accepted."""

    DISTANCE = "distance"  # Barth et al. (1a)
    LOAD_TIME = "load_time"  # Körner (4.1a): driving time × (1 + people aboard)
    PRICE = "price"  # kilometres, hours in use, passengers' minutes and transfers, at `Prices`


class Allowance(StrEnum):
    LOGARITHMIC = "logarithmic"
    PROPORTIONAL = "proportional"
    FIXED = "fixed"


@dataclass(frozen=True)
class RideLimit:
    """How much longer than the fastest journey a ride may take."""

    kind: Allowance = Allowance.LOGARITHMIC
    factor: float = 1.2
    base: float = 1.2
    seconds: int = 0

    def longest(self, fastest: int) -> int:
        match self.kind:
            case Allowance.LOGARITHMIC:
                allowance = 60 * round(self.factor * math.log(fastest / 60, self.base))
            case Allowance.PROPORTIONAL:
                allowance = round(self.factor * fastest)
            case Allowance.FIXED:
                allowance = self.seconds
        return fastest + max(0, allowance)


@dataclass(frozen=True)
class Prices:
    """What planning weighs against each other, in whole minor units such as cents."""

    km: int = 60
    vehicle_hour: int = 3000  # in use: driving, or letting people on and off
    passenger_minute: int = 10
    transfer: int = 200
    ride: int = 1000  # what one more ride is worth, when a free vehicle could move towards it


@dataclass(frozen=True)
class Rules:
    dwell_seconds: int = 120
    wheelchair_seconds: int = 120
    pickup_window_seconds: int = 900
    ride_limit: RideLimit = RideLimit()
    extra_transfers: int = 1
    transfer_buffer_seconds: int = 0  # planned on top of the transfer time, for delays to use up
    firm_pickup_minutes: int = 0  # from so long before it, a pickup no longer moves earlier
    anticipation: bool = False  # free vehicles wait where bookings at short notice are likely
    notice_minutes: int = 0
    horizon_days: int = 90
    objective: Objective = Objective.DISTANCE
    public_booking: bool = False
    prices: Prices = Prices()
    no_new_transfers: bool = False  # an accepted ride gains a transfer only to be rescued
    firm_window_seconds: int = 0  # a firm pickup stays this close to the time to be at the stop
    confirmed_booking: bool = False  # public booking needs an address that a code has confirmed
    late_cancellation_minutes: int = 60  # before the pickup
    baggage: BaggageRoom = BaggageRoom()  # noqa: RUF009 (immutable)
    max_trip_delay_seconds: int = 300  # a ride on a printed trip may be planned so much later
    parallel_service_minutes: int = 0  # a scheduled connection so near in time forbids a ride
