"""Undoes reports that no longer stand, so that the day follows from the others again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.domain.booking import Ride
from app.domain.conditions import Attention, SetDown, Waiver
from app.domain.reports import PROGRESS, TELLING, Report, ReportKind, steps_reported
from app.planning.recovery.boardings import put_aboard, seat_again
from app.planning.recovery.draft import Course, Draft

# Reports that were taken back this close together have changed each other's planned times.
RELATED_SECONDS = 30 * 60
AT_ONCE_SECONDS = 120  # a bus whose departure is only assumed may still be at the stop


def rewind(draft: Draft, taken_back: Sequence[Report], standing: Sequence[Report]) -> None:
    """Forget the progress of each vehicle that a report has left. `standing` must be all."""
    fresh = [r for r in taken_back if r.fresh and r.kind is not ReportKind.NO_SHOW]
    vehicles = {report.vehicle for report in fresh}
    for rider in {rider for report in fresh for rider in report.riders} & draft.rides.keys():
        vehicles |= {hop.course.vehicle.id for hop in draft.hops[rider] if hop.course.state.vouched}
        if (state := draft.state_of(rider)).flag is Attention.BOARDED_ELSEWHERE:
            draft.states[rider] = replace(state, flag=None)
    for vehicle in sorted(vehicles & draft.courses.keys()):
        course, own = draft.courses[vehicle], [r for r in standing if r.vehicle == vehicle]
        undone = [report for report in fresh if report.vehicle == vehicle]
        since = min((report.at for report in undone), default=draft.now) - RELATED_SECONDS
        related = [r for r in taken_back if r.vehicle == vehicle and r.at >= since]
        _restore_times(draft, course, related if undone else [])
        resumed = _resume_rides(draft, course, undone, own)
        _forget_progress(draft, course, own)
        for rider, onward in resumed.items():
            seat_again(draft, rider, onward)


def _restore_times(draft: Draft, course: Course, reports: Sequence[Report]) -> None:
    newest_first = sorted(reports, key=lambda report: report.heard_at)[::-1]
    planned = {index: times for report in newest_first for index, *times in report.planned}
    rules, calls = draft.network.rules, course.calls
    for index in range(min(planned, default=len(calls)), len(calls)):
        call = calls[index]
        call.arrive, call.depart = planned.get(index, (call.arrive, call.depart))
        if index:  # the plan around these visits may have changed since
            call.arrive = max(call.arrive, calls[index - 1].depart + course.drive_to(index))
        if riders := call.board + call.alight:
            opens = (draft.rides[rider].promise.earliest_pickup for rider in riders)
            call.depart = max(call.depart, max(call.arrive, *opens) + rules.dwell_seconds)
        call.depart = max(call.depart, call.arrive)


def _set_down_by(draft: Draft, course: Course) -> dict[str, SetDown]:
    return {
        rider: state.set_down
        for rider, state in draft.states.items()
        if state.set_down and state.set_down.vehicle == course.vehicle.id and rider in draft.rides
    }


def _resume_rides(
    draft: Draft, course: Course, undone: Sequence[Report], standing: Sequence[Report]
) -> dict[str, Sequence[str]]:
    """Riders whom a breakdown set down are aboard again, unless they or the bus have gone on.

    Returns them, each with the further stops to which they were to stay seated.
    """
    times = {report.at for report in undone if report.kind is ReportKind.BREAKDOWN}
    done = steps_reported(standing)
    riders = {
        rider: own
        for rider, own in _set_down_by(draft, course).items()
        if own.at in times
        and done <= own.steps
        and not any(draft.has_boarded(rider, hop) for hop in draft.hops[rider][own.leg + 1 :])
        and not any(h.board.departed for h in draft.hops[rider][own.leg :] if h.course != course)
    }
    for rider, own in riders.items():
        draft.cut(rider, own.leg, Attention.BREAKDOWN)
        state = draft.state_of(rider)
        waivers = state.waivers if own.leg else state.waivers - {Waiver.CHANGE_OF_LINE}
        draft.states[rider] = replace(state, set_down=None, waivers=waivers)
    if not riders:
        return {}
    boardings = {rider: course.calls[own.visit] for rider, own in riders.items()}
    last = next(iter(riders.values())).steps // 2 - 1
    call, was_told = course.calls[last], any((r.visit or 0) >= last for r in standing)
    if not (call.board or call.alight or was_told or call in boardings.values()):
        del course.calls[last]  # only the breakdown had made it
    else:
        last += 1
    resumed = [
        rider
        for rider, own in riders.items()
        if len(draft.hops[rider]) == own.leg
        and put_aboard(draft, rider, course, boardings[rider], own.bound_for, last)
    ]
    return {rider: riders[rider].onward for rider in resumed}


def _forget_progress(draft: Draft, course: Course, standing: Sequence[Report]) -> None:
    steps = max((own.steps for own in _set_down_by(draft, course).values()), default=0)
    calls, course.by_clock = course.calls, 0
    while course.by_clock < len(calls) and (
        calls[course.by_clock].arrive - course.drive_to(course.by_clock) < draft.now
    ):
        course.by_clock += 1
    will_report = any(report.kind in TELLING for report in standing)
    course.state = replace(
        course.state,
        reporting=False,
        steps=steps,
        fixed=steps // 2,
        settled=max(steps // 2, 0 if will_report else course.by_clock),
        free_from=None,
        expected=None,
        heard_at=0,
        broken_down=False,
        vouched=0,
        skipped=tuple(range(steps)),
        boarded=(),
        overdue=False,
    )
    course.mark_progress(draft.now)


def restore_rides(
    draft: Draft,
    rides: Mapping[str, Ride],
    taken_back: Sequence[Report],
    standing: Sequence[Report],
) -> None:
    """Bring back rides that a no-show had ended.

    Once the bus has left, a rider whom nobody has seen aboard is still waiting at the stop.
    """
    for rider, ride in rides.items():
        draft.rides[rider], draft.causes[rider] = ride, Attention.NO_VEHICLE
        seen_on = {r.vehicle for r in standing if r.kind in PROGRESS and rider in r.riders}
        no_shows = (r for r in taken_back if r.kind is ReportKind.NO_SHOW and rider in r.riders)
        if (no_show := max(no_shows, key=lambda own: len(own.legs), default=None)) is None:
            continue
        for number, (vehicle, visit, bound_for) in enumerate(legs := no_show.legs, start=1):
            if visit is None or (course := draft.courses.get(vehicle)) is None:
                break
            call, arrived = course.calls[visit], sum(own.arrived for own in course.calls)
            is_aboard = number < len(legs) or vehicle in seen_on or not call.departed
            is_aboard = is_aboard or _is_assumed_again(draft, course, visit, no_show)
            if not (is_aboard and put_aboard(draft, rider, course, call, bound_for, arrived)):
                break
            if vehicle in seen_on:
                boarded = (*course.state.boarded, rider)
                course.state = replace(course.state, boarded=boarded)
            course.mark_progress(draft.now)
            if number == len(legs):
                seat_again(draft, rider, no_show.onward)


def _is_assumed_again(draft: Draft, course: Course, visit: int, no_show: Report) -> bool:
    """Whether a no-show cannot have made the bus leave without its rider.

    It was taken back at once, or it was made when the bus had long gone.
    """
    call, has_left = course.calls[visit], course.state.has_reported(2 * visit + 1)
    is_at_once = not has_left and draft.now <= min(no_show.at, call.depart) + AT_ONCE_SECONDS
    return is_at_once or no_show.at > call.depart + RELATED_SECONDS
