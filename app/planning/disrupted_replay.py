"""Replays a day on which vehicles are held up, and passengers cancel or do not turn up."""

import heapq
import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from app.domain.booking import Booking, Ride
from app.domain.conditions import ON_SCHEDULE
from app.domain.plan import count_under_way, legs_of
from app.domain.reports import Phase, Report, ReportKind
from app.domain.shift import Duty
from app.domain.standing import steps_done
from app.domain.times import HOUR
from app.planning.budget import Clock, Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, late_rides, recover
from app.planning.replay import Answer, answer
from app.planning.routes.router import Router

MIN_RECOVERY_SECONDS = 1.0  # its searches are counted, and take far less


@dataclass(frozen=True)
class Disruptions:
    """Each is drawn from the seed and the vehicle or booking, so that runs can be compared."""

    delays_per_hour: float = 0  # for each vehicle; one that stands idle is spared
    delay_seconds: float = 300  # the mean of an exponential distribution
    cancelled: float = 0  # shares of the accepted bookings
    no_shows: float = 0
    response: Response = Response.REPLAN


@dataclass
class DisruptedResult:
    situation: Situation
    answers: list[Answer] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    no_shows: list[str] = field(default_factory=list)
    delays: int = 0

    @property
    def left_out(self) -> list[str]:
        return [id_ for id_, state in self.situation.conditions.rides.items() if state.shortfall]

    @property
    def late(self) -> dict[str, int]:
        left_out = set(self.left_out)
        return {id_: by for id_, by in late_rides(self.situation).items() if id_ not in left_out}

    @property
    def kept(self) -> int:
        """Rides that were picked up within their window and arrived by the promised time."""
        return len(self.situation.rides) - len(self.late) - len(self.left_out)


class DisruptedReplay:
    def __init__(
        self,
        router: Router,
        duties: Sequence[Duty],
        disruptions: Disruptions,
        budget: float,
        effort: Effort,
        clock: Clock,
    ) -> None:
        self._router, self._rostered, self._disruptions = router, duties, disruptions
        self._budget, self._effort, self._clock = budget, effort, clock
        self._duties, self._planner = tuple(duties), DayPlanner(router, duties)
        self._agenda: list[tuple[int, int, Callable[[int], None]]] = []
        self._serial = count()
        self._outcome = DisruptedResult(self._situation())

    def run(
        self, bookings: Sequence[Booking], progress: Callable[[Answer], None] | None = None
    ) -> DisruptedResult:
        for booking in bookings:
            self._at(booking.booked_at, partial(self._book, booking, progress))
        for duty in self._rostered:
            self._draw_delays(duty)
        while self._agenda:
            time, _, action = heapq.heappop(self._agenda)
            now = time + math.ceil(self._budget)
            self._planner.advance(now)
            action(now)
        self._outcome.situation = self._situation()
        return self._outcome

    def _at(self, time: int, action: Callable[[int], None]) -> None:
        heapq.heappush(self._agenda, (time, next(self._serial), action))

    def _random(self, *subject: object) -> random.Random:
        return random.Random(f"{self._effort.seed}/{subject}")

    def _situation(self) -> Situation:
        own = self._planner
        return Situation(self._router.network, self._duties, own.plan(), own.rides, own.conditions)

    def _draw_delays(self, duty: Duty) -> None:
        disruptions, draw = self._disruptions, self._random(duty.vehicle.id, duty.start)
        time, rate = float(duty.start), disruptions.delays_per_hour / HOUR
        while rate and (time := time + draw.expovariate(rate)) < duty.end:
            seconds = round(draw.expovariate(1) * disruptions.delay_seconds)
            self._at(int(time), partial(self._hold_up, duty.vehicle.id, seconds))

    def _book(self, booking: Booking, progress: Callable[[Answer], None] | None, now: int) -> None:
        given = answer(self._planner, booking, self._budget, self._effort, self._clock)
        self._outcome.answers.append(given)
        if progress:
            progress(given)
        if not isinstance(given.result, Ride):
            return
        draw, disruptions = self._random(booking.id), self._disruptions
        fate, due = draw.random(), max(now, given.result.promise.earliest_pickup)
        if fate < disruptions.cancelled:
            self._at(now + int(draw.random() * (due - now)), partial(self._cancel, booking.id))
        elif fate < disruptions.cancelled + disruptions.no_shows:
            self._at(due, partial(self._stay_away, booking.id))

    def _cancel(self, booking: str, _: int) -> None:
        self._planner.remove(booking)
        self._outcome.cancelled.append(booking)

    def _stay_away(self, booking: str, now: int) -> None:
        """The driver gives up at the moment of departure."""
        legs = legs_of(self._planner.plan(), booking)
        if legs and legs[0].depart > now:
            self._at(legs[0].depart, partial(self._stay_away, booking))
            return
        self._planner.remove(booking)
        self._outcome.no_shows.append(booking)

    def _hold_up(self, vehicle: str, seconds: int, now: int) -> None:
        before, network = self._situation(), self._router.network
        visits = before.plan.get(vehicle, ())
        step = steps_done(visits, ON_SCHEDULE, now - 1)
        duties = [duty for duty in self._duties if duty.vehicle.id == vehicle]
        held = before.conditions.of_vehicle(vehicle).fixed
        if step // 2 >= max(held, count_under_way(network, duties, visits, now)):
            return
        phase = Phase.DEPART if step % 2 else Phase.ARRIVE
        until = seconds + getattr(visits[step // 2], phase)
        delay = Report(vehicle, ReportKind.DELAY, now, now, step // 2, phase=phase, until=until)
        reports = [*_progress_so_far(before, vehicle, now), delay]
        deadline = Deadline.after(max(self._budget, MIN_RECOVERY_SECONDS), self._clock)
        inputs, response = (
            RecoveryInput(self._rostered, reports=reports),
            self._disruptions.response,
        )
        after, _ = recover(self._router, before, inputs, now, deadline, self._effort, response)
        self._duties = after.duties
        self._planner = DayPlanner(
            self._router, after.duties, after.plan, after.rides, now, after.conditions
        )
        self._outcome.delays += 1


def _progress_so_far(situation: Situation, delayed: str, now: int) -> Iterator[Report]:
    """Between two disruptions, drivers keep to the plan and say so."""
    for vehicle, visits in situation.plan.items():
        state = situation.conditions.of_vehicle(vehicle)
        if state.reporting or vehicle == delayed:
            for step in range(state.steps, steps_done(visits, ON_SCHEDULE, now - 1)):
                visit = visits[step // 2]
                kind = ReportKind.DEPARTED if step % 2 else ReportKind.ARRIVED
                yield Report(
                    vehicle, kind, visit.depart if step % 2 else visit.arrive, now, step // 2
                )
