"""Counts the searches for a journey that found none."""

from app.domain.booking import Rejection
from app.domain.times import localize
from app.services.booking.bookings import BookingRequest
from app.services.core.context import Context
from app.services.core.live_timetable import LiveTimetable
from app.services.journey.journey_candidates import Endpoint
from app.store.statistic import unmet_searches


def count_unmet_search(
    context: Context,
    network_id: str,
    live: LiveTimetable,
    ends: tuple[Endpoint, Endpoint],
    request: BookingRequest,
    reason: Rejection | None,
) -> None:
    """Count a search that failed for `reason`.

    One that found a journey takes back the count of the plain search that came before it.
    """
    network, stations = live.network, live.planner.timetable.stops
    wanted, arriving = request.depart_after or request.arrive_by, not request.depart_after
    assert wanted
    moment = localize(wanted, network.zone)
    own = next(end.stop for end in (ends[::-1] if arriving else ends) if end.on_demand)
    origin, destination = (end.stop if end.on_demand else stations[end.stop].name for end in ends)
    search = {
        "network_id": network_id,
        "service_date": network.service_day(own, moment, arriving=arriving),
        "hour": moment.astimezone(network.zone).hour,
        "origin": origin,
        "destination": destination,
    }
    with context.engine.begin() as connection:
        if reason:
            unmet_searches.add(connection, **search, reason=reason.value)
        else:
            unmet_searches.remove(connection, **search, reason=Rejection.NO_CONNECTION.value)
