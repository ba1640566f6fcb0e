"""Offers that join rides to scheduled services. Each ride is tried on the current plan."""

import hashlib
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import NamedTuple

from pydantic import BaseModel, Field

from app.domain.booking import Booking, Rejection, party_of
from app.domain.errors import InvalidInputError
from app.domain.fares import Price
from app.planning.budget import Deadline, Effort, Method
from app.planning.routes.promises import promise_for
from app.services.auth.caller import Caller
from app.services.booking.bookings import (
    BookingRequest,
    check_request,
    check_times,
    require_may_book,
)
from app.services.booking.overriding import require_may_override
from app.services.booking_view.booking_models import BookableUntil, Offer
from app.services.core import live_timetable
from app.services.core.context import Context
from app.services.core.day import router_for
from app.services.core.live_timetable import LiveTimetable
from app.services.day.day_choice import offer_on_any_day
from app.services.day.refusals import grounds_for
from app.services.day.working_copy import WorkingCopy
from app.services.fare.pricing import total_price
from app.services.journey.itineraries import ride_legs, scheduled_view, whole_view
from app.services.journey.journey_candidates import Candidate, Endpoint, candidates
from app.services.journey.journey_models import JourneyView
from app.services.journey.onward_trips import onward_trips
from app.services.journey.unmet_journeys import count_unmet_search
from app.store.booking.bookings import Wish
from app.timetable.journey import undominated

TIMETABLE_PREFIX = "timetable:"
OFFERS, MAX_TRIED = 3, 150


@dataclass(frozen=True)
class JourneyRequest(BookingRequest):
    step_free: bool = False


class JourneyOffer(JourneyView):
    key: str = Field(description="Pass it as `offer` to book this one.")
    price: Price | None = Field(default=None, description="Of its rides, without the trains.")


class JourneyOffers(BaseModel):
    offers: list[JourneyOffer]
    reason: Rejection | None = None
    bookable_until: BookableUntil = None


class TriedRide(NamedTuple):
    wish: Wish
    offer: Offer


class Fitting(NamedTuple):
    """A candidate whose rides fit."""

    candidate: Candidate
    feeder: TriedRide | None
    onward: TriedRide | None

    @property
    def costs(self) -> tuple[int, int]:
        """The arrival, and minus the departure."""
        journey, feeder, onward = self.candidate.journey, self.feeder, self.onward
        arrive = onward.offer.legs[-1].arrive.timestamp() if onward else journey.arrive
        depart = feeder.offer.legs[0].depart.timestamp() if feeder else journey.depart
        return int(arrive), -int(depart)


def find_journey_offers(
    context: Context, caller: Caller, network_id: str, request: JourneyRequest
) -> JourneyOffers:
    with WorkingCopy(context, network_id, context.settings.decision_seconds) as working_copy:
        search = OfferSearch(working_copy, caller, network_id, request)
        offers = [search.view(fitting) for fitting in search.best()]
        reason = None if offers else search.reason
        until = search.bookable_until() if reason is Rejection.TOO_LATE else None
    count_unmet_search(context, network_id, search.live, search.ends, request, reason)
    return JourneyOffers(offers=offers, reason=reason, bookable_until=until)


def key_of(candidate: Candidate) -> str:
    itinerary, journey = candidate.itinerary, candidate.journey
    trips = [(leg.trip.id, leg.day, leg.board, leg.alight) for leg in journey.trip_legs]
    named = itinerary.first_hub, itinerary.last_hub, trips or journey.depart
    return hashlib.sha256(repr(named).encode()).hexdigest()[:16]


def _endpoint(live: LiveTimetable, text: str, field: str) -> Endpoint:
    if text in live.network.stops:
        return Endpoint(text, on_demand=True)
    stop = live.planner.places.resolve(text.removeprefix(TIMETABLE_PREFIX), field)
    return Endpoint(stop, on_demand=False)


