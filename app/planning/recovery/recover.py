"""Takes in the news and retimes. Then it leaves out the fewest rides, with the least lateness."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from app.domain.booking import Ride
from app.domain.check import InvalidPlanError, PlanCheck, check_plan
from app.domain.conditions import Attention
from app.domain.errors import ConflictError
from app.domain.network import Closure
from app.domain.pickup import firm_window
from app.domain.plan import legs_by_booking
from app.domain.reports import Heard, Report
from app.domain.shift import Duty
from app.domain.standing import pickup_time
from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.planning.recovery.boardings import follow_boardings
from app.planning.recovery.draft import Course, Draft, Situation, Span
from app.planning.recovery.edits import change_network
from app.planning.recovery.other_days import finish_days, with_inherited_breakdowns
from app.planning.recovery.progress import drop_no_shows, follow_reports
from app.planning.recovery.replanner import Replanner, newly_troubled
from app.planning.recovery.replanner import late_rides as late_rides
from app.planning.recovery.rescue import Rescue
from app.planning.recovery.retiming import retime
from app.planning.recovery.roster import follow_roster
from app.planning.recovery.settling import settle
from app.planning.recovery.silence import end_silences, follow_silences
from app.planning.recovery.taking_back import restore_rides, rewind
from app.planning.routes.router import Router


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
    # Set when all the news is taps and delays of these vehicles, or silence. `reports` then needs
    # only theirs, those that name their riders, and breakdowns and repairs.
    news_of: Collection[str] | None = None
    # Hours of the next day in which a vehicle may carry rides that are in trouble.
    spare_hours: Mapping[str, Span] = field(default_factory=dict)
    rescue_only: bool = False  # rides that are merely late are left to a later recovery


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
    draft = Draft(before, now)
    draft.closures = inputs.closures
    no_shows = _follow_drivers(draft, inputs)
    if router.network is not before.network:
        change_network(draft, router.network)
    follow_roster(draft, inputs.rostered, with_inherited_breakdowns(draft, inputs.reports))
    _follow_requests(draft, inputs)
    if inputs.news_of is not None:
        draft.narrow(inputs.news_of)
    firm = _firm_pickups(before, inputs, now)
    retime(draft, firm, hold_connections=response is not Response.NONE)
    after = _checked(settle(draft), None if inputs.news_of is None else before)
    if response is Response.REPLAN:
        after = replan(router, before, after, inputs, now, deadline, effort)
    return Recovery(after, no_shows)


def replan(
    router: Router,
    before: Situation,
    waited: Situation,
    inputs: RecoveryInput,
    now: int,
    deadline: Deadline,
    effort: Effort,
    spare_planner: DayPlanner | None = None,
) -> Situation:
    """Help the rides that are in trouble in `waited`, which `Response.WAIT` made of `before`.

    A `spare_planner` of any earlier state of the day saves building a model, and is used up.
    """
    firm = _firm_pickups(before, inputs, now)
    rescue = Rescue(router, now, firm, deadline, effort, spare_planner)
    among = rides_to_help(before, waited, inputs)
    spare = {own: (max(a, now), b) for own, (a, b) in inputs.spare_hours.items() if now < b}
    replanner = Replanner(rescue, now, firm, among, spare)
    return _checked(replanner.run(waited, deadline), waited)


def rides_to_help(before: Situation, waited: Situation, inputs: RecoveryInput) -> set[str] | None:
    """After taps and delays, those that are newly in trouble. None stands for all.

    With `rescue_only`, only those of them that lack a leg.
    """
    troubled = None if inputs.news_of is None else newly_troubled(before, waited)
    if not inputs.rescue_only:
        return troubled
    short = {id_ for id_, state in waited.conditions.rides.items() if state.shortfall}
    return short if troubled is None else short & troubled


def _checked(after: Situation, valid: Situation | None) -> Situation:
    """Check all of a day, or where it differs from a `valid` one with the same rides."""
    network, duties, plan, conditions = after.network, after.duties, after.plan, after.conditions
    if valid is None:
        faults = check_plan(network, duties, plan, after.rides, conditions)
    else:
        vehicles, riders = after.differences(valid)
        faults = PlanCheck(network, duties, conditions).read_part(
            plan, after.rides, vehicles, riders
        )
    if faults:
        raise InvalidPlanError(faults)
    return after


def _follow_drivers(draft: Draft, inputs: RecoveryInput) -> list[str]:
    """Returns the rides that a no-show has ended."""
    end_silences(draft)
    rewind(draft, inputs.taken_back, inputs.reports)
    follow_boardings(draft, inputs.reports)
    follow_reports(draft, inputs.reports, inputs.news_of)
    restore_rides(draft, inputs.restored, inputs.taken_back, inputs.reports)
    no_shows = drop_no_shows(draft, inputs.reports)
    finish_days(draft, inputs.moved_on)
    follow_silences(draft, inputs.heard)
    return no_shows


def _firm_pickups(situation: Situation, inputs: RecoveryInput, now: int) -> dict[str, int]:
    rules = situation.network.rules
    if not rules.firm_pickup_minutes:
        return {}
    pickups = {
        id_: pickup_time(rules, situation.rides[id_], legs[0])
        for id_, legs in legs_by_booking(situation.plan).items()
        if id_ not in inputs.promises
    }
    windows = {id_: firm_window(rules, at, now) for id_, at in pickups.items()}
    return {id_: window[0] for id_, window in windows.items() if window}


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
    on_line = [hop for hop in hops if course.vehicle.serves(hop.line)]
    if course.vehicle.shared:  # it can take over the rest of a ride that has begun
        ahead = [h for h in on_line if not (h.board.departed or draft.has_boarded(booking, h))]
        on_line = ahead or on_line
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
