"""Fits the vehicles' days to breakdowns and to changed shifts."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention, Waiver
from app.domain.plan import duties_by_vehicle
from app.domain.reports import Report, ReportKind
from app.domain.shift import Duty
from app.domain.standing import steps_done
from app.planning.recovery.draft import Call, Course, Draft, Hop, Span
from app.planning.search.arrays import NEVER
from app.planning.visits import route_legs


def follow_roster(draft: Draft, rostered: Sequence[Duty], reports: Sequence[Report]) -> None:
    duties = duties_by_vehicle(rostered)
    faults = [r for r in reports if r.kind in (ReportKind.BREAKDOWN, ReportKind.REPAIRED)]
    for vehicle, course in draft.courses.items():
        outages, breakdown = _outages([report for report in faults if report.vehicle == vehicle])
        if breakdown and not course.state.broken_down:
            _strand(draft, course, breakdown)
        course.state = replace(course.state, broken_down=breakdown is not None)
        course.had_outage = bool(outages)
        roster = [(duty.start, duty.end) for duty in duties.get(vehicle, ())]
        for start, end in outages:
            pieces = (((a, min(b, start)), (max(a, end), b)) for a, b in roster)
            roster = [(a, b) for pair in pieces for a, b in pair if a < b]
        if tuple(roster) != course.roster:
            _change_shifts(draft, course, roster)


def _outages(reports: Sequence[Report]) -> tuple[list[Span], Report | None]:
    """When a vehicle was out of service, and the breakdown that still lasts."""
    outages, breakdown = [], None
    for report in reports:
        if report.kind is ReportKind.BREAKDOWN:
            breakdown = breakdown or report
        elif breakdown:
            outages.append((breakdown.at, report.at))
            breakdown = None
    return [*outages, (breakdown.at, NEVER)] if breakdown else outages, breakdown


def _strand(draft: Draft, course: Course, report: Report) -> None:
    """End the vehicle's day at the stop where it stands. Its riders go on from there."""
    reached = course.calls[: (steps_done(course.visits(), course.state, report.at) + 1) // 2]
    if reached:
        last = reached[-1]
        last.depart = max(last.arrive, min(last.depart, report.at))
        if report.stop and _lies_ahead(course, len(reached), report.stop):
            time = max(report.at, last.depart + 1)
            reached.append(Call(report.stop, time, time, (), (), last.stint))
    for call in reached:
        call.fixed = call.arrived = call.departed = True
    for rider, number, hop in draft.hops_on(course):
        if hop.board not in reached[:-1]:
            draft.cut(rider, number, Attention.BREAKDOWN)
        elif hop.alight not in reached:
            draft.cut(rider, number + 1, Attention.BREAKDOWN)
            draft.hops[rider][number] = Hop(course, hop.board, reached[-1])
            reached[-1].alight += (rider,)
            state = draft.state_of(rider)
            draft.states[rider] = replace(state, waivers=state.waivers | {Waiver.CHANGE_OF_LINE})
    draft.unpin_from(course.vehicle.id)
    count = len(reached)
    course.calls = reached
    course.state = replace(course.state, steps=2 * count, fixed=count, settled=count, expected=None)


def _lies_ahead(course: Course, index: int, stop: str) -> bool:
    """Whether the vehicle passes `stop` with riders aboard, on its way to visit `index`."""
    line, past = course.line, course.calls[:index]
    heading = [
        leg.direction
        for rider, depart, leg in route_legs(line, course.visits())
        if depart < course.calls[min(index, len(course.calls) - 1)].arrive
        and sum(c.board.count(rider) - c.alight.count(rider) for c in past) > 0
    ]
    if not heading or stop not in line.stops:
        return False
    ring = len(line.stops) * (1 if line.circular else 2)
    here, there = (
        (line.position[place] - line.position[past[-1].stop]) * heading[-1] % ring
        for place in (stop, course.calls[index].stop)
    )
    return 0 < here <= there


def _change_shifts(draft: Draft, course: Course, roster: list[Span]) -> None:
    """What has begun is finished, in overtime if need be. Other legs must fit the new shifts."""
    begun = [call for call in course.calls if call.fixed]
    shifts, current = roster, 0
    if begun:
        current, moment = begun[-1].stint, begun[-1].arrive
        start = course.shifts[current][0]
        end = next((b for a, b in roster if a <= moment < b), start)
        shifts = [*course.shifts[:current], (start, end), *(s for s in roster if s[0] > moment)]
    course.roster, course.shifts = tuple(roster), shifts
    depot, drive = course.vehicle.depot, course.line.drive_seconds
    for rider, number, (_, board, alight) in draft.hops_on(course):
        out, home = (
            board.arrive - drive(depot, board.stop),
            alight.depart + drive(alight.stop, depot),
        )
        if not board.fixed and not any(a <= out and home <= b for a, b in shifts[current:]):
            draft.cut(rider, number, Attention.NO_VEHICLE)
    starts, aboard = [start for start, _ in shifts], 0
    for call in course.calls:
        if not call.fixed:
            if not aboard:
                current = max(current, bisect_right(starts, call.arrive) - 1)
            call.stint = current
        aboard += len(call.board) - len(call.alight)
