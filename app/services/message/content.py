"""What a notice says, as data. It is put into words when it is sent or shown."""

from dataclasses import replace
from datetime import datetime
from enum import StrEnum
from typing import Literal, Self

from pydantic import BaseModel

from app.domain.booking import Status
from app.domain.conditions import Attention
from app.domain.fares import Price
from app.domain.network import Network
from app.domain.pickup import firm_window
from app.domain.times import to_instant, to_seconds
from app.services.booking_view.booking_models import BookingView
from app.store.db.tables import Row

Language = Literal["en", "de"]
Channel = Literal["mail", "sms"]

# With these the bus still comes: it has no signal, the passenger is on it already, or it runs
# although its trip has left the timetable.
_RUNS_ON = (None, Attention.VEHICLE_SILENT, Attention.BOARDED_ELSEWHERE, Attention.TRIP_CHANGED)


class Kind(StrEnum):
    CONFIRMED = "confirmed"
    REJECTED = "rejected"
    CHANGED = "changed"
    FIRM = "firm"
    DELAYED = "delayed"
    EARLIER = "earlier"
    TRANSFER = "transfer"
    ATTENTION = "attention"
    RESOLVED = "resolved"
    CANCELLED = "cancelled"
    TAXI = "taxi"
    CODE = "code"
    TIMETABLE = "timetable"


class RideFacts(BaseModel):
    """A ride as its passenger is told of it. Stops are names, and times are local."""

    id: str
    number: str
    status: Status
    origin: str
    destination: str
    passengers: int
    wish: str  # what was asked for, only to notice a change
    be_at: datetime
    latest_pickup: datetime
    latest_arrival: datetime
    pickup: datetime
    arrival: datetime
    transfers: list[str] = []
    firm_from: datetime | None = None
    is_firm: bool = False
    is_late: bool = False
    shows_estimate: bool = False
    needs_dispatcher: bool = False
    trip_changed: bool = False
    by_operator: bool = False  # who cancelled
    price: Price | None = None

    @classmethod
    def of(cls, network: Network, row: Row, view: BookingView) -> Self:
        def name(stop_id: str) -> str:
            stop = network.stops.get(stop_id)
            return stop.name if stop and stop.name else stop_id

        def promised(seconds: int | None) -> datetime:
            asked = view.depart_after or view.arrive_by
            assert asked
            return asked if seconds is None else to_instant(seconds, row.service_date, network.zone)

        asked = ("origin", "destination", "depart_after", "arrive_by", "passengers", "wheelchairs")
        facts = cls(
            id=view.id,
            number=view.number,
            status=view.status,
            origin=name(view.origin),
            destination=name(view.destination),
            passengers=view.passengers,
            wish=view.model_dump_json(include=set(asked)),
            be_at=view.be_at_stop or promised(row.earliest_pickup),
            is_firm=view.be_at_stop_firm,
            latest_pickup=promised(row.latest_pickup),
            latest_arrival=promised(row.latest_arrival),
            pickup=promised(row.earliest_pickup),
            arrival=promised(row.latest_arrival),
            transfers=[name(transfer.stop) for transfer in view.transfers],
            needs_dispatcher=view.attention not in _RUNS_ON,
            trip_changed=view.attention is Attention.TRIP_CHANGED,
            by_operator=row.cancelled_by == "operator",
            price=view.price and replace(view.price, items=()),
        )
        if estimate := view.estimate:
            facts.pickup, facts.arrival = estimate.pickup, estimate.arrival
            facts.is_late = facts.shows_estimate = estimate.late
            pickup = to_seconds(estimate.pickup, row.service_date, network.zone)
            if window := firm_window(network.rules, pickup, now=pickup):
                facts.firm_from = promised(window[0] - 60 * network.rules.firm_pickup_minutes)
        return facts

    def as_promised(self) -> Self:
        """The ride without its troubles, which get a message of their own."""
        times = {
            "be_at": min(self.be_at, self.latest_pickup),
            "pickup": min(self.pickup, self.latest_pickup),
            "arrival": min(self.arrival, self.latest_arrival),
        }
        flags = dict.fromkeys(
            ("is_late", "shows_estimate", "needs_dispatcher", "trip_changed"), False
        )
        return self.model_copy(update=times | flags)


class Content(BaseModel):
    kind: Kind
    language: Language
    company: str
    company_phone: str = ""
    rides: list[RideFacts] = []
    # Free text, which only the address that the booker has confirmed may get.
    confirmed_address: str | None = None
    name: str = ""
    reason: str = ""
