"""Riders who were seen to board where the plan does not have them."""

from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention
from app.domain.plan import without_riders
from app.domain.reports import PROGRESS, Report
from app.planning.recovery.draft import Call, Course, Draft, Hop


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
    trial = [without_riders(visit, {rider}) for visit in course.visits()]
    first, last = course.calls.index(call), course.calls.index(end)
    trial[first] = trial[first]._replace(board=(*trial[first].board, rider))
    trial[last] = trial[last]._replace(alight=(*trial[last].alight, rider))
    if not draft.can_carry(course, tuple(trial)) or any(
        hop.course is course for hop in hops[:number]
    ):
        return False
    draft.cut(rider, number, Attention.MISSED_CONNECTION)
    call.board, end.alight = (*call.board, rider), (*end.alight, rider)
    hops.append(Hop(course, call, end))
    return True
