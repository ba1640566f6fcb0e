"""Takes in what the service days before and after say about a vehicle."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from app.domain.handover import home_time, working_on
from app.domain.plan import Plan, duties_by_vehicle
from app.domain.reports import Report, ReportKind
from app.domain.times import DAY
from app.planning.recovery.draft import Draft, Situation, Span


def with_spare_hours(
    day: Situation, spare: Mapping[str, Span], plan: Plan | None = None
) -> Situation:
    """Add hours of the next day to the vehicles' duties. With a `plan`, only where it uses them."""
    if not spare:
        return day
    duties, states = duties_by_vehicle(day.duties), dict(day.conditions.vehicles)
    for vehicle, hours in spare.items():
        own = duties.get(vehicle, [])
        if plan is not None:
            home = home_time(day.network, vehicle, plan.get(vehicle, ()))
            if home is None or (own and home <= own[-1].end):
                continue
        states[vehicle] = working_on(day.conditions.of_vehicle(vehicle), own, *hours)
    conditions = replace(day.conditions, vehicles=states)
    return replace(day, conditions=conditions, duties=conditions.duties(day.network, day.duties))


def with_inherited_breakdowns(draft: Draft, reports: Sequence[Report]) -> list[Report]:
    """Put first a breakdown for each vehicle that the day before left broken.

    One that has been seen at work since is not broken, whatever a late report says.
    """
    inherited = [
        Report(vehicle, ReportKind.BREAKDOWN, at=-DAY, heard_at=-DAY, fresh=False)
        for vehicle, course in draft.courses.items()
        if course.state.inherited_breakdown and (course.had_outage or not course.state.steps)
    ]
    return [*inherited, *reports]


def finish_days(draft: Draft, moved_on: Collection[str]) -> None:
    """Assume the rest of the day done for vehicles that have reported a visit of the next."""
    for course in (draft.courses[vehicle] for vehicle in draft.courses.keys() & moved_on):
        state, calls = course.state, course.calls
        for index, call in enumerate(calls):  # their silence has pushed these back
            if index and not call.arrived:
                call.arrive = calls[index - 1].depart + course.drive_to(index)
            if not call.departed:
                opens = [draft.rides[rider].promise.earliest_pickup for rider in call.board]
                call.depart = max([call.arrive, *opens]) + draft.network.rules.dwell_seconds
        course.state = replace(
            state,
            steps=2 * len(calls),
            settled=len(calls),
            vouched=0,
            skipped=(*state.skipped, *range(state.steps, 2 * len(calls))),
            expected=None,
            overdue=False,
        )
        course.mark_progress(draft.now)
