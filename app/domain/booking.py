"""What a passenger asks for, and what the service promises in return."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from app.domain.rules import Rules
from app.domain.shift import Load

MAX_PASSENGERS = 200


class Status(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    CANCELLED = "cancelled"
    ON_BOARD = "on_board"
    COMPLETED = "completed"
    NO_SHOW = "no_show"
    TAXI_SENT = "taxi_sent"


class Rejection(StrEnum):
    NO_CONNECTION = "no_connection"
    OUTSIDE_SERVICE_HOURS = "outside_service_hours"
    PARTY_TOO_LARGE = "party_too_large"
    NO_VEHICLE_FREE = "no_vehicle_free"
    CLOSED = "closed"
    OTHER_HALF_REJECTED = "other_half_rejected"
    PLANNING_FAILED = "planning_failed"
    TOO_LITTLE_TIME = "too_little_time"
    TOO_LATE = "too_late"
    NOT_PERMITTED = "not_permitted"
    PARALLEL_SERVICE = "parallel_service"


def party_of(passengers: int, wheelchairs: int) -> Load:
    """`wheelchairs` of the `passengers` travel in a wheelchair."""
    return Load(passengers - wheelchairs, wheelchairs)


@dataclass(frozen=True)
class Booking:
    """At least one of `depart_after` and `arrive_by` is set."""

    id: str
    origin: str
    destination: str
    party: Load = Load(1)  # noqa: RUF009 (immutable)
    depart_after: int | None = None
    arrive_by: int | None = None
    booked_at: int = 0
    max_transfers: int | None = None
    baggage: Load = Load(0)  # noqa: RUF009 (immutable)
    service_date: date | None = field(default=None, compare=False)  # which its times count from
    override_rules: bool = field(default=False, compare=False)  # no deadline binds it

    @property
    def load(self) -> Load:
        """The places that the party and its baggage take."""
        party, baggage = self.party, self.baggage
        return Load(party.seats + baggage.seats, party.wheelchairs + baggage.wheelchairs)

    def extra_dwell(self, rules: Rules) -> int:
        """How much longer than others this party takes to get on, and again to get off."""
        return rules.wheelchair_seconds * self.party.wheelchairs


@dataclass(frozen=True)
class Promise:
    """The bounds within which a ride may be replanned. A pickup is the start of boarding."""

    earliest_pickup: int
    latest_pickup: int
    latest_arrival: int
    longest_ride: int
    most_legs: int
    transfer_limit: int | None = None  # staying seated onto another line is no transfer


@dataclass(frozen=True)
class Ride:
    booking: Booking
    promise: Promise
