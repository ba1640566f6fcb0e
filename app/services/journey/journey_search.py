"""Answers a question about scheduled services, for the command and for the API."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from pydantic import BaseModel, Field

from app.domain.errors import InvalidInputError
from app.domain.times import HOUR, localize
from app.services.journey.journey_models import JourneyView, Presenter
from app.timetable.decisions import DecisionGraph
from app.timetable.delays import DelayModel
from app.timetable.model import Timetable
from app.timetable.options import Options
from app.timetable.patterns import HORIZON, MAX_RANGE
from app.timetable.planner import JourneyPlanner
from app.timetable.query import Query

FIRST_YEAR, LAST_YEAR = 1971, 2200


class Goal(StrEnum):
    EARLIEST = "earliest"
    LATEST = "latest"
    RANGE = "range"
    SAFE = "safe"
    EXPECTED = "expected"


@dataclass(frozen=True)
class Question:
    origin: str
    destination: str
    at: datetime
    options: Options
    delays: DelayModel
    by: Goal = Goal.EARLIEST
    until: datetime | None = None
    alpha: float = 2
    minutes_per_transfer: float = 0


class Answer(BaseModel):
    journeys: list[JourneyView]
    note: str | None = None
    realtime_stale: bool = Field(default=False, description="Delays may be missing.")


def answer(
    planner: JourneyPlanner, question: Question, field: Callable[[str], str] = str
) -> Answer:
    """Search the timetable for journeys.

    `field` gives the name under which the caller knows a parameter.
    """
    timetable, options = planner.timetable, question.options
    origin = planner.places.resolve(question.origin, field("from"))
    destination = planner.places.resolve(question.destination, field("to"))
    if options.via:
        options = options._replace(via=planner.places.resolve(options.via, field("via")))
    elif set(timetable.platforms(origin)) & set(timetable.platforms(destination)):
        raise InvalidInputError(field("to"), "is the same stop as the origin")
    at = _seconds(timetable, question.at, field("at"))
    last = _end_of_range(timetable, question, at, field("until"))
    query, presenter = (
        planner.ask(origin, destination, at, options),
        Presenter(timetable, planner.reports),
    )
    note = None
    match question.by:
        case Goal.LATEST:
            journeys = query.latest_departure()
        case Goal.RANGE:
            journeys = query.departures_until(last)
        case Goal.SAFE:
            journeys = query.earliest_safe_arrival(question.delays)
        case Goal.EXPECTED if view := _expected(query, question, presenter):
            return Answer(journeys=[view])
        case _:
            journeys = query.earliest_arrival()
            if question.by is Goal.EXPECTED:
                note = "No journey is safe from delays, so these are the earliest."
    if question.by is not Goal.SAFE:  # another place to change may not be safe
        journeys = [query.least_walking(journey) for journey in journeys]
    views = [presenter.journey(journey) for journey in journeys]
    return Answer(journeys=views, note=note if views else _why_none(timetable, question))


def _expected(query: Query, question: Question, presenter: Presenter) -> JourneyView | None:
    found = query.minimum_expected_arrival(
        question.delays, question.alpha, question.minutes_per_transfer
    )
    if found is None:
        return None
    if isinstance(found, DecisionGraph):
        return presenter.plan(found).model_copy(update={"decision_graph": presenter.steps(found)})
    walk = presenter.journey(found)
    return walk.model_copy(update={"expected_arrival": walk.arrive})


def _seconds(timetable: Timetable, moment: datetime, field: str) -> int:
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InvalidInputError(field, f"the year {moment.year} is out of range")
    try:
        return int(localize(moment, timetable.zone).timestamp())
    except ValueError as error:
        raise InvalidInputError(field, str(error)) from error


def _end_of_range(timetable: Timetable, question: Question, at: int, field: str) -> int:
    if question.until is None:
        return at + HOUR
    if question.by is not Goal.RANGE:
        raise InvalidInputError(field, "belongs to the search by range")
    last = _seconds(timetable, question.until, field)
    if not at <= last <= at + MAX_RANGE:
        raise InvalidInputError(field, f"must be 0 to {MAX_RANGE // HOUR} hours later")
    return last


def _why_none(timetable: Timetable, question: Question) -> str:
    if timetable.period is None or not timetable.trips:
        return "The timetable has no trips."
    first, last = timetable.period
    if not first <= question.at.date() <= last:
        return f"The timetable runs from {first} to {last}."
    if question.options.step_free and not any(t.step_free for t in timetable.trips.values()):
        return "The timetable marks no trip as step-free."
    kind = "safe journey" if question.by is Goal.SAFE else "journey"
    return f"There is no {kind} within {HORIZON // HOUR} hours."
