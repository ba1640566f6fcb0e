"""The demo's regulars. Their numbers are landlines set aside for fiction, so none gets an SMS."""

from collections.abc import Iterable
from datetime import timedelta
from uuid import NAMESPACE_URL, uuid5

import sqlalchemy as sa

from app.domain.booking import Ride
from app.services.auth.caller import SYSTEM
from app.services.core.context import Context
from app.services.customer import records
from app.services.customer.customer_models import Block, CustomerDetails
from app.store.booking import contacts
from app.store.booking.contacts import Contact
from app.store.customer import customers

# From, to, at, wheelchairs, note. The last one is blocked, and has no rides.
USUAL_RIDES = (
    ("weiden", "klinik", "08:30", 0, "Rollator, braucht etwas Zeit"),
    ("oberau", "bahnhof", "06:45", 0, ""),
    ("sankt-veit", "markt", "10:00", 1, "Elektrorollstuhl"),
    ("lindach", "schule", "07:15", 0, ""),
    ("kloster", "markt", "14:00", 0, "Hört schlecht, bitte laut sprechen"),
    ("hochried", "bahnhof", "17:30", 0, ""),
)
BLOCKED_FOR = timedelta(days=28)


def _customer_id(number: int) -> str:
    return str(uuid5(NAMESPACE_URL, f"rufbus:demo/customer/{number}"))


def add_regulars(context: Context, network_id: str) -> None:
    with context.engine.begin() as connection:
        for number, (origin, destination, time, wheelchairs, note) in enumerate(USUAL_RIDES, 1):
            details = CustomerDetails(
                name=f"Fahrgast {number}",
                phone=f"030 23125{number}0{number}",
                language="de",
                note=note,
                wheelchairs=wheelchairs,
                origin=origin,
                destination=destination,
                usual_time=time,
            )
            own_id = _customer_id(number)
            records.store_new(context, connection, SYSTEM, network_id, details, own_id)
    block = Block(last_day=context.now().date() + BLOCKED_FOR, reason="Beispiel für eine Sperre")
    records.set_block(context, SYSTEM, network_id, own_id, block)


def give_rides(connection: sa.Connection, network_id: str, rides: Iterable[Ride]) -> None:
    """Give each regular the first of a day's stored rides that starts at their stop."""
    first = {ride.booking.origin: ride.booking.id for ride in reversed(list(rides))}
    for number in range(1, len(USUAL_RIDES)):
        record = customers.find(connection, network_id, _customer_id(number))
        if record and record.origin in first:
            contact = Contact(record.name, record.phone, record.note, None, "de", record.id)
            contacts.put(connection, first.pop(record.origin), contact)
