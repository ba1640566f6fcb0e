"""What a refusal tells beside its reason: the deadline that was missed, or the bus to take."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache

from app.domain.booking import Rejection
from app.domain.errors import NotFoundError
from app.planning.routes.promises import booking_deadline, printed_time
from app.services.booking_view.booking_models import Grounds, ScheduledConnection, ScheduledLeg
from app.services.core import live_timetable
from app.services.core.day import router_for
from app.services.core.live_timetable import LiveTimetable
from app.services.day.working_copy import TRIAL_ID, WorkingCopy
from app.store.booking.bookings import Wish
from app.timetable.hubs import find_hubs
from app.timetable.journey import Journey
from app.timetable.options import Options

MAX_TRANSFERS = 1  # a connection with more is no substitute for a ride


def grounds_for(working_copy: WorkingCopy, wish: Wish, reason: Rejection) -> Grounds:
    if reason is Rejection.TOO_LATE:
        return Grounds(bookable_until=_bookable_until(working_copy, wish))
    if reason is Rejection.PARALLEL_SERVICE:
        return Grounds(connection=parallel_connection(working_copy, wish))
    return Grounds()


def _bookable_until(working_copy: WorkingCopy, wish: Wish) -> datetime | None:
    for offset in (0, -1, 1):
        moved = wish._replace(service_date=wish.service_date + timedelta(offset))
        day, by_line = working_copy.day(moved.service_date), defaultdict(list)
        for duty in day.duties:
            for line in duty.vehicle.served_lines:
                by_line[line].append(duty)
        booking, closures = moved.booking(TRIAL_ID, day.network.zone), day.conditions.closures
        until = booking_deadline(router_for(day.network), by_line, booking, closures)
        if until is not None:
            return day.instant(until).astimezone(day.network.zone)
    return None


def parallel_connection(working_copy: WorkingCopy, wish: Wish) -> ScheduledConnection | None:
    """The scheduled connection nearest in time that forbids the ride, if the rules say so."""
    network = working_copy.day(wish.service_date).network
    span = 60 * network.rules.parallel_service_minutes
    if (
        not span
        or wish.override_rules
        or not network.stops.keys() >= {wish.origin, wish.destination}
    ):
        return None
    fastest = router_for(network).fastest(wish.origin, wish.destination)
    try:
        live = live_timetable.load(working_copy.context, working_copy.network_id)
    except NotFoundError:
        return None
    if fastest is None:
        return None
    longest = network.rules.ride_limit.longest(fastest.seconds) + span
    leaves = printed_time(router_for(network), wish.booking(TRIAL_ID, network.zone))
    if wish.depart_after and leaves is not None:  # asking a little earlier books the same trip
        wish = wish._replace(depart_after=working_copy.day(wish.service_date).instant(leaves))
    wanted = wish.moment.timestamp()
    journey = min(
        _covering(live, wish, span, longest),
        key=lambda one: abs((one.depart if wish.depart_after else one.arrive) - wanted),
        default=None,
    )
    return _shown(live, journey) if journey else None


def _covering(live: LiveTimetable, wish: Wish, span: int, longest: int) -> Iterator[Journey]:
    """Those that can still be caught, leave within the span, and never arrive too late."""
    origin, destination = (_stations(live).get(stop) for stop in (wish.origin, wish.destination))
    if origin is None or destination is None or origin == destination:
        return
    wanted = int(wish.moment.timestamp())
    first, last = (
        (wanted - span, wanted + span) if wish.depart_after else (wanted - span - longest, wanted)
    )
    transfers = min(
        MAX_TRANSFERS, MAX_TRANSFERS if wish.max_transfers is None else wish.max_transfers
    )
    options = Options(live.settings.walking(), transfers, step_free=bool(wish.wheelchairs))
    first = max(first, int(wish.created_at.timestamp()))
    for journey in live.planner.ask(origin, destination, first, options).departures_until(last):
        legs, is_late = (
            journey.trip_legs,
            wish.arrive_by and journey.arrive > wish.arrive_by.timestamp(),
        )
        is_early = not wish.depart_after and journey.arrive < wanted - span
        if is_late or is_early or journey.arrive - journey.depart > longest:
            continue
        if legs and not any(leg.trip.on_call for leg in legs):
            yield journey


@lru_cache(maxsize=8)
def _stations(live: LiveTimetable) -> dict[str, str]:
    """The timetable's station at each stop, also where the operator lists only a few hubs."""
    settings = live.settings
    near = find_hubs(live.network, live.timetable, settings.hub_metres, settings.walking())
    return {hub.stop: hub.timetable_stop for hub in (*near, *live.hubs)}


def _shown(live: LiveTimetable, journey: Journey) -> ScheduledConnection:
    timetable, zone = live.timetable, live.network.zone
    legs = [
        ScheduledLeg(
            line=timetable.lines[leg.trip.line].name,
            mode=timetable.lines[leg.trip.line].mode.value,
            origin=timetable.stops[leg.origin].name,
            destination=timetable.stops[leg.destination].name,
            depart=datetime.fromtimestamp(leg.depart, zone),
            arrive=datetime.fromtimestamp(leg.arrive, zone),
        )
        for leg in journey.trip_legs
    ]
    return ScheduledConnection(depart=legs[0].depart, arrive=legs[-1].arrive, legs=legs)
