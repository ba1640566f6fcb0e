"""Riders who were seen to board where the plan does not have them."""

from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention, Waiver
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
    if end is None or end.stint != call.stint or not course.vehicle.serves(old.line):
        return False
    if old.board.departed or (number and not hops[number - 1].board.fixed):
        return False
    if not _has_room(draft, rider, course.calls, Hop(course, call, end), old.line) or any(
        hop.course is course for hop in hops[:number]
    ):
        return False
    line = old.line
    draft.cut(rider, number, Attention.MISSED_CONNECTION)
    _add_leg(draft, rider, Hop(course, call, end), line)
    return True


def put_aboard(draft: Draft, rider: str, course: Course, call: Call, stop: str, first: int) -> bool:
    """Give a ride one more leg, from `call` to `stop`. False if the vehicle cannot take it there.

    A new visit at that stop is made only from position `first` on.
    """
    lines, hops = draft.network.lines, draft.hops[rider]
    return any(
        _put_on_line(draft, rider, course, call, stop, first, line)
        for line in course.vehicle.served_lines
        if {call.stop, stop} <= set(lines[line].stops) and _may_board(draft, rider, hops, line)
    )


def seat_again(draft: Draft, rider: str, stops: Sequence[str]) -> None:
    """Let a rider who was put aboard stay seated to each of these stops, as far as that fits.

    A rescue cannot do it, as it adds nobody to a visit that the vehicle has set off for.
    """
    for stop in stops:
        course, _, call = draft.hops[rider][-1]
        arrived = sum(own.arrived for own in course.calls)
        if call.departed or not put_aboard(draft, rider, course, call, stop, arrived):
            return


def _may_board(draft: Draft, rider: str, hops: Sequence[Hop], line: str) -> bool:
    """Only a stranded rider goes on along the line of the leg before."""
    is_stranded = Waiver.CHANGE_OF_LINE in draft.state_of(rider).waivers
    return is_stranded or not hops or hops[-1].line != line


def _put_on_line(
    draft: Draft, rider: str, course: Course, call: Call, stop: str, first: int, line: str
) -> bool:
    calls, start = course.calls, course.calls.index(call) + 1
    end = next((own for own in calls[start:] if own.stop == stop), None)
    if (
        end
        and end.stint == call.stint
        and _has_room(draft, rider, calls, Hop(course, call, end), line)
    ):
        _add_leg(draft, rider, Hop(course, call, end), line)
        return True
    for index in range(max(start, first), len(calls) + 1)[:MAX_POSITIONS]:
        before = calls[index - 1]
        time = before.depart + course.drive_seconds(before.stop, stop)
        end = Call(stop, time, time + draft.network.rules.dwell_seconds, (), (), call.stint)
        longer = [*calls[:index], end, *calls[index:]]
        if before.stint == call.stint and _has_room(
            draft, rider, longer, Hop(course, call, end), line
        ):
            course.calls = longer
            if index < course.state.fixed:
                course.state = replace(course.state, fixed=course.state.fixed + 1)
            _add_leg(draft, rider, Hop(course, call, end), line)
            return True
    return False


def _has_room(draft: Draft, rider: str, calls: list[Call], hop: Hop, line: str) -> bool:
    course, start, end = hop
    if start.board and hop.line != line:
        return False
    trial = [without_riders(call.visit(), {rider}) for call in calls]
    first, last = calls.index(start), calls.index(end)
    trial[first] = trial[first]._replace(board=(*trial[first].board, rider), line=line)
    trial[last] = trial[last]._replace(alight=(*trial[last].alight, rider))
    return draft.can_carry(course, tuple(trial))


def _add_leg(draft: Draft, rider: str, hop: Hop, line: str) -> None:
    if not hop.board.board:
        hop.board.line = line if hop.course.vehicle.shared else None
    hop.board.board, hop.alight.alight = (*hop.board.board, rider), (*hop.alight.alight, rider)
    draft.hops[rider].append(hop)
