"""What a breakdown does to a vehicle's day and to its riders."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.domain.conditions import Attention, SetDown, Waiver
from app.domain.network import Line
from app.domain.plan import lines_along
from app.domain.reports import Report, steps_reported
from app.domain.standing import steps_done
from app.planning.recovery.draft import Call, Course, Draft, Hop, seated_after
from app.planning.visits import route_legs


def strand(draft: Draft, course: Course, breakdown: Report, reports: Sequence[Report]) -> None:
    """End the vehicle's day. `reports` are its own.

    Its riders go on from a stop that a person has named. Until then they stay aboard.
    """
    state, calls = course.state, course.calls
    steps = max(state.steps, steps_done(course.visits(), state, breakdown.at))
    told = steps_reported(reports)
    named = [r for r in reports if r.kind is breakdown.kind and r.at >= breakdown.at and r.stop]
    for report in reversed(named):
        if count := _visits_before(draft, course, report, steps, told):
            return _set_down(draft, course, count, report, has_left=steps >= 2 * count)
    # Once it was due to leave, it may have done so without a word.
    has_arrived = steps % 2 and told == steps and not (state.broken_down or state.overdue)
    if has_arrived and breakdown.at <= calls[steps // 2].depart:
        return _set_down(draft, course, (steps + 1) // 2, replace(breakdown, stop=None))
    aboard = {
        rider: hop
        for rider, _, hop in draft.hops_on(course)
        if 2 * calls.index(hop.alight) >= steps and _has_got_on(draft, rider, hop, steps)
    }
    if not aboard:
        return _set_down(draft, course, (steps + 1) // 2, replace(breakdown, stop=None))
    return _keep_aboard(draft, course, steps, aboard)


def _has_got_on(draft: Draft, rider: str, hop: Hop, steps: int) -> bool:
    """One who stays seated is aboard from the arrival on, and any other from the departure."""
    step = 2 * hop.course.calls.index(hop.board) + (rider not in hop.board.alight)
    return step < steps or draft.has_boarded(rider, hop)


def _visits_before(draft: Draft, course: Course, report: Report, steps: int, told: int) -> int:
    """How many visits a loaded vehicle has made if it stands at that stop. 0 if it cannot.

    The clock may have assumed too many, and a driver may have reported too few.
    """
    calls, assumed = course.calls, (steps + 1) // 2
    first = max(1, (told + 1) // 2, assumed if course.state.reporting else 0)
    for count in sorted(range(first, len(calls) + 1), key=lambda count: abs(count - assumed)):
        between = range(min(count, assumed), max(count, assumed) + 1)
        is_due = count <= assumed or calls[count - 1].arrive <= report.at
        on_this_run = is_due and all(_is_loaded(course, gap) for gap in between)
        if on_this_run and report.stop in stops_after(course, count, draft.network.lines):
            return count
    return 0


def _is_loaded(course: Course, count: int) -> bool:
    return sum(len(call.board) - len(call.alight) for call in course.calls[:count]) > 0


def stops_after(course: Course, count: int, lines: Mapping[str, Line]) -> list[str]:
    """The stops from the last of so many visits to the next, on a loaded vehicle's way."""
    past, ahead, visits = course.calls[:count], course.calls[count], course.visits()
    line = lines[lines_along(course.line.id, visits)[count - 1]]
    headings = [
        leg.direction
        for rider, depart, leg in route_legs(course.line, visits, lines)
        if depart < ahead.arrive
        and sum(call.board.count(rider) - call.alight.count(rider) for call in past) > 0
    ]
    if not headings:
        return [past[-1].stop]
    ring = len(line.stops) * (1 if line.circular else 2)
    start = line.position[past[-1].stop]
    away = {stop: (line.position[stop] - start) * headings[-1] % ring for stop in line.stops}
    return sorted((stop for stop in away if away[stop] <= away[ahead.stop]), key=away.__getitem__)


def _set_down(
    draft: Draft, course: Course, count: int, report: Report, *, has_left: bool = False
) -> None:
    reached = course.calls[:count]
    if reached:
        last = reached[-1]
        last.depart = max(last.arrive, min(last.depart, report.at))
        if report.stop not in (None, last.stop):
            time = max(report.at, last.depart + 1)
            reached.append(Call(report.stop or "", time, time, (), (), last.stint))
    for call in reached:
        call.fixed = call.arrived = call.departed = True
    for rider, number, hop in draft.hops_on(course):
        if hop.alight in reached:
            continue
        rode = hop.board in reached[:-1]
        was_aboard = rider in course.state.boarded or rider in hop.board.alight
        got_on = hop.board in reached and (has_left or was_aboard)
        onward = tuple(own.alight.stop for own in seated_after(draft.hops[rider], number))
        draft.cut(rider, number + rode, Attention.BREAKDOWN)
        state = draft.state_of(rider)
        if rode:
            draft.hops[rider][number] = Hop(course, hop.board, reached[-1])
            reached[-1].alight += (rider,)
            state = replace(state, waivers=state.waivers | {Waiver.CHANGE_OF_LINE})
        if rode or got_on:
            leg = number, reached.index(hop.board), hop.alight.stop, onward
            set_down = SetDown(course.vehicle.id, report.at, 2 * len(reached), *leg)
            draft.states[rider] = replace(state, set_down=set_down)
    _end_day(draft, course, reached, 2 * len(reached))


def _keep_aboard(draft: Draft, course: Course, steps: int, aboard: dict[str, Hop]) -> None:
    """Only the visits at which these riders get off stay, for the case that the bus goes on."""
    reached = course.calls[: (steps + 1) // 2]
    for call in reached:
        call.fixed = True
    staying: list[tuple[str, Hop]] = []
    for rider, number, hop in draft.hops_on(course):
        if aboard.get(rider) == hop:
            seated = seated_after(draft.hops[rider], number)
            for own in seated:
                own.board.fixed = True
            staying += [(rider, own) for own in seated]
            draft.cut(rider, number + 1 + len(seated), Attention.BREAKDOWN)
        elif hop.alight not in reached and (rider, hop) not in staying:
            draft.cut(rider, number, Attention.BREAKDOWN)
    ahead = [call for call in course.calls[len(reached) :] if call.alight]
    _end_day(draft, course, reached + ahead, steps)
    course.state = replace(
        course.state, near=tuple(stops_after(course, len(reached), draft.network.lines))
    )


def _end_day(draft: Draft, course: Course, calls: list[Call], steps: int) -> None:
    draft.unpin_from(course.vehicle.id)
    state, course.calls = course.state, calls
    course.by_clock = min(course.by_clock, len(calls))
    course.state = replace(
        state,
        broken_down=True,
        steps=steps,
        fixed=len(calls),
        settled=(steps + 1) // 2,
        expected=None,
        vouched=0,
        skipped=(*(step for step in state.skipped if step < steps), *range(state.steps, steps)),
        near=(),
        silent=False,
        overdue=False,
    )
    course.mark_progress(draft.now)


def drive_on(course: Course, lost_seconds: int) -> None:
    """After a repair, the riders who stayed aboard arrive later by the time that it took."""
    state, index = course.state, course.state.steps // 2
    if index >= len(course.calls):
        return
    call = course.calls[index]
    due = (call.depart if state.steps % 2 else call.arrive) + lost_seconds
    course.state = replace(state, fixed=index + 1, expected=(state.steps, due), near=())
    for later in course.calls[index + 1 :]:
        later.fixed = False
