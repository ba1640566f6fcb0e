"""Fits the vehicles' days to breakdowns and to changed shifts."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention
from app.domain.plan import duties_by_vehicle
from app.domain.reports import Report, ReportKind
from app.domain.shift import Duty
from app.planning.recovery.breakdowns import drive_on, strand
from app.planning.recovery.draft import Course, Draft, Span
from app.planning.search.arrays import NEVER


def follow_roster(draft: Draft, rostered: Sequence[Duty], reports: Sequence[Report]) -> None:
    duties = duties_by_vehicle(rostered)
    faults = [r for r in reports if r.kind in (ReportKind.BREAKDOWN, ReportKind.REPAIRED)]
    for vehicle, course in draft.courses.items():
        outages, breakdown = _outages([report for report in faults if report.vehicle == vehicle])
        if breakdown and (not course.state.broken_down or course.state.near):
            strand(draft, course, breakdown, [r for r in reports if r.vehicle == vehicle])
        elif course.state.broken_down and not breakdown and outages:
            drive_on(course, outages[-1][1] - outages[-1][0])
        if not breakdown and (course.state.broken_down or course.state.near):
            course.state = replace(course.state, broken_down=False, near=())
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


def _change_shifts(draft: Draft, course: Course, roster: list[Span]) -> None:
    """What has begun is finished, in overtime if need be. Other legs must fit the new shifts."""
    begun = [call for call in course.calls if call.fixed]
    shifts, current = roster, 0
    if begun:
        current, moment = begun[-1].stint, begun[-1].arrive
        start = course.shifts[current][0]
        end = next((b for a, b in roster if a <= moment < b), start)
        shifts = [*course.shifts[:current], (start, end), *(s for s in roster if s[0] > moment)]
    allowed = shifts[current:]
    if allowed and course.roster and allowed[-1][1] == course.roster[-1][1]:
        allowed[-1] = allowed[-1][0], NEVER  # the day ends as before, so what ran past it still may
    course.roster, course.shifts = tuple(roster), shifts
    depot, drive = course.vehicle.depot, course.drive_seconds
    for rider, number, (_, board, alight) in draft.hops_on(course):
        out, home = (
            board.arrive - drive(depot, board.stop),
            alight.depart + drive(alight.stop, depot),
        )
        if not board.fixed and not any(a <= out and home <= b for a, b in allowed):
            draft.cut(rider, number, Attention.NO_VEHICLE)
    starts, aboard = [start for start, _ in shifts], 0
    for call in course.calls:
        if not call.fixed:
            if not aboard:
                current = max(current, bisect_right(starts, call.arrive) - 1)
            call.stint = current
        aboard += len(call.board) - len(call.alight)
