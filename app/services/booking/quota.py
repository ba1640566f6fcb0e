"""How much of a fleet one caller may hold through public booking.

Each check comes after its booking or change is written, in the same transaction, and undoes it.
"""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

import sqlalchemy as sa

from app.domain.errors import TooManyRequestsError
from app.domain.network import Network
from app.services.auth.access import digest
from app.services.auth.caller import Caller, Role
from app.services.auth.keyed_hashes import KEYED_BYTES, add_key
from app.services.core.context import Context
from app.settings import Settings
from app.store.booking import holders
from app.store.booking.bookings import Wish
from app.store.db.tables import Row

PLACES_PER_VEHICLE, MIN_PLACES, MAX_PLACES = 5, 10, 40
_WAY_OUT = "cancel a ride, or book with the operator"


def places_per_day(settings: Settings, network: Network) -> int:
    by_fleet = min(max(PLACES_PER_VEHICLE * len(network.vehicles), MIN_PLACES), MAX_PLACES)
    return settings.public_places_per_day or by_fleet


def claim(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    network_id: str,
    booking_ids: Collection[str],
) -> None:
    """Count the new bookings of one call against the caller's address."""
    if caller.is_trusted(network_id):
        return
    plain = digest(f"{network_id} {caller.source}")
    holder = add_key(context, connection, plain)
    holders.rename(connection, plain, holder)  # the release stored it without the key
    holders.add(connection, holder, booking_ids)
    rides = _check_places(context, connection, network_id, holder, booking_ids)
    if rides > (most := context.settings.public_rides):
        raise TooManyRequestsError(f"one caller can hold at most {most} rides; {_WAY_OUT}")


def key_released_holders(context: Context, connection: sa.Connection) -> None:
    for plain in holders.longer_than(connection, KEYED_BYTES):
        holders.rename(connection, plain, add_key(context, connection, plain))


def check_change(context: Context, connection: sa.Connection, caller: Caller, row: Row) -> None:
    """Refuse a change that would exceed the booker's quota.

    A change counts against whoever made the booking, wherever it is sent from.
    """
    if caller.role is not Role.OPERATOR and (holder := holders.of(connection, row.id)):
        _check_places(context, connection, row.network_id, holder, [row.id])


def _check_places(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    holder: bytes,
    own: Collection[str],
) -> int:
    """Returns how many rides the holder has. `own` are those of the present call."""
    network = context.catalogue.current(connection, network_id)
    yesterday = context.now().astimezone(network.zone).date() - timedelta(1)  # it may still run
    rows = holders.lock_rides(connection, holder, yesterday)
    parties: defaultdict[date, dict[str, int]] = defaultdict(dict)
    growing = set()
    for row in rows:
        day, passengers = row.service_date, row.passengers
        parties[day][row.id] = passengers
        if row.changing:  # until it is decided, a change holds both the old and the new places
            wish = Wish(*row.change["wish"])
            day, passengers = date.fromisoformat(str(wish.service_date)), wish.passengers
            if passengers <= parties[day].get(row.id, 0):
                continue
            parties[day][row.id] = passengers
        if row.id in own:
            growing.add(day)
    most = places_per_day(context.settings, network)
    for day in sorted(growing):
        # A large group may book its one ride, or its return trip.
        if sum(parties[day].values()) > most and not parties[day].keys() <= set(own):
            raise TooManyRequestsError(
                f"one caller can hold at most {most} places on {day}; {_WAY_OUT}"
            )
    return len(rows)
