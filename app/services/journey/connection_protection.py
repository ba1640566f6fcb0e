"""Moves the rides of booked journeys with their trains.

Each change of a timetable gives it a new stamp. A journey with an older one is still to follow,
so whatever a crash or a race leaves undone, the sweep takes up.
"""

import logging
from datetime import UTC, datetime, timedelta

from pydantic import BaseModel

from app.domain.booking import Status
from app.domain.errors import ConflictError
from app.domain.times import HOUR
from app.services.auth.caller import SYSTEM
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import BookingView, Offer
from app.services.booking_view.booking_views import read_many
from app.services.core.context import Context
from app.services.day.working_copy import WorkingCopy
from app.services.dispatch import ride_control
from app.services.journey import timetables
from app.services.journey.itineraries import Itinerary
from app.services.journey.journey_bookings import State
from app.services.journey.journey_models import JourneyView
from app.services.journey.timetables import LiveTimetable
from app.store.booking import booked_journeys
from app.store.booking.bookings import Wish
from app.store.db.tables import Row
from app.store.network.timetables import following
from app.timetable.journey import Journey

FOLLOW_SECONDS = 5
MIN_MOVE = timedelta(minutes=1)
ON_THE_WAY = timedelta(minutes=10)  # before the pickup, the passenger may have left home
MAX_WAIT = 3 * HOUR  # a replacement that is later than this is for the dispatcher to settle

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
                _Follower(context, timetables.load(context, network_id), row, followed).follow()
            except Exception:  # it stays behind for the sweep, and must not hold up the others
                log.exception("journey %s could not follow its train", row.order_id)
    return followed


def _instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


class _Follower:
    def __init__(self, context: Context, live: LiveTimetable, row: Row, followed: Followed) -> None:
        self._context, self._live, self._row, self._followed = context, live, row, followed
        self._itinerary, self._now = Itinerary.model_validate(row.itinerary), context.now()
        self._passage = self._itinerary.passage(live)
        self._ids = [own for own in (row.feeder_id, row.onward_id) if own]

    def follow(self) -> None:
        row, itinerary = self._row, self._itinerary
        journey = self._mended() if itinerary.legs else None
        now = itinerary.along(journey) if journey else itinerary
        changes: dict[str, object] = {}
        if journey and (now != itinerary or row.state == State.BROKEN):
            self._move_rides(journey)
            same = [leg[:4] for leg in now.legs] == [leg[:4] for leg in itinerary.legs]
            state = State.PLANNED if same and row.state != State.REROUTED else State.REROUTED
            changes = {**itinerary.columns(self._live, journey), "state": state.value}
        elif journey is None and itinerary.legs and row.state != State.BROKEN:
            for ride in read_many(self._context, self._ids):
                self._flag(ride, "the timetable has no way on")
            changes = {"state": State.BROKEN.value, "shown": self._with_cancellations()}
        with self._context.engine.begin() as connection:
            booked_journeys.update(connection, row.order_id, stamp=self._live.stamp, **changes)
            announce(self._context, connection, row.network_id, self._ids if changes else [])

    def _mended(self) -> Journey | None:
        itinerary = self._itinerary
        journey = self._passage.mended(itinerary.legs, itinerary.depart, int(self._now.timestamp()))
        if journey is None:
            return None
        replaced = journey.trip_legs[-1].trip.id != itinerary.legs[-1].trip
        too_late = journey.trip_legs[-1].arrive > itinerary.legs[-1].arrive + MAX_WAIT
        return None if replaced and too_late else journey

    def _with_cancellations(self) -> object:
        view = JourneyView.model_validate(self._row.shown)
        scheduled = (leg for leg in view.legs if leg.kind == "scheduled")
        for shown, kept in zip(scheduled, self._itinerary.legs, strict=True):
            leg = self._passage.find_again(kept)
            shown.cancelled = leg is None or not leg.runs
        return view.model_dump(mode="json")

    def _move_rides(self, journey: Journey) -> None:
        for ride in read_many(self._context, self._ids):
            if self._row.state == State.BROKEN and ride.attention == "connection_at_risk":
                ride_control.clear_flag(self._context, SYSTEM, ride.id)
            if ride.id == self._row.feeder_id:
                self._move_feeder(ride, _instant(journey.depart - self._itinerary.lead(self._live)))
            else:
                self._move_onward(ride, _instant(self._itinerary.pickup(self._live, journey)))

    def _move_feeder(self, ride: BookingView, by: datetime) -> None:
        """A ride that is early for its train does no harm, so it moves later only if it can."""
        if not ride.pickup_window or not ride.arrive_by or abs(by - ride.arrive_by) < MIN_MOVE:
            return
        earliest = ride.pickup_window.earliest.astimezone(UTC)
        after = max(self._now, earliest + (by - ride.arrive_by))
        pickup = ride.estimate.pickup if ride.estimate else earliest
        waits = ride.status is Status.ACCEPTED and pickup - self._now > ON_THE_WAY
        if waits and (by < ride.arrive_by or self._fits(ride, after, by)):
            self._move(ride, after, by)
        elif ride.estimate and ride.estimate.arrival > by:
            self._flag(ride, "the train leaves earlier than was reported")

    def _move_onward(self, ride: BookingView, after: datetime) -> None:
        """Likewise, a ride that is later than it need be moves earlier only if it can."""
        if not ride.depart_after or abs(after - ride.depart_after) < MIN_MOVE:
            return
        later = after > ride.depart_after
        if after <= self._now:
            return  # the passenger is there already
        if ride.status is Status.ACCEPTED and (later or self._fits(ride, after, None)):
            self._move(ride, after, None)
        elif later:
            self._flag(ride, "the train is in later than the ride leaves")

    def _fits(self, ride: BookingView, after: datetime, by: datetime | None) -> bool:
        ends, party = (ride.origin, ride.destination), (ride.passengers, ride.wheelchairs)
        wish = Wish(ride.service_date, *ends, after, by, *party, ride.created_at)
        with WorkingCopy(self._context, ride.network, 0) as working_copy:
            planner = working_copy.planner(ride.service_date)
            if ride.id not in planner.rides:
                return False
            planner.remove(ride.id)
            return isinstance(working_copy.attempt(wish), Offer)

    def _move(self, ride: BookingView, after: datetime, by: datetime | None) -> None:
        try:
            ride_control.move_promise(
                self._context, SYSTEM, ride.id, depart_after=after, arrive_by=by, reason="its train"
            )
        except ConflictError as error:
            (present,) = read_many(self._context, [ride.id])
            self._flag(present, f"it cannot follow its train: {error}")
        else:
            self._followed.moved.append(ride.id)

    def _flag(self, ride: BookingView, reason: str) -> None:
        if ride.status in (Status.ACCEPTED, Status.ON_BOARD):
            ride_control.flag(self._context, SYSTEM, ride.id, reason)
            self._followed.flagged.append(ride.id)
