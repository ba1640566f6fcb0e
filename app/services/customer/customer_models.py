"""How a customer's record is given and shown."""

from datetime import date, datetime
from typing import Annotated

from pydantic import BaseModel, Field

from app.domain.booking import MAX_PASSENGERS
from app.formats.message.addresses import MailAddress
from app.formats.network.network_schema import PRINTABLE, Day, Id, Name, Part
from app.services.booking_view.booking_models import BookingView
from app.services.message.content import Language
from app.services.message.message_log import NoticeView


class CustomerDetails(Part):
    name: Name = ""
    phone: Annotated[str, Field(max_length=50, pattern=PRINTABLE)] = ""
    email: MailAddress = ""
    language: Language | None = None
    note: Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")] = ""
    passengers: Annotated[int, Field(ge=1, le=MAX_PASSENGERS, strict=True)] = 1
    wheelchairs: Annotated[int, Field(ge=0, le=MAX_PASSENGERS, strict=True)] = 0
    origin: Id | None = Field(default=None, description="Where the usual ride starts.")
    destination: Id | None = None
    usual_time: Annotated[str, Field(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")] | None = None


class Block(Part):
    """No ride can be booked for the service days from `first_day` to `last_day`."""

    first_day: Day | None = Field(default=None, description="Today, unless it is given.")
    last_day: Day
    reason: Name = ""


class CustomerView(BaseModel):
    id: str
    name: str
    phone: str
    email: str
    language: Language | None
    note: str
    passengers: int
    wheelchairs: int
    origin: str | None
    destination: str | None
    usual_time: str | None
    confirmed: str | None = Field(description="The address or number last confirmed by a code.")
    block: Block | None = Field(description="null once it is over.")
    created_at: datetime
    rides: int = Field(description="This and the next two count from `counted_since`.")
    no_shows: int
    late_cancellations: int
    counted_since: date


class CustomerWithBookings(CustomerView):
    bookings: list[BookingView]


class PersonalData(BaseModel):
    """All that is kept about a person."""

    records: list[CustomerView]
    bookings: list[BookingView]
    notices: list[NoticeView]
