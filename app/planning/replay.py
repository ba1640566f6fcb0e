"""Answers each booking at the time it was made, on a simulated clock."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.domain.booking import Booking, Rejection, Ride
from app.domain.plan import Plan
from app.domain.shift import Duty
from app.planning.anticipation import MEMORY_SECONDS
from app.planning.budget import TICK_SECONDS, Clock, Deadline, Effort, Method, Stage
from app.planning.day_planner import DayPlanner
from app.planning.routes.promises import promise_for
from app.planning.routes.router import Router


class Answer(NamedTuple):
    booking: str
    result: Ride | Rejection
    stage: Stage
    seconds: float


@dataclass(frozen=True)
class Replay:
    plan: Plan
    answers: list[Answer]

    @property
    def rides(self) -> dict[str, Ride]:
        return {a.booking: a.result for a in self.answers if isinstance(a.result, Ride)}


def with_notice(router: Router, bookings: Sequence[Booking], seconds: int) -> list[Booking]:
    """The same bookings, each made `seconds` before its earliest pickup."""

    def earliest_pickup(booking: Booking) -> int:
        promise = promise_for(router, booking)
        return promise.earliest_pickup if promise else booking.booked_at + seconds

    return [replace(booking, booked_at=earliest_pickup(booking) - seconds) for booking in bookings]


def replay(
    router: Router,
    duties: Sequence[Duty],
    bookings: Sequence[Booking],
    budget: float,
    effort: Effort,
    clock: Clock,
    progress: Callable[[Answer], None] | None = None,
) -> Replay:
    """`budget` is the computing time per booking, for its decision and the improvement after it."""
    planner, answers = DayPlanner(router, duties), []
    ordered = sorted(bookings, key=lambda booking: booking.booked_at)
    for previous, booking in zip(ordered[:1] + ordered, ordered, strict=False):
        if effort.method is not Method.MILP:  # the thesis's method does not anticipate
            _anticipate_between(planner, previous.booked_at + math.ceil(budget), booking.booked_at)
        answers.append(answer(planner, booking, budget, effort, clock))
        if progress:
            progress(answers[-1])
    return Replay(planner.plan(), answers)


def _anticipate_between(planner: DayPlanner, start: int, end: int) -> None:
    """Look for moves at each full tick of the clock, as the scheduler has the workers do."""
    for now in range(start + -start % TICK_SECONDS, min(end, start + MEMORY_SECONDS), TICK_SECONDS):
        planner.advance(now)
        planner.anticipate()


def answer(
    planner: DayPlanner, booking: Booking, budget: float, effort: Effort, clock: Clock
) -> Answer:
    """Decide a booking, and improve the plan with what is left of its budget."""
    started = clock()
    deadline = Deadline(clock, started + budget)
    planner.advance(booking.booked_at + math.ceil(budget))
    decision = planner.decide(booking, deadline, effort)
    given = Answer(booking.id, decision.result, decision.replanning.stage, clock() - started)
    if effort.method is not Method.MILP:  # SCIP alone has already optimised its window
        planner.improve(deadline, effort, near_latest=True)
    return given
