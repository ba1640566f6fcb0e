"""Working copies of a network's days, on which rides are tried. Nothing here is stored."""

import time
from datetime import date

from app.domain.booking import Rejection
from app.domain.times import to_instant
from app.planning.budget import Deadline, Effort, Method
from app.planning.dispatcher import Dispatcher
from app.services.booking_models import LegView, Offer, PickupWindow
from app.services.context import Context
from app.services.days import Day, load_day
from app.store.bookings import Wish
from app.store.plans import DayKey

TRIAL_ID = "offer"


class Trials:
    """Loads each day when it is first needed. `budget` is how long the work on it may take."""

    def __init__(self, context: Context, network_id: str, budget: float) -> None:
        self.context, self._network_id, self.budget = context, network_id, budget
        self.not_before = context.now()  # no alternative is earlier
        self._days: dict[date, Day] = {}
        self._dispatchers: dict[date, Dispatcher] = {}

    def adopt(self, day: Day, dispatcher: Dispatcher) -> None:
        self._days[day.key.service_date] = day
        self._dispatchers[day.key.service_date] = dispatcher

    def day(self, service_date: date) -> Day:
        if service_date not in self._days:
            key = DayKey(self._network_id, service_date)
            self._days[service_date] = load_day(self.context, key)
        return self._days[service_date]

    def dispatcher(self, service_date: date) -> Dispatcher:
        if service_date not in self._dispatchers:
            day = self.day(service_date)
            self._dispatchers[service_date] = day.dispatcher(day.horizon(self.context, self.budget))
        return self._dispatchers[service_date]

    def attempt(self, wish: Wish, seconds: float = 0) -> Offer | Rejection:
        """With no `seconds` to search in, no other ride is moved to make room."""
        on, network = wish.service_date, self.day(wish.service_date).network
        found = self.dispatcher(on).attempt(
            wish.booking(TRIAL_ID, network.zone),
            Deadline.after(seconds, time.monotonic),
            Effort(Method.SEARCH),
        )
        if isinstance(found, Rejection):
            return found
        return Offer(
            depart_after=wish.depart_after and wish.depart_after.astimezone(network.zone),
            arrive_by=wish.arrive_by and wish.arrive_by.astimezone(network.zone),
            pickup_window=PickupWindow.of(network, on, found.ride.promise),
            latest_arrival=to_instant(found.ride.promise.latest_arrival, on, network.zone),
            legs=LegView.of(network, on, found.legs),
        )
