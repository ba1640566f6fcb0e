"""Takes in the news and retimes. Then it leaves out the fewest rides, with the least lateness."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from app.domain.booking import Ride
from app.domain.check import InvalidPlanError, check_plan
from app.domain.conditions import Attention
from app.domain.errors import ConflictError
from app.domain.network import Closure
from app.domain.plan import legs_by_booking
from app.domain.reports import Heard, Report
from app.domain.shift import Duty
from app.domain.standing import lateness, pickup_time
from app.planning.budget import Deadline, Effort
from app.planning.recovery.boardings import follow_boardings
from app.planning.recovery.draft import Course, Draft, Situation
from app.planning.recovery.edits import change_network
from app.planning.recovery.other_days import finish_days, with_inherited_breakdowns
from app.planning.recovery.progress import drop_no_shows, follow_reports
from app.planning.recovery.rescue import Rescue
from app.planning.recovery.retiming import retime
from app.planning.recovery.roster import follow_roster
from app.planning.recovery.settling import settle
from app.planning.recovery.silence import end_silences, follow_silences
from app.planning.recovery.taking_back import restore_rides, rewind
from app.planning.routes.router import Router

BROKEN_PROMISE_SECONDS = 300  # what being late at all weighs, on top of the lateness
MIN_GAIN_SECONDS = 60  # for less, nobody's vehicle is changed
MAX_SINGLE_MOVES = 6


class Response(StrEnum):
    """How much is done about a delay. The service always replans; the others are baselines."""

    NONE = "none"
    WAIT = "wait"  # connecting vehicles wait
    REPLAN = "replan"


@dataclass(frozen=True)
class RecoveryInput:
    """The day's shifts, closures and reports as they now stand, and what is asked for a ride."""

    rostered: Sequence[Duty]
    closures: tuple[Closure, ...] = ()
    reports: Sequence[Report] = ()
    promises: Mapping[str, Ride] = field(default_factory=dict)
    pins: Mapping[str, str | None] = field(default_factory=dict)
    flags: Mapping[str, Attention | None] = field(default_factory=dict)
    taken_back: Sequence[Report] = ()  # with a fresh one, `reports` must be all that stand
    restored: Mapping[str, Ride] = field(default_factory=dict)  # their no-show was taken back
    heard: Mapping[str, Heard] = field(default_factory=dict)
    force: bool = False  # a pin takes a ride from a vehicle that has set off for it
    moved_on: Collection[str] = ()  # overdue vehicles that have reported a visit of the next day


class Recovery(NamedTuple):
    situation: Situation
    no_shows: list[str]


def recover(
    router: Router,
    before: Situation,
    inputs: RecoveryInput,
    now: int,
    deadline: Deadline,
    effort: Effort,
    response: Response = Response.REPLAN,
) -> Recovery:
    """The checked day on the router's network. Without time, rides are still inserted."""
    firm = {id_: at for id_, at in _firm_pickups(before, now).items() if id_ not in inputs.promises}
    draft = Draft(before, now)
    draft.closures = inputs.closures
    no_shows = _follow_drivers(draft, inputs)
    if router.network is not before.network:
        change_network(draft, router.network)
    follow_roster(draft, inputs.rostered, with_inherited_breakdowns(draft, inputs.reports))
    _follow_requests(draft, inputs)
    retime(draft, firm, hold_connections=response is not Response.NONE)
    best = settle(draft)
    if response is Response.REPLAN:
        replanner = _Replanner(Rescue(router, now, firm, deadline, effort), now, firm)
        best = replanner.lessen_lateness(replanner.rescued(best), deadline)
    if faults := check_plan(best.network, best.duties, best.plan, best.rides, best.conditions):
        raise InvalidPlanError(faults)
    return Recovery(best, no_shows)


def _follow_drivers(draft: Draft, inputs: RecoveryInput) -> list[str]:
    """Returns the rides that a no-show has ended."""
    end_silences(draft)
    rewind(draft, inputs.taken_back, inputs.reports)
    follow_boardings(draft, inputs.reports)
    follow_reports(draft, inputs.reports)
    restore_rides(draft, inputs.restored, inputs.taken_back, inputs.reports)
    no_shows = drop_no_shows(draft, inputs.reports)
    finish_days(draft, inputs.moved_on)
    follow_silences(draft, inputs.heard)
    return no_shows


def _firm_pickups(situation: Situation, now: int) -> dict[str, int]:
    rules = situation.network.rules
    if not rules.firm_pickup_minutes:
        return {}
    pickups = {
        id_: pickup_time(rules, situation.rides[id_], legs[0])
        for id_, legs in legs_by_booking(situation.plan).items()
    }
    return {id_: at for id_, at in pickups.items() if at <= now + 60 * rules.firm_pickup_minutes}


