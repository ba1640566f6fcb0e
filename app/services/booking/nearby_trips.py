"""The printed trips before and after a wanted time on which a ride could be booked."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import islice

from app.domain.times import DAY, to_instant, to_seconds
from app.planning.budget import Deadline
from app.planning.routes.printed import day_trips
from app.services.booking_view.booking_models import Offer
from app.services.core.day import router_for
from app.services.day.working_copy import WorkingCopy
from app.store.booking.bookings import Wish

TRIPS_EACH_WAY = 2
MAX_DAYS = 7  # some trips run once a week


def nearby_trips(
    working_copy: WorkingCopy,
    wish: Wish,
    direction: int,
    bookable: Callable[[Wish], Offer | None],
    deadline: Deadline,
) -> list[Offer]:
    """Offers for the next trips after the wish (`direction` 1) or the last before it (-1)."""

    def offers() -> Iterator[Offer]:
        for moved in _wishes(working_copy, wish, direction):
            if offer := bookable(moved):
                yield offer
            if not deadline.left():
                return

    return list(islice(offers(), TRIPS_EACH_WAY))[::direction]


def _wishes(working_copy: WorkingCopy, wish: Wish, direction: int) -> Iterator[Wish]:
    """The wish at each departure from its origin. Direct trips go alone on a day that has any."""
    network = working_copy.day(wish.service_date).network
    for days in range(-1, MAX_DAYS + 1):  # a service day's trips may run past midnight
        day = wish.service_date + timedelta(days * direction)
        wanted = to_seconds(wish.moment, day, network.zone)
        every = day_trips(router_for(network), day).departures(wish.origin, 0, 2 * DAY)
        direct = [one for one in every if wish.destination in one.trip.stops[one.call + 1 :]]
        times = {one.time - one.time % 60 for one in direct or every}
        for time in sorted(times)[::direction]:
            # The trip at the wanted time was not tried without the time to arrive by.
            is_untried = time == wanted and direction > 0 and wish.arrive_by is not None
            if (time - wanted) * direction > 0 or is_untried:
                depart = to_instant(time, day, network.zone)
                yield wish._replace(service_date=day, depart_after=depart, arrive_by=None)
