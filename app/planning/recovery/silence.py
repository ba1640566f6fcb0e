"""A vehicle that has fallen silent: its driver drives on by the last schedule seen."""

from collections.abc import Mapping
from dataclasses import replace

from app.domain.conditions import VehicleState
from app.domain.plan import Visits
from app.domain.reports import Heard
from app.domain.standing import GRACE_SECONDS, overdue_at
from app.planning.recovery.draft import Course, Draft

SILENT_SECONDS = 120  # without a word, while a report is overdue
OFFLINE_SECONDS = 300  # without a word from a phone that was following the schedule
NOTICE_SECONDS = 20 * 60  # for so long ahead, a silent vehicle's schedule stays as it is


def end_silences(draft: Draft) -> None:
    """Undo what silence has fixed. `follow_silences` fixes it again for as long as it lasts."""
    for course in draft.courses.values():
        if (state := course.state).silent:
            fixed = (state.steps + 1) // 2
            course.state = replace(state, silent=False, fixed=fixed, free_from=None)
            course.mark_progress(draft.now)


def follow_silences(draft: Draft, heard: Mapping[str, Heard]) -> None:
    for vehicle, course in draft.courses.items():
        if not (state := course.state).reporting:
            continue
        due = overdue_at(course.calls, state)
        overdue = due is not None and (state.overdue or due <= draft.now)
        if overdue != state.overdue:
            course.state = replace(state, overdue=overdue)
        if not state.broken_down and _is_silent(course, heard.get(vehicle), draft.now):
            _keep_schedule(course, draft.now)


def next_look(visits: Visits, state: VehicleState, heard: Heard | None, now: int) -> int | None:
    """When the day must be recovered again if nothing more is heard of this vehicle."""
    looks = [overdue_at(visits, state)]
    if state.silent:
        looks.append(now + GRACE_SECONDS)
    elif state.overdue:
        looks.append(max(now + 1, _last_word(state, heard) + SILENT_SECONDS))
    elif state.reporting and heard and heard.polls and now < heard.at + OFFLINE_SECONDS:
        looks.append(heard.at + OFFLINE_SECONDS)
    return min((look for look in looks if look is not None), default=None)


def _last_word(state: VehicleState, heard: Heard | None) -> int:
    return max(state.heard_at, heard.at) if heard else state.heard_at


def _is_silent(course: Course, heard: Heard | None, now: int) -> bool:
    last = _last_word(course.state, heard)
    if course.state.overdue and now >= last + SILENT_SECONDS:
        return True
    on_duty = any(start <= last and now < end for start, end in course.shifts)
    return bool(heard and heard.polls) and on_duty and now >= last + OFFLINE_SECONDS


def _keep_schedule(course: Course, now: int) -> None:
    state, until = course.state, now + NOTICE_SECONDS
    fixed, calls = state.fixed, course.calls
    while fixed < len(calls) and calls[fixed].arrive - course.drive_to(fixed) < until:
        fixed += 1
    free_from = max(until, state.free_from or until)
    course.state = replace(state, silent=True, fixed=fixed, free_from=free_from)
    for call in calls[:fixed]:
        call.fixed = True
