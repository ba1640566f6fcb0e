"""Moves the rides of booked journeys with their trains, and with their own late feeders.

A timetable and a feeder each have a stamp that changes with them. A journey with an older one is
still to follow, so whatever a crash or a race leaves undone, the sweep takes up.
"""

import logging
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from pydantic import BaseModel

from app.domain.booking import Status
from app.domain.conditions import Attention
from app.domain.errors import ConflictError
from app.domain.standing import Basis
from app.services.auth.caller import SYSTEM, Role
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import BookingView, Offer
from app.services.booking_view.booking_views import read_many
from app.services.core import live_timetable
from app.services.core.context import Context
from app.services.core.live_timetable import LiveTimetable
from app.services.day.day_choice import offer_on_any_day
from app.services.day.working_copy import WorkingCopy
from app.services.decision.placing_again import place_again
from app.services.dispatch import ride_control
from app.services.journey.itineraries import Itinerary
from app.services.journey.journey_bookings import State
from app.services.journey.journey_models import JourneyView
from app.services.journey.onward_trips import onward_trips
from app.services.journey.rerouting import Rerouting, Way, reroute
from app.store.booking import booked_journeys, bookings
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row
from app.store.network.timetables import following
from app.timetable.journey import Journey

FOLLOW_SECONDS = 5
MIN_MOVE = timedelta(minutes=1)
ON_THE_WAY = timedelta(minutes=10)  # before the pickup, the passenger may have left home

log = logging.getLogger(__name__)


class Followed(BaseModel):
    moved: list[str] = []
    flagged: list[str] = []


def sweep_connections(context: Context) -> None:
    with context.engine.connect() as connection:
        networks = booked_journeys.networks_behind(connection, context.now())
    for network_id in networks:
        follow_trains(context, network_id)


def follow_trains(context: Context, network_id: str) -> Followed:
    followed = Followed()
    with following(context.engine, network_id) as allowed:
        if not allowed:
            return followed
        with context.engine.connect() as connection:
            behind = booked_journeys.behind(connection, network_id, context.now())
        for row in behind:
            try:
                _Follower(context, live_timetable.load(context, network_id), row, followed).follow()
            except Exception:  # it stays behind for the sweep, and must not hold up the others
                log.exception("journey %s could not follow its train", row.order_id)
    return followed


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