def _follow_requests(draft: Draft, inputs: RecoveryInput) -> None:
    if not {*inputs.flags, *inputs.promises, *inputs.pins} <= draft.rides.keys():
        raise ConflictError("the passenger did not turn up")
    for id_, flag in inputs.flags.items():
        draft.states[id_] = replace(draft.state_of(id_), flag=flag)
    for id_, ride in inputs.promises.items():
        if any(hop.board.departed or draft.has_boarded(id_, hop) for hop in draft.hops[id_]):
            raise ConflictError("the ride has begun")
        draft.rides[id_] = ride
        draft.cut(id_, 0, Attention.PROMISE_MOVED)
    for id_, vehicle in inputs.pins.items():
        draft.states[id_] = replace(draft.state_of(id_), pinned=vehicle)
        if vehicle:
            _free_for_pin(draft, id_, draft.courses[vehicle], force=inputs.force)


def _free_for_pin(draft: Draft, booking: str, course: Course, *, force: bool) -> None:
    hops = draft.hops[booking]
    on_line = [hop for hop in hops if hop.course.line is course.line]
    strays = [hop for hop in on_line if hop.course is not course]
    leaving = hops[hops.index(strays[0]) :] if strays else []
    if any(draft.has_boarded(booking, hop) for hop in leaving):
        raise ConflictError("the rider has boarded another vehicle")
    if (any(hop.board.fixed for hop in strays) and not force) or (
        not on_line and hops and hops[-1].board.fixed
    ):
        raise ConflictError("another vehicle has already set off for the ride")
    if strays or not on_line:
        keep = hops.index(strays[0]) if strays else len(hops)
        draft.cut(booking, keep, Attention.NO_VEHICLE)


def late_rides(situation: Situation) -> dict[str, int]:
    """The seconds by which each late ride misses its promise."""
    eased = [id_ for id_, state in situation.conditions.rides.items() if state.limits]
    legs = legs_by_booking(situation.plan) if eased else {}
    rules, rides = situation.network.rules, situation.rides
    seconds = {id_: lateness(rules, rides[id_], legs.get(id_, [])) for id_ in eased}
    return {id_: late for id_, late in seconds.items() if late}


def is_troubled(situation: Situation) -> bool:
    """Whether replanning has anything to do that waiting has not done."""
    return any(_trouble(situation))


def _trouble(situation: Situation) -> tuple[int, int]:
    left_out = sum(state.shortfall is not None for state in situation.conditions.rides.values())
    return left_out, sum(late + BROKEN_PROMISE_SECONDS for late in late_rides(situation).values())


@dataclass
class _Replanner:
    rescue: Rescue
    now: int
    firm: Mapping[str, int]

    def rescued(self, situation: Situation) -> Situation:
        plan = self.rescue.run(situation)
        return settle(Draft(replace(situation, plan=plan), self.now)) if plan else situation

    def lessen_lateness(self, best: Situation, deadline: Deadline) -> Situation:
        """Lift rides out, let the others move up, and put them back. Keep it if it helps."""
        for group in self._groups(best):
            draft = Draft(best, self.now)
            for id_ in group:
                if (keep := _legs_begun(draft, id_)) < len(draft.hops[id_]):
                    draft.cut(id_, keep, Attention.NO_VEHICLE)
            retime(draft, self.firm)
            tried = self.rescued(settle(draft))
            left_out, late = _trouble(tried)
            dropped = any(
                state.shortfall and not best.conditions.of_ride(id_).shortfall
                for id_, state in tried.conditions.rides.items()
            )
            if not dropped and (left_out, late + MIN_GAIN_SECONDS) <= _trouble(best):
                best = tried
            if not deadline.left():
                break
        return best

    def _groups(self, situation: Situation) -> list[Collection[str]]:
        """The late rides and those for which a late ride's vehicle waits: together, then alone."""
        if not (late := late_rides(situation)):
            return []
        draft = Draft(situation, self.now)
        worst = sorted(late, key=lambda id_: -late[id_])
        suspects = dict.fromkeys([*_awaited(draft, late), *worst])
        movable = [id_ for id_ in suspects if _may_move(draft, id_)]
        singles: list[Collection[str]] = [[id_] for id_ in movable[:MAX_SINGLE_MOVES]]
        return [movable, *singles] if len(movable) > 1 else singles


def _may_move(draft: Draft, booking: str) -> bool:
    """Silence is mostly a valley without signal. It moves no rider, or two buses would come."""
    ahead = draft.hops[booking][_legs_begun(draft, booking) :]
    return bool(ahead) and not any(h.course.state.overdue or h.course.state.silent for h in ahead)


def _legs_begun(draft: Draft, booking: str) -> int:
    """A pickup stays with the vehicle that has set off for it. A transfer is open until it left."""
    hops = draft.hops[booking]
    boarded = [
        number
        for number, hop in enumerate(hops, start=1)
        if hop.board.departed or booking in hop.course.state.boarded
    ]
    return max(boarded, default=int(bool(hops) and hops[0].board.fixed))


def _awaited(draft: Draft, late: Collection[str]) -> Iterator[str]:
    rules, stops = draft.network.rules, draft.network.stops
    delayed = {hop.course for id_ in late for hop in draft.hops[id_] if not hop.alight.departed}
    for id_, hops in draft.hops.items():
        for first, (course, call, _) in pairwise(hops):
            needed = stops[call.stop].transfer_seconds + draft.rides[id_].booking.extra_dwell(rules)
            is_tight = call.depart - first.alight.arrive <= needed and not call.departed
            if is_tight and course in delayed and first.course.state.reporting:
                yield id_
