"""Drivers who report to the planner itself: a little early or late, and now and then a delay."""

from app.domain.reports import Phase, Report, ReportKind


def next_reports(day, now, rng):
    """What some of the vehicles report by `now`, in the order in which it happened."""
    reports = []
    for vehicle, visits in day.plan.items():
        times = [time for visit in visits for time in (visit.arrive, visit.depart)]
        step, last = day.conditions.of_vehicle(vehicle).steps, 0
        if rng.random() < 0.2:
            continue
        while step < len(times) and (at := max(last, times[step] + rng.randint(-9, 9))) <= now:
            kind = ReportKind.DEPARTED if step % 2 else ReportKind.ARRIVED
            riders = visits[step // 2].board if step % 2 else ()
            reports.append(Report(vehicle, kind, at, now, step // 2, riders))
            step, last = step + 1, at + 1
        if 0 < step < len(times) and times[step] < now + 600 and rng.random() < 0.3:
            phase, until = Phase.DEPART if step % 2 else Phase.ARRIVE, times[step] + 200
            delay = {"visit": step // 2, "phase": phase, "until": until}
            reports.append(Report(vehicle, ReportKind.DELAY, now, now, **delay))
    return sorted(reports, key=lambda report: report.at)
