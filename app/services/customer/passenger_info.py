"""What a passenger's page needs to know of the company and of how it can reach people."""

from pydantic import BaseModel, Field

from app.formats.network.network_schema import AgencyEntry
from app.services.core.context import Context
from app.services.message.content import Channel
from app.services.message.limits import open_channels
from app.store.network.agency import read_agency


class PassengerInfo(BaseModel):
    channels: list[Channel] = Field(description="How messages and codes can be sent.")
    links_in_messages: bool
    confirmed_booking: bool = Field(description="Public booking needs a sign-in.")
    imprint_url: str
    privacy_url: str
    terms_url: str
    phone: str = Field(default="", description="The company's, for passengers and drivers.")


def read_passenger_info(context: Context, network_id: str) -> PassengerInfo:
    with context.engine.connect() as connection:
        rules = context.catalogue.current(connection, network_id).rules
        agency = AgencyEntry.model_validate(read_agency(connection, network_id))
    return PassengerInfo(
        channels=open_channels(context.settings),
        links_in_messages=bool(context.settings.public_url),
        confirmed_booking=rules.confirmed_booking,
        imprint_url=agency.imprint_url,
        privacy_url=agency.privacy_url,
        terms_url=agency.terms_url,
        phone=agency.phone,
    )