class _Follower:
    def __init__(self, context: Context, live: LiveTimetable, row: Row, followed: Followed) -> None:
        self._context, self._live, self._row, self._followed = context, live, row, followed
        self._now, self._itinerary = context.now(), Itinerary.model_validate(row.itinerary)
        self._passage = self._itinerary.passage(live)
        self._ids = [own for own in (row.feeder_id, row.onward_id) if own]
        self._feeder = read_many(context, [row.feeder_id])[0] if row.feeder_id else None

    def follow(self) -> None:
        row, itinerary = self._row, self._itinerary
        # A journey that an earlier version rerouted no longer knows its booked trips.
        booked = itinerary.booked or (None if row.state == State.REROUTED else itinerary.way)
        seen = itinerary.model_copy(update={"feeder_stamp": row.feeder_stamp, "booked": booked})
        trouble, is_dropped = self._feeder_trouble(), self._is_feeder_dropped()
        found = self._reroute(booked or itinerary.way) if itinerary.legs and not trouble else None
        changes: dict[str, object] = {}
        if found and (itinerary.along(found.journey) != itinerary or row.state == State.BROKEN):
            self._move_rides(found)
            trips = [leg[:4] for leg in itinerary.along(found.journey).legs]
            as_booked = booked and trips == [leg[:4] for leg in booked.legs]
            state = State.PLANNED if as_booked else State.REROUTED
            changes = {**seen.columns(self._live, found.journey), "state": state.value}
        elif found is None and itinerary.legs and row.state != State.BROKEN:
            for ride in read_many(self._context, self._ids):
                if not (trouble and ride.id == row.feeder_id):
                    self._flag(ride, trouble or "the timetable has no way on")
            changes = {"state": State.BROKEN.value, "shown": self._with_cancellations()}
        if is_dropped:  # only now, as a move clears a ride's flag
            with suppress(ConflictError):  # the whole journey is being cancelled
                self._warn_onward("the company has cancelled the ride to the train")
        columns = {"stamp": self._live.stamp, "itinerary": seen.model_dump(mode="json")}
        with self._context.engine.begin() as connection:
            booked_journeys.update(connection, row.order_id, **columns | changes)
            announce(self._context, connection, row.network_id, self._ids if changes else [])

    def _feeder_trouble(self) -> str | None:
        """Why no one can say when the passenger will be at the station."""
        feeder = self._feeder
        if feeder and feeder.status is Status.NO_SHOW:
            return "the passenger did not turn up for the ride to the train"
        if feeder and feeder.status in (Status.ACCEPTED, Status.ON_BOARD):
            stuck = feeder.estimate is None or feeder.attention == Attention.BREAKDOWN
            return "the ride to the train has no vehicle" if stuck else None
        return None

    def _is_feeder_dropped(self) -> bool:
        """Whether the company has cancelled it, and nobody has yet dealt with the other ride."""
        cancellation = self._feeder and self._feeder.cancellation
        if not cancellation or cancellation.by != Role.OPERATOR:
            return False
        is_news = self._itinerary.feeder_stamp != self._row.feeder_stamp
        rides = read_many(self._context, self._ids)
        return is_news or any(ride.attention == Attention.CONNECTION_AT_RISK for ride in rides)

    def _reroute(self, booked: Way) -> Rerouting | None:
        """Find the way that the journey takes now.

        A feeder that is late only by a missing tap may well have made it, and moves nothing.
        """
        feeder, hub, late_until = self._feeder, self._itinerary.first_hub, None
        present, now = self._itinerary.way, int(self._now.timestamp())
        if feeder and feeder.estimate and feeder.estimate.late and hub:
            late_until = int(feeder.estimate.arrival.timestamp()) + hub.walk_seconds
            if feeder.arrival_basis is Basis.ASSUMED or self._is_overdue(feeder):
                if late_until > present.depart and feeder.status is not Status.COMPLETED:
                    self._warn_onward("the ride to the train has not reported its arrival")
                booked, late_until = present, None
        return reroute(self._passage, booked, present, now, late_until, self._can_reach)

    def _is_overdue(self, ride: BookingView) -> bool:
        with self._context.engine.connect() as connection:
            conditions = plans.read_conditions(connection, DayKey(ride.network, ride.service_date))
        overdue = (conditions.of_vehicle(leg.vehicle).overdue for leg in ride.legs)
        return ride.status is not Status.COMPLETED and any(overdue)

    def _warn_onward(self, reason: str) -> None:
        for ride in read_many(self._context, [own for own in [self._row.onward_id] if own]):
            if not ride.attention:
                self._flag(ride, reason)

    def _can_reach(self, journey: Journey) -> bool:
        """Whether the passenger, who expects a later train, can still be brought to this one."""
        feeder, hub, soonest = self._feeder, self._itinerary.first_hub, self._now + ON_THE_WAY
        if not (hub and feeder and feeder.estimate and feeder.pickup_window and feeder.arrive_by):
            return _instant(journey.depart) >= soonest
        if feeder.estimate.arrival <= _instant(journey.depart - hub.walk_seconds):
            return True
        by = _instant(journey.depart - self._itinerary.lead(self._live))
        after = feeder.pickup_window.earliest.astimezone(UTC) + (by - feeder.arrive_by)
        return self._is_at_home(feeder) and after >= soonest and self._fits(feeder, after, by)

    def _is_at_home(self, ride: BookingView) -> bool:
        if ride.status is not Status.ACCEPTED or ride.pickup_window is None:
            return False
        pickup = ride.estimate.pickup if ride.estimate else ride.pickup_window.earliest
        return pickup - self._now > ON_THE_WAY

    def _with_cancellations(self) -> object:
        view = JourneyView.model_validate(self._row.shown)
        for shown, kept in zip(view.boarded_trips(), self._itinerary.legs, strict=True):
            leg = self._passage.find_again(kept)
            shown.cancelled = leg is None or not leg.runs
        return view.model_dump(mode="json")

    def _move_rides(self, found: Rerouting) -> None:
        """Move the rides to the trains that were found.

        A feeder that has missed its train keeps its promise, as it may yet catch up.
        """
        journey = found.journey
        for ride in read_many(self._context, self._ids):
            if self._row.state == State.BROKEN and ride.attention == Attention.CONNECTION_AT_RISK:
                ride_control.clear_flag(self._context, SYSTEM, ride.id)
            if ride.id == self._row.onward_id:
                self._move_onward(ride, _instant(self._itinerary.pickup(self._live, journey)))
            elif not found.feeder_missed:
                self._move_feeder(ride, _instant(journey.depart - self._itinerary.lead(self._live)))

    def _move_feeder(self, ride: BookingView, by: datetime) -> None:
        """Move the ride to the train.

        A ride that is early for its train does no harm, so it moves later only if it can.
        """
        if not ride.pickup_window or not ride.arrive_by or abs(by - ride.arrive_by) < MIN_MOVE:
            return
        earliest = ride.pickup_window.earliest.astimezone(UTC)
        after = max(self._now, earliest + (by - ride.arrive_by))
        if self._is_at_home(ride) and (by < ride.arrive_by or self._fits(ride, after, by)):
            self._move(ride, after, by)
        elif by < ride.arrive_by and ride.estimate and ride.estimate.arrival > by:
            self._flag(ride, "the train leaves earlier than was reported")

    def _move_onward(self, ride: BookingView, after: datetime) -> None:
        """Move the ride from the train. It moves earlier only if it fits there."""
        if (time := self._onward_time(ride, after)) is None:
            return
        after = time
        if not ride.depart_after or abs(after - ride.depart_after) < MIN_MOVE:
            return
        later = after > ride.depart_after
        if after <= self._now:
            return  # the passenger is there already
        if ride.status is Status.ACCEPTED and (later or self._fits(ride, after, None)):
            self._move(ride, after, None)
        elif later:
            self._flag(ride, "the train is in later than the ride leaves")

    def _onward_time(self, ride: BookingView, ready: datetime) -> datetime | None:
        """When the ride should leave, or None if it is on the right printed trip already.

        Its trip waits as long as the rules let it. After that the passenger takes the next one.
        """
        network, trip = self._live.network, ride.legs[0].trip if ride.legs else None
        if ride.legs and trip is None:
            return ready
        wait = timedelta(seconds=network.rules.max_trip_delay_seconds - network.rules.dwell_seconds)
        if trip and trip.depart < ready <= trip.depart + wait:
            return ready
        leaves = next(iter(onward_trips(network, ride.origin, ride.destination, ready)), ready)
        is_held = ride.depart_after and ride.depart_after > leaves
        return None if trip and trip.depart == leaves and not is_held else leaves

    def _fits(self, ride: BookingView, after: datetime, by: datetime | None) -> bool:
        """Whether the ride, with its whole party and its baggage, could be had at these times."""
        with self._context.engine.connect() as connection:
            (row,) = bookings.by_ids(connection, [ride.id])
        wish = Wish.of(row)._replace(depart_after=after, arrive_by=by, override_rules=True)
        with WorkingCopy(self._context, ride.network, 0) as working_copy:
            planner = working_copy.planner(ride.service_date)
            if ride.id not in planner.rides:
                return False
            planner.remove(ride.id)
            return isinstance(offer_on_any_day(working_copy, wish), Offer)

    def _move(self, ride: BookingView, after: datetime, by: datetime | None) -> None:
        try:
            ride_control.move_promise(
                self._context, SYSTEM, ride.id, depart_after=after, arrive_by=by, reason="its train"
            )
        except ConflictError as error:
            (present,) = read_many(self._context, [ride.id])
            self._flag(present, f"it cannot follow its train: {error}")
        else:
            place_again(self._context, DayKey(ride.network, ride.service_date), ride.id)
            self._followed.moved.append(ride.id)

    def _flag(self, ride: BookingView, reason: str) -> None:
        if ride.status in (Status.ACCEPTED, Status.ON_BOARD):
            ride_control.flag(self._context, SYSTEM, ride.id, reason)
            self._followed.flagged.append(ride.id)
