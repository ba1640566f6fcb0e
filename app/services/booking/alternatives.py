"""The nearest earlier and later times at which a rejected booking would be accepted."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import partial
from time import monotonic

from app.domain.booking import Rejection
from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.times import to_instant, to_seconds
from app.planning.budget import Deadline
from app.services.booking.bookings import BookingRequest, check_request
from app.services.booking.nearby_trips import nearby_trips
from app.services.booking_view.booking_models import Offer
from app.services.day.day_choice import offer_on_any_day
from app.services.day.working_copy import WorkingCopy
from app.store.booking.bookings import Wish

MINUTE = timedelta(minutes=1)
STRIDE = 5  # minutes; the gap before a hit is then tried minute by minute
MAX_DAYS = 3  # from Friday night to Monday morning
EARLIER, LATER = -1, 1
MIN_SECONDS, MAX_SECONDS = 0.1, 0.5  # for each direction
_A_MATTER_OF_TIME = (
    Rejection.NO_VEHICLE_FREE,
    Rejection.OUTSIDE_SERVICE_HOURS,
    Rejection.CLOSED,
    Rejection.TOO_LATE,
    Rejection.TOO_LITTLE_TIME,
    Rejection.PARALLEL_SERVICE,
)


def trips_around(working_copy: WorkingCopy, wish: Wish) -> list[Offer]:
    """Offers for the printed trips before and after the wish, in order of time."""
    if not working_copy.day(wish.service_date).network.printed:
        return []
    bookable = partial(_bookable, working_copy)
    found = {
        offer.legs[0].depart: offer
        for direction in (EARLIER, LATER)
        for offer in nearby_trips(working_copy, wish, direction, bookable, _deadline(working_copy))
        if any(leg.trip for leg in offer.legs)
    }
    return [found[depart] for depart in sorted(found)]


def find_alternatives(working_copy: WorkingCopy, wish: Wish, reason: Rejection) -> list[Offer]:
    if reason in _A_MATTER_OF_TIME and (trips := trips_around(working_copy, wish)):
        return trips
    if reason in (
        Rejection.NO_VEHICLE_FREE,
        Rejection.OUTSIDE_SERVICE_HOURS,
        Rejection.CLOSED,
        Rejection.PARALLEL_SERVICE,
    ):
        found = [_nearest(working_copy, wish, EARLIER), _nearest(working_copy, wish, LATER)]
    elif reason is Rejection.TOO_LATE:
        found = [_nearest(working_copy, wish, LATER)]
    elif reason is Rejection.TOO_LITTLE_TIME and wish.depart_after:
        # The two times are too close together: leave earlier, or arrive later.
        leaving = wish._replace(arrive_by=None)
        found = [
            _bookable(working_copy, wish._replace(depart_after=None)),
            _bookable(working_copy, leaving) or _nearest(working_copy, leaving, LATER),
        ]
    elif reason is Rejection.TOO_LITTLE_TIME:
        found = [_nearest(working_copy, wish, LATER)]
    else:
        found = []  # another time would not help
    return [offer for offer in found if offer]


def _deadline(working_copy: WorkingCopy) -> Deadline:
    """The time for one direction. It shrinks with a decision's budget, when bookings queue up."""
    full = working_copy.context.settings.decision_seconds
    share = min(1, working_copy.budget / full) if full else 1
    return Deadline.after(max(MIN_SECONDS, share * MAX_SECONDS), monotonic)


def _nearest(working_copy: WorkingCopy, wish: Wish, direction: int) -> Offer | None:
    """Find the nearest bookable time in one direction, unless the deadline comes first."""
    deadline = _deadline(working_copy)
    for days in range(MAX_DAYS + 1):
        day = wish.service_date + timedelta(days * direction)
        for minutes in _shifts(working_copy, wish, day, direction):
            if offer := _bookable(working_copy, _shifted(wish, day, minutes * direction)):
                closer = (
                    _bookable(working_copy, _shifted(wish, day, fewer * direction))
                    for fewer in range(minutes - STRIDE + 1, minutes)
                )
                return next(filter(None, closer), offer)
            if not deadline.left():
                return None
    return None


def _shifts(
    working_copy: WorkingCopy, wish: Wish, service_date: date, direction: int
) -> Iterator[int]:
    """By how many minutes to move the wish, so that it falls into a day's service hours."""
    day = working_copy.day(service_date)
    if not day.duties:
        return
    network = day.network
    opens = min(duty.start for duty in day.duties) - network.rules.pickup_window_seconds
    closes = max(duty.end for duty in day.duties)
    first, last = (to_instant(end, service_date, network.zone) for end in (opens, closes))
    near, far = ((end - wish.moment) // MINUTE * direction for end in (first, last)[::direction])
    yield from range(max(1, near // STRIDE) * STRIDE, far + STRIDE, STRIDE)


def _shifted(wish: Wish, day: date, minutes: int) -> Wish:
    def moved(instant: datetime | None) -> datetime | None:
        return instant and instant.replace(second=0, microsecond=0) + minutes * MINUTE

    return wish._replace(
        service_date=day, depart_after=moved(wish.depart_after), arrive_by=moved(wish.arrive_by)
    )


def _bookable(working_copy: WorkingCopy, wish: Wish) -> Offer | None:
    network = working_copy.day(wish.service_date).network
    if wish.moment < working_copy.not_before or _is_surely_too_late(network, wish):
        return None
    offer = offer_on_any_day(working_copy, wish)
    if isinstance(offer, Rejection):
        return None
    try:
        check_request(network, BookingRequest(**wish.asked()), working_copy.context.now())
    except InvalidInputError:
        return None
    return offer


def _is_surely_too_late(network: Network, wish: Wish) -> bool:
    """A quick test, so that the search gets past a day that is closed for booking."""
    deadlines, day, zone = network.booking_deadlines, wish.service_date, network.zone
    if not deadlines or wish.override_rules:
        return False
    wanted = to_seconds(wish.moment, day, zone)
    moments = (
        deadlines.last_moment(line.id, day, departure, zone)
        for line in network.lines.values()
        if wish.origin in line.position
        for departure in (wanted, wanted + network.rules.pickup_window_seconds)
    )
    return all(moment and moment + MINUTE < wish.created_at for moment in moments)
