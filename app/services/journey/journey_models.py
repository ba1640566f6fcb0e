"""How journeys are shown, by the command and by the API."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, Field

from app.timetable.decisions import DecisionGraph, Fallback, on_time
from app.timetable.journey import Journey, Leg, TripLeg, Walk
from app.timetable.live import Report, Reports
from app.timetable.model import Timetable
from app.timetable.through import single_legs


class PlaceView(BaseModel):
    id: str
    name: str
    lat: float | None
    lon: float | None


class JourneyLeg(BaseModel):
    kind: Literal["ride", "scheduled", "walk"]
    origin: PlaceView
    destination: PlaceView
    depart: datetime
    arrive: datetime
    mode: str
    line: str | None = None
    color: str | None = None
    headsign: str | None = None
    trip: str | None = None
    service_date: date | None = None
    platform: str | None = None
    delay_seconds: int = Field(default=0, description="As reported; the times include it.")
    cancelled: bool = False
    stops: list[PlaceView] = Field(default=[], description="Those in between.")
    booking: str | None = None
    probability: float | None = Field(default=None, description="Of making the change to it.")
    fallbacks: list["FallbackView"] = Field(default=[], description="The ways on without it.")
    seated: bool = Field(default=False, description="The passenger stays aboard for it.")
    approximate: bool = Field(default=False, description="The line keeps a headway, not times.")
    delay_unknown: bool = Field(default=False, description="The times hold the last known delay.")


class FallbackView(BaseModel):
    probability: float
    expected_arrival: datetime
    legs: list[JourneyLeg]


class ChoiceView(BaseModel):
    most_delay_seconds: int
    probability: float
    step: int | None = Field(description="Its index; null at the goal, or for walking there.")


class StepView(BaseModel):
    leg: JourneyLeg
    expected_arrival: datetime
    choices: list[ChoiceView] = Field(description="Take the first that the delay allows.")


class JourneyView(BaseModel):
    depart: datetime
    arrive: datetime
    transfers: int
    legs: list[JourneyLeg]
    expected_arrival: datetime | None = None
    decision_graph: list[StepView] | None = Field(default=None, description="Begins at index 0.")
    be_at_stop: datetime | None = Field(default=None, description="Of one that can be booked.")

    def boarded_trips(self) -> list[JourneyLeg]:
        """The scheduled legs that the passenger gets on."""
        return [leg for leg in self.legs if leg.kind == "scheduled" and not leg.seated]


class Presenter:
    def __init__(self, timetable: Timetable, reports: Reports | None = None) -> None:
        self._timetable, self._reports = timetable, reports or {}

    def instant(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(round(seconds), self._timetable.zone)

    def place(self, stop_id: str) -> PlaceView:
        stop = self._timetable.stops[stop_id]
        return PlaceView(id=stop.id, name=stop.name, lat=stop.lat, lon=stop.lon)

    def leg(self, leg: Leg) -> JourneyLeg:
        view = JourneyLeg(
            kind="walk",
            mode="walk",
            origin=self.place(leg.origin),
            destination=self.place(leg.destination),
            depart=self.instant(leg.depart),
            arrive=self.instant(leg.arrive),
        )
        if isinstance(leg, Walk):
            return view
        trip, line = leg.trip, self._timetable.lines[leg.trip.line]
        view.kind, view.mode, view.line = "scheduled", line.mode.value, line.name
        view.color, view.headsign = line.color or None, trip.headsign or None
        view.trip, view.service_date = trip.id, leg.day
        view.platform = self._timetable.stops[leg.origin].platform or None
        parts = single_legs(leg)
        view.delay_seconds = self._delay(parts[-1])
        view.approximate = any(part.trip.approximate for part in parts)
        view.delay_unknown = any(
            self._reports.get((part.trip.id, part.day), Report()).unknown
            & {part.board, part.alight}
            for part in parts
        )
        view.cancelled = not leg.runs
        view.stops = [self.place(stop) for stop in trip.stops[leg.board + 1 : leg.alight]]
        return view

    def _delay(self, leg: TripLeg) -> int:
        """Against the printed arrival. A stop that only a diversion serves has none."""
        planned, arrival = self._timetable.trips[leg.trip.id], leg.trip.arrivals[leg.alight]
        if planned.stops == leg.trip.stops:
            return arrival - planned.arrivals[leg.alight]
        calls = zip(planned.stops, planned.arrivals, strict=True)
        delays = (arrival - time for stop, time in calls if stop == leg.destination)
        return min(delays, key=abs, default=0)

    def legs(self, leg: Leg) -> list[JourneyLeg]:
        """A ride through several trips is shown trip by trip."""
        if isinstance(leg, Walk):
            return [self.leg(leg)]
        views = [self.leg(part) for part in single_legs(leg)]
        for number, view in enumerate(views):
            view.seated, view.cancelled = number > 0, not leg.runs
        return views

    def journey(self, journey: Journey) -> JourneyView:
        return JourneyView(
            depart=self.instant(journey.depart),
            arrive=self.instant(journey.arrive),
            transfers=journey.transfers,
            legs=[view for leg in journey.legs for view in self.legs(leg)],
        )

    def plan(self, decisions: DecisionGraph) -> JourneyView:
        """The journey when all is on time, with the fallbacks at each change."""
        view = self.journey(decisions.plan)
        view.expected_arrival = self.instant(decisions.expected_arrival)
        scheduled = view.boarded_trips()
        scheduled[0].probability = 1
        for before, leg in zip(on_time(decisions.steps[0]), scheduled[1:], strict=False):
            leg.fallbacks = self.fallbacks(decisions.fallbacks(before))
            leg.probability = 1 - sum(fallback.probability for fallback in leg.fallbacks)
        return view

    def fallbacks(self, fallbacks: list[Fallback]) -> list[FallbackView]:
        return [
            FallbackView(
                probability=fallback.probability,
                expected_arrival=self.instant(fallback.expected_arrival),
                legs=self.journey(fallback.journey).legs,
            )
            for fallback in sorted(fallbacks, key=lambda fallback: -fallback.probability)
        ]

    def steps(self, decisions: DecisionGraph) -> list[StepView]:
        index = {step: number for number, step in enumerate(decisions.steps)}
        return [
            StepView(
                leg=self.leg(step.leg),
                expected_arrival=self.instant(step.expected_arrival),
                choices=[
                    ChoiceView(
                        most_delay_seconds=choice.most_delay,
                        probability=choice.probability,
                        step=index[choice.step] if choice.step else None,
                    )
                    for choice in step.choices
                ],
            )
            for step in decisions.steps
        ]
