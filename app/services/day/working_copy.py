"""Working copies of a network's days, on which rides are tried. Nothing here is stored."""

import time
from datetime import date
from functools import partial
from types import TracebackType
from typing import Self

from app.domain.booking import Booking, Rejection
from app.domain.errors import RufbusError
from app.domain.pickup import call_time
from app.domain.plan import Plan
from app.domain.shift import Duty
from app.domain.standing import pickup_time
from app.domain.times import to_instant
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.day_planner import Offer as PlannedOffer
from app.services.booking_view.booking_models import LegView, Offer, PickupWindow
from app.services.core.context import Context
from app.services.core.day import CachedDay, Day, router_for
from app.services.core.isolation import in_a_fork, watchdog
from app.services.core.search_helper import DayState, helper
from app.services.day.days import StalePlanError, is_current, load_day
from app.services.fare.pricing import price_of
from app.store.booking.bookings import Wish
from app.store.day.plans import DayKey

TRIAL_ID = "offer"


class WorkingCopy:
    """Borrows each day from the process's cache when it is first needed, until the `with` ends.

    `budget` is how long the work on a day may take.
    """

    def __init__(
        self, context: Context, network_id: str, budget: float, method: Method = Method.AUTO
    ) -> None:
        self.context, self.network_id, self.budget = context, network_id, budget
        self.method = method  # of a decision
        self.not_before = context.now()  # no alternative is earlier
        self._borrowed: dict[date, CachedDay] = {}
        self._days: dict[date, Day] = {}
        self._planners: dict[date, DayPlanner] = {}
        self.stretched: set[date] = set()  # days whose work may run into the next day's shifts
        self.taken_over: dict[str, date] = {}  # rides, and the day that has them from the next
        self.staying: set[str] = set()  # rides that no other day may take over

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, _kind: object, error: BaseException | None, _trace: TracebackType | None
    ) -> None:
        for on, borrowed in self._borrowed.items():
            planner, cached = self._planners.get(on, borrowed.planner), None
            if error is None:
                cached = CachedDay(self._days.get(on), planner)
            elif isinstance(error, StalePlanError | RufbusError):
                cached = CachedDay(None, planner)  # the day may hold what was rolled back
            self.context.cached_days.give_back(DayKey(self.network_id, on), cached)

    def day(self, service_date: date) -> Day:
        if service_date not in self._days:
            context, key = self.context, DayKey(self.network_id, service_date)
            day, _ = self._borrowed[service_date] = context.cached_days.borrow(key) or CachedDay()
            self._days[service_date] = (
                day if day and is_current(context, day) else load_day(context, key)
            )
        return self._days[service_date]

    def planner(self, service_date: date) -> DayPlanner:
        if service_date not in self._planners:
            day = self.day(service_date)
            horizon, used = day.horizon(self.context, self.budget), self._borrowed[service_date]
            with watchdog.expecting(0):
                self._planners[service_date] = day.planner(horizon, used.planner)
        return self._planners[service_date]

    def plan(self, service_date: date) -> Plan:
        """The day's plan with all that was tried and kept here."""
        planner = self._planners.get(service_date)
        return planner.plan() if planner else self.day(service_date).plan

    def work(self, service_date: date, duties: tuple[Duty, ...]) -> None:
        """Plan a day on other duties from here on. They must hold its present plan."""
        planner, router = self.planner(service_date), router_for(self.day(service_date).network)
        if not planner.is_for(router, duties):
            plan, rides, conditions, now = planner.save()
            with watchdog.expecting(0):
                planner = DayPlanner(router, duties, plan, rides, now, conditions)
            self._planners[service_date] = planner

    def deadline(self, share: float = 1) -> Deadline:
        return Deadline.after(share * self.budget, time.monotonic)

    def attempt(self, wish: Wish, seconds: float = 0) -> Offer | Rejection:
        """Try a ride without keeping it.

        With no `seconds` to search in, no other ride is moved to make room.
        """
        on, network = wish.service_date, self.day(wish.service_date).network
        planner = self.planner(on)
        attempt = partial(_attempt, wish.booking(TRIAL_ID, network.zone), seconds)
        if seconds and helper.is_on:
            state = DayState(self.day(on).key, network, planner.duties, planner.save())
            found = helper.run(attempt, seconds, state)
        else:
            with watchdog.expecting(seconds):
                here = partial(attempt, planner)
                found = in_a_fork(here, seconds) if seconds else here()
        if found is None:
            return Rejection.NO_VEHICLE_FREE
        if isinstance(found, Rejection):
            return found
        pickup = pickup_time(network.rules, found.ride, found.legs[0])
        call = call_time(network.rules, found.ride.promise, pickup, self.day(on).now(self.context))
        return Offer(
            depart_after=wish.depart_after and wish.depart_after.astimezone(network.zone),
            arrive_by=wish.arrive_by and wish.arrive_by.astimezone(network.zone),
            pickup_window=PickupWindow.of(network, on, found.ride.promise),
            latest_arrival=to_instant(found.ride.promise.latest_arrival, on, network.zone),
            legs=LegView.of(network, on, found.legs),
            be_at_stop=to_instant(call.at, on, network.zone),
            be_at_stop_firm=call.firm,
            price=price_of(network, wish),
        )


def _attempt(booking: Booking, seconds: float, planner: DayPlanner) -> PlannedOffer | Rejection:
    return planner.attempt(booking, Deadline.after(seconds, time.monotonic), Effort(Method.SEARCH))
