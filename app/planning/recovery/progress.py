"""Takes in the drivers' reports. They are read as a set, so repeats and order do not matter."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from app.domain.conditions import Attention, VehicleState
from app.domain.reports import PROGRESS, TELLING, Phase, Report, ReportKind, steps_reported
from app.domain.standing import steps_done
from app.planning.recovery.draft import Call, Course, Draft

Limits = dict[int, int]  # for some steps, a time by which each was done


def follow_reports(
    draft: Draft, reports: Sequence[Report], only: Collection[str] | None = None
) -> None:
    """`reports` are in the order in which they happened. With `only`, other vehicles stay as is."""
    by_vehicle, limits = defaultdict(list), _implied_by_boardings(draft, reports)
    for report in reports:
        by_vehicle[report.vehicle].append(report)
    for vehicle, course in draft.courses.items():
        if (only is None or vehicle in only) and (by_vehicle[vehicle] or limits[vehicle]):
            course.state = _progress(course, by_vehicle[vehicle], limits[vehicle])
            course.mark_progress(draft.now)
            _set_times(draft, course, by_vehicle[vehicle], limits[vehicle])
    _leave_behind(draft, reports)


def _implied_by_boardings(draft: Draft, reports: Sequence[Report]) -> dict[str, Limits]:
    """Who was seen to board has left the vehicle before, even if its driver has not said so.

    That bounds the times of its plan. Its other riders still go by its own reports.
    """
    limits: dict[str, Limits] = defaultdict(dict)
    for report in (report for report in reports if report.kind in PROGRESS):
        for rider in (rider for rider in report.riders if rider in draft.rides):
            hops = draft.hops[rider]
            calls = draft.courses[report.vehicle].calls if report.vehicle in draft.courses else []
            seen_at = None if report.visit is None else calls[report.visit]
            number = next((n for n, hop in enumerate(hops) if hop.board is seen_at), None)
            for course, _, call in hops[: number or 0]:
                if not call.arrived or call.arrive > report.at or course.state.vouched:
                    limits[course.vehicle.id].setdefault(2 * course.calls.index(call), report.at)
    return limits


def _progress(course: Course, reports: Sequence[Report], limits: Limits) -> VehicleState:
    state = before = course.state
    own = max(state.steps - state.vouched, steps_reported(reports))
    if telling := [report for report in reports if report.kind in TELLING]:
        if not state.reporting:  # until its first word on a visit, the clock was all there was
            known = steps_reported(reports) or steps_done(course.visits(), state, telling[0].at)
            own = max(own, known)
            state = replace(state, fixed=state.fixed if state.broken_down else 0)
        heard_at = max(report.heard_at for report in telling)
        overdue = state.overdue and heard_at <= state.heard_at
        state = replace(state, reporting=True, heard_at=heard_at, overdue=overdue)
        state = _with_delay(state, telling)
    steps = max(state.steps, own, *(step + 1 for step in limits))
    told = {report.step for report in reports}
    skipped = (step for step in (*before.skipped, *range(before.steps, steps)) if step not in told)
    settled = max(state.settled, (steps + 1) // 2)
    state = replace(state, steps=steps, vouched=steps - own, skipped=(*skipped,), settled=settled)
    return replace(state, boarded=_boarded(course, state, reports))


def _boarded(course: Course, state: VehicleState, reports: Sequence[Report]) -> tuple[str, ...]:
    seen = {*state.boarded, *(id_ for r in reports if r.step is not None for id_ in r.riders)}
    return tuple(
        rider
        for index, call in enumerate(course.calls[: (state.steps + 1) // 2])
        if not state.has_reported(2 * index + 1)
        for rider in call.board
        if rider in seen
    )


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
            soonest = times[step + 1] - usual
            if step % 2:  # a fast drive is likelier than a pickup before its time
                soonest = max([soonest, *_window_starts(draft, course.calls[step // 2])])
            times[step] = min(times[step], soonest)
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


def _window_starts(draft: Draft, call: Call) -> list[int]:
    return [draft.rides[rider].promise.earliest_pickup for rider in call.board]


def _leave_behind(draft: Draft, reports: Sequence[Report]) -> None:
    """Nobody is assumed aboard who was not yet due, or of whom the driver had not heard."""
    fresh = [report for report in reports if report.fresh and report.step is not None]
    unknown = {rider for report in fresh for rider in report.passed_by}
    seen = {rider for report in reports if report.kind in PROGRESS for rider in report.riders}
    for vehicle in dict.fromkeys(report.vehicle for report in fresh):
        for rider, number, hop in draft.hops_on(draft.courses[vehicle]):
            ride = draft.rides[rider]
            is_early = hop.board.depart < ride.promise.earliest_pickup
            limits = draft.state_of(rider).limits  # they show that it was let pass before
            is_early = is_early and not (limits and limits.earliest_pickup <= hop.board.depart)
            if hop.board.departed and rider not in seen and (is_early or rider in unknown):
                draft.cut(rider, number, Attention.NO_VEHICLE)


def drop_no_shows(draft: Draft, reports: Sequence[Report]) -> list[str]:
    """Returns the rides that ended. One whose feeder is not in yet has missed a connection."""
    seen = {(r.vehicle, rider) for r in reports if r.kind in PROGRESS for rider in r.riders}
    ended = []
    for report in reports:
        if report.kind is not ReportKind.NO_SHOW or not report.fresh:
            continue
        (rider,) = report.riders
        vehicles = [hop.course.vehicle.id for hop in draft.hops[rider]]
        if report.vehicle not in vehicles:
            continue
        number = vehicles.index(report.vehicle)
        if not report.confirmed and any((own, rider) in seen for own in vehicles[number:]):
            continue
        feeder = draft.hops[rider][number - 1].alight
        if number and not (feeder.arrived and feeder.arrive <= report.at):
            draft.cut(rider, number, Attention.MISSED_CONNECTION)
        else:
            draft.withdraw(rider)
            ended.append(rider)
    return ended
