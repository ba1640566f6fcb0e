"""What the routes that book have in common: bodies, idempotency, and waiting for the decision."""

import asyncio
import re
from collections.abc import Callable, Iterable
from typing import Annotated, Protocol, TypeVar

from fastapi import Depends, Header, Request
from pydantic import Field

from app.api.dependencies import Service, Token
from app.api.threads import DECISIONS
from app.domain.baggage import MAX_PIECES, Piece
from app.domain.booking import MAX_PASSENGERS
from app.formats.message.addresses import MailAddress
from app.formats.network.money_schema import MAX_PASSENGER_TYPES
from app.formats.network.network_schema import PRINTABLE, Id, Instant, Name, Part
from app.services.booking.bookings import BookingRequest
from app.services.booking_view.booking_models import BookingView
from app.services.message.content import Language
from app.store.booking.contacts import Contact
from app.store.db.database import OUTAGE
from app.store.db.notifications import Listener, booking_topic

MAX_WAIT_SECONDS = 60
OUTAGE_SECONDS, RETRY_SECONDS = 10, 0.5


Moment = Instant
Remark = Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")]
Passengers = Annotated[int, Field(ge=1, le=MAX_PASSENGERS, strict=True)]
Wheelchairs = Annotated[int, Field(ge=0, le=MAX_PASSENGERS, strict=True)]
MaxTransfers = Annotated[
    int,
    Field(ge=0, le=10, strict=True, description="Changes of vehicle. Staying aboard is none."),
]
PassengerTypes = Annotated[
    dict[Id, Annotated[int, Field(ge=0, le=MAX_PASSENGERS, strict=True)]],
    Field(
        max_length=MAX_PASSENGER_TYPES,
        description="How many of the passengers are of each type. The rest are of the first type.",
    ),
]
Baggage = Annotated[
    dict[Piece, Annotated[int, Field(ge=0, le=MAX_PIECES, strict=True)]],
    Field(description="How many of each. They take the room that the network's rules give them."),
]
OverrideRules = Annotated[
    bool,
    Field(strict=True, description="The operator sets deadlines and parallel services aside."),
]


class ContactBody(Part):
    name: Name = ""
    phone: Annotated[str, Field(max_length=50, pattern=PRINTABLE)] = ""
    note: Remark = ""
    email: MailAddress | None = Field(default=None, description="A change keeps it unless given.")
    language: Language | None = Field(default=None, description="Of the passenger's messages.")
    customer: Id | None = Field(default=None, description="A record's id, from the operator.")

    def contact(self) -> Contact:
        return Contact(**dict(self))


class TimesBody(Part):
    depart_after: Moment | None = None
    arrive_by: Moment | None = None


class BookingBody(TimesBody):
    origin: Id
    destination: Id
    passengers: Passengers = 1
    wheelchairs: Wheelchairs = 0
    contact: ContactBody | None = None
    max_transfers: MaxTransfers | None = None
    passenger_types: PassengerTypes | None = None
    baggage: Baggage | None = None
    override_rules: OverrideRules = False

    def request(self) -> BookingRequest:
        stops, times = (self.origin, self.destination), (self.depart_after, self.arrive_by)
        contact = self.contact.contact() if self.contact else None
        return BookingRequest(
            *stops,
            *times,
            self.passengers,
            self.wheelchairs,
            contact,
            max_transfers=self.max_transfers,
            passenger_types=self.passenger_types,
            baggage={kind.value: n for kind, n in self.baggage.items()} if self.baggage else None,
            override_rules=self.override_rules or None,
        )


class CancelBody(Part):
    reason: Remark = ""
    for_passenger: bool = Field(
        default=False, description="The operator cancels because the passenger asked for it."
    )


class NewBooking(BookingView):
    token: str = Field(description="Reads and changes this booking. It is not shown again.")


async def _replay_secret(
    request: Request,
    token: Token,
    idempotency_key: Annotated[str | None, Header(min_length=1, max_length=255)] = None,
    idempotency_secret: Annotated[str | None, Header(min_length=20, max_length=255)] = None,
) -> str | None:
    """Ties a key to its caller: to the token, or else to a secret of its own, or the address."""
    if idempotency_key is None:
        return None
    if token:
        return f"token {token}\n{idempotency_key}"
    if idempotency_secret:
        return f"secret {idempotency_secret}\n{idempotency_key}"
    return f"address {request.client.host if request.client else ''}\n{idempotency_key}"


async def _wait_seconds(
    context: Service,
    prefer: Annotated[str | None, Header(max_length=255, examples=["wait=5"])] = None,
) -> float:
    if wait := re.search(r'(?:^|,)\s*wait\s*=\s*"?(\d{1,9})', prefer or "", re.IGNORECASE):
        return min(int(wait[1]), MAX_WAIT_SECONDS)
    return 0 if "respond-async" in (prefer or "").lower() else context.settings.wait_seconds


ReplaySecret = Annotated[str | None, Depends(_replay_secret)]
WaitSeconds = Annotated[float, Depends(_wait_seconds)]


class Undecided(Protocol):
    @property
    def is_waiting(self) -> bool: ...


View = TypeVar("View", bound=Undecided)


async def await_decisions(
    changes: Listener, booking_ids: Iterable[str], read: Callable[[], View], seconds: float
) -> View:
    """What `read` gives once it waits no more, or after `seconds`.

    The booking is stored by now, and its caller needs the token. So an outage is sat out.
    """
    loop, view = asyncio.get_running_loop(), None
    started = loop.time()
    with changes.watch(*map(booking_topic, booking_ids)) as changed:
        while True:
            changed.clear()
            try:
                view, pause = await DECISIONS.run(read), seconds
            except OUTAGE:
                if view is None and loop.time() > started + max(seconds, OUTAGE_SECONDS):
                    raise
                pause = RETRY_SECONDS
            left = started + seconds - loop.time()
            if view is not None and (not view.is_waiting or left <= 0):
                return view
            await changed.wait_at_most(pause if view is None else min(pause, left))
