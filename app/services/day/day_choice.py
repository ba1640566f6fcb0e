"""Finds the service days that could carry a wish, and tries them in turn."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

from app.domain.booking import Promise, Rejection
from app.domain.network import Network
from app.planning.routes.promises import promise_for
from app.services.booking_view.booking_models import Offer
from app.services.core.day import router_for
from app.services.day.working_copy import TRIAL_ID, WorkingCopy
from app.store.booking.bookings import Wish

ONE_DAY = timedelta(1)
# For these reasons another day may say yes.
BOUND_TO_THE_DAY = (Rejection.NO_VEHICLE_FREE, Rejection.OUTSIDE_SERVICE_HOURS)


def wishes_to_try(working_copy: WorkingCopy, wish: Wish) -> Iterator[Wish]:
    """Yield the wish on each day that could carry it, its own first."""
    yield wish
    network = working_copy.day(wish.service_date).network
    for on in (wish.service_date - ONE_DAY, wish.service_date + ONE_DAY):
        moved = wish._replace(service_date=on)
        promise = promise_for(router_for(network), moved.booking(TRIAL_ID, network.zone))
        if promise and _is_on_duty(network, on, promise):
            yield moved


def most_telling(reason: Rejection | None, other: Rejection) -> Rejection:
    """Of the reason so far and that of one more day, the one to give."""
    return other if reason is None or other is Rejection.NO_VEHICLE_FREE else reason


def offer_on_any_day(
    working_copy: WorkingCopy, wish: Wish, seconds: float = 0
) -> Offer | Rejection:
    """Try a ride on each day that could carry it, without keeping it."""
    reason = None
    for moved in wishes_to_try(working_copy, wish):
        found = working_copy.attempt(moved, seconds)
        if isinstance(found, Offer):
            return found
        if (reason := most_telling(reason, found)) not in BOUND_TO_THE_DAY:
            break
    assert reason
    return reason


def _is_on_duty(network: Network, on: date, promise: Promise) -> bool:
    hours = _service_hours(network, on)
    return any(
        start <= promise.latest_pickup and promise.earliest_pickup < end for start, end in hours
    )


@lru_cache(maxsize=256)
def _service_hours(network: Network, on: date) -> set[tuple[int, int]]:
    return {(duty.start, duty.end) for duty in network.duties(on)}
