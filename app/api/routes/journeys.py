from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from app.api.booking_calls import BookingBody, Moment, ReplaySecret, WaitSeconds
from app.api.dependencies import AnyCaller, Changes, NetworkId, PacedCaller, PathId, Service
from app.api.routes.orders import NewOrder, await_order
from app.api.warming import Warm
from app.domain.booking import Status
from app.formats.network.network_schema import Id, Part
from app.formats.network.timetable_settings import ChangeSeconds, WalkKmh
from app.services.auth.caller import Caller, Role
from app.services.core import live_timetable
from app.services.journey import journey_bookings, realtime_source
from app.services.journey.journey_bookings import BookedJourney
from app.services.journey.journey_offers import JourneyOffers, JourneyRequest, find_journey_offers
from app.services.journey.journey_search import Answer, Goal, Question, answer
from app.timetable.model import Mode
from app.timetable.options import MAX_TRANSFERS, Options, Walking

router = APIRouter(prefix="/v1", tags=["journeys"])

MAX_PUBLIC_WALK_METRES = 1000  # footpaths grow with its square, and anyone may ask

StopText = Annotated[str, Field(min_length=1, max_length=200)]


class JourneyQuery(Part):
    """Walking and changing default to the timetable's settings."""

    origin: StopText = Field(alias="from")
    destination: StopText = Field(alias="to")
    at: Moment
    by: Goal = Goal.EARLIEST
    until: Moment | None = None
    min_change_seconds: ChangeSeconds | None = None
    max_walk_metres: Annotated[float, Field(ge=0, le=MAX_PUBLIC_WALK_METRES)] | None = None
    walk_kmh: WalkKmh | None = None
    max_transfers: Annotated[int, Field(ge=0)] = MAX_TRANSFERS
    exclude: list[Mode] = Field(default=[])
    via: StopText | None = None
    step_free: bool = False
    alpha: Annotated[float, Field(ge=1, le=100)] = 2
    minutes_per_transfer: Annotated[float, Field(ge=0, le=1440)] = 0

    def options(self, usual: Walking) -> Options:
        given = self.min_change_seconds, self.max_walk_metres, self.walk_kmh
        walking = Walking._make(u if g is None else g for g, u in zip(given, usual, strict=True))
        excluded = frozenset(self.exclude)
        return Options(walking, self.max_transfers, excluded, self.via, self.step_free)


class JourneyBody(BookingBody):
    step_free: bool = False

    def request(self) -> JourneyRequest:
        return JourneyRequest(**vars(super().request()), step_free=self.step_free)


class JourneyBookingBody(JourneyBody):
    offer: Id | None = Field(default=None, description="An offer's key. Default: the best.")


class NewJourney(NewOrder):
    status: Status
    journey: BookedJourney


@router.get("/networks/{network}/journeys")
def search_journeys(
    context: Service, _: PacedCaller, network: NetworkId, asked: Annotated[JourneyQuery, Query()]
) -> Answer:
    """Journeys on the scheduled services alone, with the delays that have been reported."""
    live = live_timetable.load(context, network)
    question = Question(
        *(asked.origin, asked.destination, asked.at),
        options=asked.options(live.settings.walking()),
        delays=live.delays,
        by=asked.by,
        until=asked.until,
        alpha=asked.alpha,
        minutes_per_transfer=asked.minutes_per_transfer,
    )
    found = answer(live.planner, question)
    found.realtime_stale = realtime_source.read_status(context, network).state == "stale"
    return found


@router.post("/networks/{network}/journey-offers", dependencies=[Warm])
def offer_journeys(
    context: Service, caller: PacedCaller, network: NetworkId, body: JourneyBody
) -> JourneyOffers:
    """Journeys with a ride at one end or both, and scheduled services between."""
    return find_journey_offers(context, caller, network, body.request())


@router.post(
    "/networks/{network}/journey-bookings",
    status_code=201,
    dependencies=[Warm],
    responses={202: {"model": NewJourney, "description": "Stored, and still pending"}},
)
async def book_journey(
    context: Service,
    changes: Changes,
    caller: PacedCaller,
    network: NetworkId,
    body: JourneyBookingBody,
    secret: ReplaySecret,
    seconds: WaitSeconds,
    response: Response,
) -> NewJourney:
    """Book a journey's rides, all or nothing. From then on they follow its trains."""
    book = partial(journey_bookings.book_journey, context, caller, network)
    receipt = await run_in_threadpool(book, body.request(), body.offer, secret)
    order = await await_order(context, changes, caller, network, receipt, seconds, response)
    first, owner = order.bookings[0], Caller(Role.PASSENGER, order.id)
    journey = await run_in_threadpool(journey_bookings.read_journey, context, owner, first.id)
    return NewJourney(**dict(order), status=first.status, journey=journey)


@router.get("/bookings/{id}/journey")
def read_journey(context: Service, caller: AnyCaller, id: PathId) -> BookedJourney:
    """The whole journey that a ride is part of, with its fallbacks."""
    return journey_bookings.read_journey(context, caller, id)
