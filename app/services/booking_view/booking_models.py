"""How bookings and offers are shown."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field

from app.domain.booking import Promise, Rejection, Status
from app.domain.fares import Price
from app.domain.network import Network
from app.domain.plan import Leg
from app.domain.standing import Basis
from app.domain.times import to_instant
from app.services.booking_view.trip_views import TripView
from app.store.booking.contacts import Contact

BeAtStop = Annotated[
    datetime | None,
    Field(description="The start of the pickup window until it is firm, then close to the pickup."),
]
IsFirm = Annotated[bool, Field(description="Only a disruption can still change `be_at_stop`.")]


class LegView(BaseModel):
    line: str
    vehicle: str
    origin: str
    destination: str
    depart: datetime
    arrive: datetime
    seated: bool = Field(default=False, description="The passenger stays aboard: no transfer.")
    trip: TripView | None = Field(default=None, description="On a line with printed trips.")
    vehicle_name: str = Field(default="", description="Empty if the vehicle has only its id.")

    @classmethod
    def of(cls, network: Network, day: date, legs: Sequence[Leg]) -> list[Self]:
        return [
            cls(
                line=leg.line or network.vehicles[leg.vehicle].line,
                vehicle=leg.vehicle,
                origin=leg.origin,
                destination=leg.destination,
                depart=to_instant(leg.depart, day, network.zone),
                arrive=to_instant(leg.arrive, day, network.zone),
                seated=leg.seated,
                trip=TripView.of(network, day, leg),
                vehicle_name=_own_name(network, leg.vehicle),
            )
            for leg in legs
        ]


def _own_name(network: Network, vehicle: str) -> str:
    known = network.vehicles.get(vehicle)  # a past ride's vehicle may have been removed
    return known.name if known and known.name != vehicle else ""


class PickupWindow(BaseModel):
    """Boarding starts between these times."""

    earliest: datetime
    latest: datetime

    @classmethod
    def of(cls, network: Network, day: date, promise: Promise) -> Self:
        return cls(
            earliest=to_instant(promise.earliest_pickup, day, network.zone),
            latest=to_instant(promise.latest_pickup, day, network.zone),
        )


class Offer(BaseModel):
    """A ride that would be accepted now. Book it with these `depart_after` and `arrive_by`."""

    depart_after: datetime | None
    arrive_by: datetime | None
    pickup_window: PickupWindow
    latest_arrival: datetime
    legs: list[LegView]
    be_at_stop: BeAtStop = None
    be_at_stop_firm: IsFirm = False
    price: Price | None = None


class Estimate(BaseModel):
    pickup: datetime = Field(description="When boarding starts.")
    arrival: datetime
    late: bool = Field(description="One of the two is later than promised.")


class Transfer(BaseModel):
    stop: str
    arrive: datetime
    depart: datetime
    from_vehicle: str
    to_vehicle: str


class Cancellation(BaseModel):
    at: datetime
    by: str = Field(examples=["passenger", "operator"])
    reason: str


class ScheduledLeg(BaseModel):
    line: str
    mode: str
    origin: str = Field(description="The stop's name.")
    destination: str
    depart: datetime
    arrive: datetime


class ScheduledConnection(BaseModel):
    depart: datetime
    arrive: datetime
    legs: list[ScheduledLeg]


BookableUntil = Annotated[datetime | None, Field(description="With the reason `too_late`.")]
Instead = Annotated[
    ScheduledConnection | None, Field(description="With the reason `parallel_service`.")
]


class Grounds(BaseModel):
    """What a refusal tells beside its reason."""

    bookable_until: BookableUntil = None
    connection: Instead = None

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


class ChangeView(BaseModel):
    """The latest change that was asked for. Unless it is applied, the ride is as it was."""

    id: str
    status: Literal["pending", "applied", "refused"]
    reason: Rejection | Literal["ride_begun"] | None = None
    alternatives: list[Offer] = []
    bookable_until: BookableUntil = None
    connection: Instead = None


class BookingView(BaseModel):
    id: str
    status: Status
    network: str
    service_date: date
    origin: str
    destination: str
    depart_after: datetime | None
    arrive_by: datetime | None
    passengers: int
    wheelchairs: int
    created_at: datetime
    pickup_window: PickupWindow | None = None
    latest_arrival: datetime | None = None
    legs: list[LegView] = []
    estimate: Estimate | None = None
    vehicle: str | None = Field(default=None, description="The one to board next, or being ridden.")
    transfers: list[Transfer] = []
    attention: str | None = Field(default=None, description="Why the dispatcher has to act.")
    reason: Rejection | None = None
    alternatives: list[Offer] = Field(default=[], description="The nearest earlier and later.")
    cancellation: Cancellation | None = None
    change: ChangeView | None = None
    order: str | None = None
    paired_with: str | None = Field(default=None, description="The other half of a return trip.")
    contact: Contact | None = Field(default=None, description="Shown to the operator alone.")
    number: str = Field(default="", description="Short enough to say aloud. It opens nothing.")
    max_transfers: int | None = None
    be_at_stop: BeAtStop = None
    be_at_stop_firm: IsFirm = False
    passenger_types: dict[str, int] | None = None
    price: Price | None = Field(default=None, description="Fixed when booked. null without fares.")
    collected: int | None = Field(default=None, description="What a driver has ticked off.")
    pickup_basis: Basis | None = Field(default=None, description="Null until it has happened.")
    arrival_basis: Basis | None = None
    baggage: dict[str, int] = {}
    bookable_until: BookableUntil = None
    connection: Instead = None
    cancellable_until: datetime | None = Field(default=None, description="Null without a deadline.")

    @property
    def is_waiting(self) -> bool:
        changing = self.change is not None and self.change.status == "pending"
        return changing or self.status is Status.PENDING


class BookingPage(BaseModel):
    bookings: list[BookingView]
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


class OrderView(BaseModel):
    id: str
    network: str
    bookings: list[BookingView]

    @property
    def is_waiting(self) -> bool:
        return any(booking.is_waiting for booking in self.bookings)
