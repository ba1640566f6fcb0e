"""What could be booked. It is computed in the calling process, and reserves nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore, Lock

from cachetools import TTLCache
from pydantic import BaseModel

from app.domain.booking import Rejection
from app.planning.dispatcher import Dispatcher
from app.services.access import Caller
from app.services.alternatives import find_alternatives
from app.services.booking_models import Offer
from app.services.bookings import BookingRequest, check_request, require_may_book
from app.services.context import Context
from app.services.days import Day
from app.services.trials import Trials
from app.store import plans
from app.store.plans import DayKey

SEARCH_SHARE = 0.2  # of a decision's time

_kept: TTLCache[tuple[Context, DayKey], tuple[Day, Dispatcher]] = TTLCache(16, ttl=60)
_kept_lock = Lock()
# Search is a bonus: under load, offers make do with insertion and leave the cores to decisions.
_searching = BoundedSemaphore(1)


class Offers(BaseModel):
    offers: list[Offer] = []
    reason: Rejection | None = None
    alternatives: list[Offer] = []


def find_offers(
    context: Context, caller: Caller, network_id: str, request: BookingRequest
) -> Offers:
    with context.engine.connect() as connection:
        network = context.catalogue.current(connection, network_id)
    require_may_book(caller, network_id, network)
    wish = check_request(network, request, context.now())
    with _trials_on(context, DayKey(network_id, wish.service_date)) as trials:
        found = trials.attempt(wish)
        if found is Rejection.NO_VEHICLE_FREE and _searching.acquire(blocking=False):
            try:
                found = trials.attempt(wish, SEARCH_SHARE * trials.budget)
            finally:
                _searching.release()
        if isinstance(found, Rejection):
            return Offers(reason=found, alternatives=find_alternatives(trials, wish, found))
        return Offers(offers=[found])


@contextmanager
def _trials_on(context: Context, key: DayKey) -> Iterator[Trials]:
    """Reuses the day that an earlier offer loaded. It is taken out while in use."""
    trials = Trials(context, key.network_id, context.settings.decision_seconds)
    with _kept_lock:
        kept = _kept.pop((context, key), None)
    if kept and _is_current(context, kept[0]):
        day, dispatcher = kept
        dispatcher.advance(day.horizon(context, trials.budget))
        trials.adopt(day, dispatcher)
    yield trials
    kept = trials.day(key.service_date), trials.dispatcher(key.service_date)
    with _kept_lock:
        _kept[context, key] = kept


def _is_current(context: Context, day: Day) -> bool:
    with context.engine.connect() as connection:
        head = plans.head(connection, day.key)
        network = context.catalogue.on_day(connection, day.key)
    return day.version == (head.version if head else 0) and day.network is network
