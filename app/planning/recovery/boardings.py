"""Riders who were seen to board where the plan does not have them."""

from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention
from app.domain.plan import without_riders
from app.domain.reports import PROGRESS, Report
from app.planning.recovery.draft import Call, Course, Draft, Hop

MAX_POSITIONS = 20  # that are tried for a rider's way off


def follow_boardings(draft: Draft, reports: Sequence[Report]) -> None:
    """A phone without signal works from an old schedule, and takes riders who have been moved."""
    for report in reports:
        if report.kind not in PROGRESS or not report.fresh:
            continue
        course = draft.courses.get(report.vehicle)
        call = course.calls[report.visit] if course and report.visit is not None else None
        for rider in (rider for rider in report.riders if rider in draft.rides):
            if not (
                course and call and (rider in call.board or _take_on(draft, rider, course, call))
            ):
                flagged = replace(draft.state_of(rider), flag=Attention.BOARDED_ELSEWHERE)
                draft.states[rider] = flagged


def _take_on(draft: Draft, rider: str, course: Course, call: Call) -> bool:
    """Move the leg to this vehicle, if it calls at the leg's end anyway."""
    hops = draft.hops[rider]
    number = next((n for n, hop in enumerate(hops) if hop.board.stop == call.stop), None)
    if number is None or draft.state_of(rider).pinned or rider in call.alight:
        return False
    old, later = hops[number], course.calls[course.calls.index(call) + 1 :]
    end = next((other for other in later if other.stop == old.alight.stop), None)
    if end is None or end.stint != call.stint or old.course.line is not course.line:
        return False
    if old.board.departed or (number and not hops[number - 1].board.fixed):
        return False
    if not _has_room(draft, rider, course, course.calls, call, end) or any(
        hop.course is course for hop in hops[:number]
    ):
        return False
    draft.cut(rider, number, Attention.MISSED_CONNECTION)
    _add_leg(draft, rider, Hop(course, call, end))
    return True


def put_aboard(draft: Draft, rider: str, course: Course, call: Call, stop: str, first: int) -> bool:
    """Give a ride one more leg, from `call` to `stop`. False if the vehicle cannot take it there.

    A new visit at that stop is made only from position `first` on.
    """
    calls, start = course.calls, course.calls.index(call) + 1
    if stop not in course.line.stops:
        return False
    end = next((own for own in calls[start:] if own.stop == stop), None)
    if end and end.stint == call.stint and _has_room(draft, rider, course, calls, call, end):
        _add_leg(draft, rider, Hop(course, call, end))
        return True
    for index in range(max(start, first), len(calls) + 1)[:MAX_POSITIONS]:
        before = calls[index - 1]
        time = before.depart + course.line.drive_seconds(before.stop, stop)
        end = Call(stop, time, time + draft.network.rules.dwell_seconds, (), (), call.stint)
        longer = [*calls[:index], end, *calls[index:]]
        if before.stint == call.stint and _has_room(draft, rider, course, longer, call, end):
            course.calls = longer
            if index < course.state.fixed:
                course.state = replace(course.state, fixed=course.state.fixed + 1)
            _add_leg(draft, rider, Hop(course, call, end))
            return True
    return False


def _has_room(
    draft: Draft, rider: str, course: Course, calls: list[Call], start: Call, end: Call
) -> bool:
    trial = [without_riders(call.visit(), {rider}) for call in calls]
    first, last = calls.index(start), calls.index(end)
    trial[first] = trial[first]._replace(board=(*trial[first].board, rider))
    trial[last] = trial[last]._replace(alight=(*trial[last].alight, rider))
    return draft.can_carry(course, tuple(trial))


def _add_leg(draft: Draft, rider: str, hop: Hop) -> None:
    hop.board.board, hop.alight.alight = (*hop.board.board, rider), (*hop.alight.alight, rider)
    draft.hops[rider].append(hop)