def _instant(seconds: int | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


class OfferSearch:
    """Finds the journeys whose rides fit the plan. Its times are POSIX seconds."""

    def __init__(
        self, working_copy: WorkingCopy, caller: Caller, network_id: str, request: JourneyRequest
    ) -> None:
        self._working_copy, context = working_copy, working_copy.context
        with context.engine.connect() as connection:
            require_may_book(caller, network_id, context.catalogue.current(connection, network_id))
        require_may_override(caller, network_id, request.override_rules)
        live = self.live = live_timetable.load(context, network_id)
        self._request, self._now = request, context.now()
        self.ends = (
            _endpoint(live, request.origin, "origin"),
            _endpoint(live, request.destination, "destination"),
        )
        if self.ends[0] == self.ends[1]:
            raise InvalidInputError("destination", "is the same stop as the origin")
        if not any(end.on_demand for end in self.ends):
            raise InvalidInputError("origin", "one end must be an on-demand stop; see /journeys")
        self._after, self._by = (
            instant and int(instant.timestamp())
            for instant in check_times(live.network, request, self._now)
        )
        self._refusals: Counter[Rejection] = Counter()
        self._first_too_late: Wish | None = None

    @property
    def reason(self) -> Rejection:
        """Why nothing was found.

        A full bus or a deadline says more than the night hours that were tried after it.
        """
        for telling in (Rejection.NO_VEHICLE_FREE, Rejection.TOO_LATE):
            if self._refusals[telling]:
                return telling
        return max(self._refusals, key=self._refusals.__getitem__, default=Rejection.NO_CONNECTION)

    def bookable_until(self) -> datetime | None:
        """The deadline of the best journey that was refused for one."""
        wish = self._first_too_late
        return (
            grounds_for(self._working_copy, wish, Rejection.TOO_LATE).bookable_until
            if wish
            else None
        )

    def best(self) -> list[Fitting]:
        """The first few that no other beats in both departure and arrival."""
        order = 1 if self._after else -1
        found: list[Fitting] = []
        for candidate in self._candidates():
            if len(found) >= OFFERS and candidate.bound > found[OFFERS - 1].costs[::order][0]:
                break
            if fitting := self._fit(candidate):
                found.append(fitting)
                found = undominated(found, [one.costs[::order] for one in found])
        return found[:OFFERS]

    def named(self, key: str) -> Fitting | None:
        candidate = next((one for one in self._candidates() if key_of(one) == key), None)
        return self._fit(candidate) if candidate else None

    def view(self, fitting: Fitting) -> JourneyOffer:
        _, itinerary, journey = fitting.candidate
        feeder, onward = (
            ride_legs(self.live.network, ride.offer.legs, None) if ride else []
            for ride in (fitting.feeder, fitting.onward)
        )
        whole = whole_view(feeder, scheduled_view(self.live, itinerary, journey), onward)
        rides = [ride.offer for ride in (fitting.feeder, fitting.onward) if ride]
        price = total_price([ride.price for ride in rides if ride.price])
        whole.be_at_stop = fitting.feeder.offer.be_at_stop if fitting.feeder else whole.depart
        return JourneyOffer(**dict(whole), key=key_of(fitting.candidate), price=price)

    def _candidates(self) -> Iterator[Candidate]:
        after, by, step_free = self._after, self._by, self._request.step_free
        listed = candidates(self.live, self.ends, after or by or 0, not after, step_free)
        last = by if after else -int(self._now.timestamp())
        for candidate in islice(listed, MAX_TRIED):
            if last and candidate.bound > last:
                return
            yield candidate

    def _fit(self, candidate: Candidate) -> Fitting | None:
        _, itinerary, journey = candidate
        feeder = onward = None
        spare = self._spare_transfers(candidate)
        if spare is not None and spare < 0:
            return None
        if hub := itinerary.first_hub:
            by = journey.depart - itinerary.lead(self.live)
            feeder = self._try(self._wish(self.ends[0].stop, hub.stop, None, by, spare))
            if feeder is None or feeder.offer.legs[0].depart.timestamp() < (self._after or 0):
                return None  # the last printed trip that is in time may leave too early
        if hub := itinerary.last_hub:
            if feeder and spare is not None:  # the two rides share what is left
                used = sum(not leg.seated for leg in feeder.offer.legs[1:])
                feeder = feeder._replace(wish=feeder.wish._replace(max_transfers=used))
                spare -= used
            after = itinerary.pickup(self.live, journey)
            onward = self._onward(hub.stop, after, spare, feeder)
            if onward is None:
                return None
        return Fitting(candidate, feeder, onward)

    def _onward(
        self, hub: str, ready: int, spare: int | None, feeder: TriedRide | None
    ) -> TriedRide | None:
        """The ride from the train: at once, or on a printed trip that is worth waiting for."""
        destination = self.ends[1].stop
        trips = onward_trips(
            self.live.network, hub, destination, datetime.fromtimestamp(ready, UTC)
        )
        for after in dict.fromkeys([ready, *(int(trip.timestamp()) for trip in trips)]):
            ride = self._try(self._wish(hub, destination, after, None, spare), feeder)
            if ride and self._by and ride.offer.latest_arrival.timestamp() > self._by:
                ride = self._try(self._wish(hub, destination, after, self._by, spare), feeder)
            if ride:
                return ride
        return None

    def _spare_transfers(self, candidate: Candidate) -> int | None:
        """How many of the passenger's transfers are left for changes within the rides."""
        if self._request.max_transfers is None:
            return None
        rides = bool(candidate.itinerary.first_hub) + bool(candidate.itinerary.last_hub)
        return self._request.max_transfers - (len(candidate.journey.trip_legs) + rides - 1)

    def _wish(
        self, origin: str, destination: str, after: int | None, by: int | None, spare: int | None
    ) -> Wish | None:
        """The wish for one ride of the journey.

        The passenger's own times are added only where they bind: they widen a promise.
        """
        network, request = self.live.network, self._request
        party = party_of(request.passengers, request.wheelchairs)
        promise = promise_for(
            router_for(network), Booking("", origin, destination, party, after, by)
        )
        if promise and self._after and promise.earliest_pickup < self._after:
            after = self._after
        if promise and self._by and promise.latest_arrival > self._by:
            by = self._by
        ride = BookingRequest(
            origin,
            destination,
            _instant(after),
            _instant(by),
            request.passengers,
            request.wheelchairs,
            max_transfers=spare,
            passenger_types=request.passenger_types,
            baggage=request.baggage,
            override_rules=request.override_rules,
        )
        try:
            return check_request(network, ride, self._now)
        except InvalidInputError:  # too soon, or too far ahead
            return None

    def _try(self, wish: Wish | None, beside: TriedRide | None = None) -> TriedRide | None:
        if wish is None:
            return None
        found = offer_on_any_day(self._working_copy, wish)
        if isinstance(found, Offer) and beside and beside.wish.service_date == wish.service_date:
            found = self._attempt_beside(wish, beside.wish)
        if isinstance(found, Rejection):
            self._refusals[found] += 1
            if found is Rejection.TOO_LATE:
                self._first_too_late = self._first_too_late or wish
            return None
        return TriedRide(wish, found)

    def _attempt_beside(self, wish: Wish, other: Wish) -> Offer | Rejection:
        """Try a ride with the journey's other ride in the plan.

        Both rides may need the same vehicle.
        """
        planner = self._working_copy.planner(wish.service_date)
        saved, booking = planner.save(), other.booking("feeder", self.live.network.zone)
        planner.decide(booking, Deadline.after(0, time.monotonic), Effort(Method.SEARCH))
        found = offer_on_any_day(self._working_copy, wish)
        self._working_copy.planner(wish.service_date).follow(saved)  # it may have been stretched
        return found
