"""The printed trips that a passenger can change to from a train."""

from datetime import UTC, datetime, timedelta

from app.domain.booking import Booking
from app.domain.network import Network
from app.domain.times import to_instant, to_seconds
from app.planning.routes.printed_promises import connecting_times
from app.services.core.day import router_for


def onward_trips(network: Network, hub: str, destination: str, ready: datetime) -> list[datetime]:
    """When they leave the hub, in order, for a passenger who is there at `ready`."""
    zone, found = network.zone, set[datetime]()
    for offset in (-1, 0, 1) if network.printed else ():
        day = ready.astimezone(zone).date() + timedelta(offset)
        after = to_seconds(ready, day, zone)
        booking = Booking("", hub, destination, depart_after=after, service_date=day)
        times = connecting_times(router_for(network), booking)
        found.update(to_instant(time, day, zone).astimezone(UTC) for time in times)
    return sorted(found)
