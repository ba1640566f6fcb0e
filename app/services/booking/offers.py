"""What could be booked. It is computed in the calling process, and reserves nothing."""

from threading import BoundedSemaphore

from pydantic import BaseModel

from app.domain.booking import Rejection
from app.domain.network import Network
from app.services.auth.caller import Caller
from app.services.booking.alternatives import find_alternatives, trips_around
from app.services.booking.bookings import BookingRequest, check_request, require_may_book
from app.services.booking.overriding import require_may_override
from app.services.booking_view.booking_models import BookableUntil, Instead, Offer
from app.services.core.context import Context
from app.services.day.day_choice import offer_on_any_day
from app.services.day.refusals import grounds_for
from app.services.day.working_copy import WorkingCopy
from app.store.booking.bookings import Wish
from app.store.statistic import unmet_searches

SEARCH_SHARE = 0.2  # of a decision's time

# Search is a bonus: under load, offers make do with insertion and leave the cores to decisions.
_searching = BoundedSemaphore(1)


class Offers(BaseModel):
    offers: list[Offer] = []
    reason: Rejection | None = None
    alternatives: list[Offer] = []
    bookable_until: BookableUntil = None
    connection: Instead = None


def find_offers(
    context: Context, caller: Caller, network_id: str, request: BookingRequest
) -> Offers:
    with context.engine.connect() as connection:
        network = context.catalogue.current(connection, network_id)
    require_may_book(caller, network_id, network)
    require_may_override(caller, network_id, request.override_rules)
    wish = check_request(network, request, context.now())
    with WorkingCopy(context, network_id, context.settings.decision_seconds) as working_copy:
        found = offer_on_any_day(working_copy, wish)
        if found is Rejection.NO_VEHICLE_FREE and _searching.acquire(blocking=False):
            try:
                found = offer_on_any_day(working_copy, wish, SEARCH_SHARE * working_copy.budget)
            finally:
                _searching.release()
        if isinstance(found, Rejection):
            record_unmet_search(context, network_id, network, wish, found)
            return Offers(
                reason=found,
                alternatives=find_alternatives(working_copy, wish, found),
                **dict(grounds_for(working_copy, wish, found)),
            )
        others = trips_around(working_copy, wish) if any(leg.trip for leg in found.legs) else []
        leaves = found.legs[0].depart
        return Offers(offers=[found, *(one for one in others if one.legs[0].depart != leaves)])


def record_unmet_search(
    context: Context, network_id: str, network: Network, wish: Wish, reason: Rejection
) -> None:
    with context.engine.begin() as connection:
        unmet_searches.add(
            connection,
            network_id=network_id,
            service_date=wish.service_date,
            hour=wish.moment.astimezone(network.zone).hour,
            origin=wish.origin,
            destination=wish.destination,
            reason=reason.value,
        )
