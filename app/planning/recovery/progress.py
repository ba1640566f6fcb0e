"""Takes in the drivers' reports. They are read as a set, so repeats and order do not matter."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from app.domain.conditions import Attention, VehicleState
from app.domain.reports import PROGRESS, Phase, Report, ReportKind, steps_reported
from app.domain.standing import steps_done
from app.planning.recovery.draft import Course, Draft

Limits = dict[int, int]  # for some steps, a time by which each was done


def follow_reports(draft: Draft, reports: Sequence[Report]) -> None:
    """`reports` are in the order in which they happened."""
    by_vehicle, limits = defaultdict(list), _implied_by_boardings(draft, reports)
    for report in reports:
        by_vehicle[report.vehicle].append(report)
    for vehicle, course in draft.courses.items():
        if by_vehicle[vehicle] or limits[vehicle]:
            course.state = _progress(course, by_vehicle[vehicle], limits[vehicle])
            course.mark_progress(draft.now)
            _set_times(draft, course, by_vehicle[vehicle], limits[vehicle])


def _implied_by_boardings(draft: Draft, reports: Sequence[Report]) -> dict[str, Limits]:
    """Who was seen to board has left the vehicle before, even if its driver has not said so."""
    limits: dict[str, Limits] = defaultdict(dict)
    for report in (report for report in reports if report.kind in PROGRESS):
        for rider in (rider for rider in report.riders if rider in draft.rides):
            hops = draft.hops[rider]
            calls = draft.courses[report.vehicle].calls if report.vehicle in draft.courses else []
            seen_at = None if report.visit is None else calls[report.visit]
            number = next((n for n, hop in enumerate(hops) if hop.board is seen_at), None)
            for course, _, call in hops[: number or 0]:
                if not call.arrived or call.arrive > report.at:
                    limits[course.vehicle.id].setdefault(2 * course.calls.index(call), report.at)
    return limits


def _progress(course: Course, reports: Sequence[Report], limits: Limits) -> VehicleState:
    state = course.state
    steps = max(state.steps, steps_reported(reports), *(step + 1 for step in limits))
    telling = [report for report in reports if report.kind in (*PROGRESS, ReportKind.DELAY)]
    if telling:
        if not state.reporting:  # until its first word on a visit, the clock was all there was
            known = steps_reported(reports) or steps_done(course.visits(), state, telling[0].at)
            steps, state = max(steps, known), replace(state, fixed=0)
        heard_at = max(report.heard_at for report in telling)
        state = _with_delay(replace(state, reporting=True, heard_at=heard_at), telling)
    return replace(state, steps=steps, settled=max(state.settled, (steps + 1) // 2))


def _with_delay(state: VehicleState, reports: Sequence[Report]) -> VehicleState:
    """Only the newest delay counts, and only until the step that it is about is reported."""
    newest = next((report for report in reversed(reports) if report.phase), None)
    if newest is None:
        return state
    if newest.phase is Phase.SET_OFF or newest.visit is None:
        moved_on = any(report.at > newest.at for report in reports)
        return replace(state, free_from=None if moved_on else newest.until, expected=None)
    step = 2 * newest.visit + (newest.phase is Phase.DEPART)
    return replace(state, free_from=None, expected=(step, newest.until))


def _set_times(draft: Draft, course: Course, reports: Sequence[Report], limits: Limits) -> None:
    """Reported times stand. Those that were skipped are the planned ones, as far as they fit."""
    steps, dwell = course.state.steps, draft.network.rules.dwell_seconds
    times = [time for call in course.calls for time in (call.arrive, call.depart)][:steps]
    planned, told = list(times), dict[int, int]()
    for report in reports:
        if report.step is not None:
            known = limits if report.kind is ReportKind.BOARDED else told
            known.setdefault(report.step, report.at)
    for step in reversed(range(steps)):
        times[step] = min(told.get(step, times[step]), limits.get(step, draft.now))
        if step not in told and step + 1 < steps and times[step + 1] < planned[step + 1]:
            usual = course.drive_to(step // 2 + 1) if step % 2 else dwell
            times[step] = min(times[step], times[step + 1] - usual)
    for step in range(1, steps):
        if step not in told and step not in limits:
            times[step] = max(times[step], times[step - 1])
    for step in reversed(range(steps - 1)):  # where reports contradict each other
        one, other = course.calls[step // 2], course.calls[(step + 1) // 2]
        apart = (one.stop, one.stint) != (other.stop, other.stint)
        times[step] = min(times[step], times[step + 1] - apart)
    for call, arrive in zip(course.calls, times[::2], strict=False):
        call.arrive = arrive
    for call, depart in zip(course.calls, times[1::2], strict=False):
        call.depart = depart


def drop_no_shows(draft: Draft, reports: Sequence[Report]) -> list[str]:
    """Returns the rides that ended. One whose feeder is not in yet has missed a connection."""
    seen = {(r.vehicle, rider) for r in reports if r.kind in PROGRESS for rider in r.riders}
    ended = []
    for report in reports:
        if report.kind is not ReportKind.NO_SHOW or not report.fresh:
            continue
        (rider,) = report.riders
        vehicles = [hop.course.vehicle.id for hop in draft.hops[rider]]
        if report.vehicle not in vehicles or (report.vehicle, rider) in seen:
            continue
        number = vehicles.index(report.vehicle)
        feeder = draft.hops[rider][number - 1].alight
        if number and not (feeder.arrived and feeder.arrive <= report.at):
            draft.cut(rider, number, Attention.MISSED_CONNECTION)
        else:
            draft.withdraw(rider)
            ended.append(rider)
    return ended
