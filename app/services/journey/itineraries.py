"""A journey that joins rides to scheduled services: what is kept of it, and how it is shown."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from pydantic import BaseModel

from app.domain.network import Network
from app.services.booking_view.booking_models import LegView
from app.services.core.live_timetable import LiveTimetable
from app.services.journey.journey_models import JourneyLeg, JourneyView, PlaceView, Presenter
from app.services.journey.rerouting import Way
from app.timetable.hubs import Hub
from app.timetable.journey import Journey
from app.timetable.model import Mode
from app.timetable.passage import KeptLeg, Passage

FOLLOW_AFTER = timedelta(hours=6)  # how long after its arrival a train can still turn out late


class Itinerary(BaseModel, frozen=True):
    """The scheduled part. An end has a hub if a ride meets it there."""

    origin: str
    destination: str
    first_hub: Hub | None
    last_hub: Hub | None
    step_free: bool
    legs: tuple[KeptLeg, ...] = ()
    depart: int = 0
    booked: Way | None = None  # kept from the first time that it follows a change
    feeder_stamp: str = ""  # of the feeder's trouble, when the journey last followed it

    @property
    def way(self) -> Way:
        return Way(self.legs, self.depart)

    def along(self, journey: Journey) -> "Itinerary":
        legs = tuple(map(KeptLeg.of, journey.trip_legs))
        return self.model_copy(update={"legs": legs, "depart": journey.depart})

    def passage(self, live: LiveTimetable) -> Passage:
        return live.passage(self.origin, self.destination, self.step_free)

    def lead(self, live: LiveTimetable) -> int:
        """How long before the departure the ride must be at the first hub."""
        assert self.first_hub
        buffer = live.delays.of(Mode.ON_DEMAND).buffer(live.settings.reliability)
        return self.first_hub.walk_seconds + buffer

    def pickup(self, live: LiveTimetable, journey: Journey) -> int:
        """The earliest time at which a ride may leave the last hub."""
        assert self.last_hub
        modes = [live.timetable.lines[leg.trip.line].mode for leg in journey.trip_legs]
        buffer = live.delays.of(modes[-1]).buffer(live.settings.reliability) if modes else 0
        return journey.arrive + self.last_hub.walk_seconds + buffer

    def columns(self, live: LiveTimetable, journey: Journey) -> dict[str, Any]:
        view = scheduled_view(live, self, journey)
        return {
            "itinerary": self.along(journey).model_dump(mode="json"),
            "shown": view.model_dump(mode="json"),
            "follow_until": view.arrive + FOLLOW_AFTER,
        }


def scheduled_view(live: LiveTimetable, itinerary: Itinerary, journey: Journey) -> JourneyView:
    """Show a journey's trips, with the fallbacks of each and the walks from and to the hubs."""
    passage, presenter = itinerary.passage(live), Presenter(live.timetable, live.planner.reports)
    view, first, last = presenter.journey(journey), itinerary.first_hub, itinerary.last_hub
    ready = journey.depart - itinerary.lead(live) + first.walk_seconds if first else None
    scheduled = view.boarded_trips()
    expected = journey.arrive + passage.mean_delay(journey)
    for leg, fallbacks in reversed(
        list(zip(scheduled, passage.fallbacks(journey, ready), strict=True))
    ):
        leg.fallbacks = presenter.fallbacks(fallbacks.ways)
        leg.probability = 1 - fallbacks.missed
        # With no way on after some delays, the mean is that of those who arrive.
        weight = leg.probability + sum(way.probability for way in fallbacks.ways)
        later = sum(way.probability * (way.expected_arrival - expected) for way in fallbacks.ways)
        expected += later / weight if weight else 0
    view.expected_arrival = presenter.instant(expected)
    view.legs = [leg for leg in view.legs if leg.origin != leg.destination or leg.trip]
    if first and ready is not None:
        ends = place_of(live.network, first.stop), presenter.place(journey.legs[0].origin)
        view.legs.insert(0, _walk(presenter, *ends, ready - first.walk_seconds, ready))
    if last:
        ends = presenter.place(journey.legs[-1].destination), place_of(live.network, last.stop)
        view.legs.append(
            _walk(presenter, *ends, journey.arrive, journey.arrive + last.walk_seconds)
        )
    return view


def _walk(
    presenter: Presenter, origin: PlaceView, destination: PlaceView, depart: int, arrive: int
) -> JourneyLeg:
    return JourneyLeg(
        kind="walk",
        mode="walk",
        origin=origin,
        destination=destination,
        depart=presenter.instant(depart),
        arrive=presenter.instant(arrive),
    )


def place_of(network: Network, stop_id: str) -> PlaceView:
    if stop := network.stops.get(stop_id):
        return PlaceView(id=stop.id, name=stop.name or stop.id, lat=stop.lat, lon=stop.lon)
    return PlaceView(id=stop_id, name=stop_id, lat=None, lon=None)


def ride_legs(network: Network, legs: Sequence[LegView], booking: str | None) -> list[JourneyLeg]:
    return [
        JourneyLeg(
            kind="ride",
            mode=Mode.ON_DEMAND.value,
            origin=place_of(network, leg.origin),
            destination=place_of(network, leg.destination),
            depart=leg.depart,
            arrive=leg.arrive,
            line=(line.name if (line := network.lines.get(leg.line)) else "") or leg.line,
            booking=booking,
            seated=leg.seated,
        )
        for leg in legs
    ]


def whole_view(
    feeder: list[JourneyLeg], scheduled: JourneyView, onward: list[JourneyLeg]
) -> JourneyView:
    between = [leg.model_copy() for leg in scheduled.legs]
    if feeder:  # the walk from the hub begins when the ride is there
        walk, arrive = between[0], feeder[-1].arrive
        walk.depart, walk.arrive = arrive, arrive + (walk.arrive - walk.depart)
    legs = [*feeder, *between, *onward]
    return JourneyView(
        depart=legs[0].depart,
        arrive=legs[-1].arrive,
        transfers=max(0, sum(leg.kind != "walk" and not leg.seated for leg in legs) - 1),
        legs=legs,
        expected_arrival=None if onward else scheduled.expected_arrival,
    )
