"""Gathers what is needed to judge a vehicle's reports, and to take them back later."""

from dataclasses import replace
from itertools import takewhile
from typing import Any

import sqlalchemy as sa

from app.domain.doubts import Doubt, Evidence
from app.domain.plan import legs_of
from app.domain.reports import PROGRESS, Report, ReportKind, ReportStatus, steps_reported
from app.domain.standing import steps_done
from app.services.core.day import Day
from app.services.day.stored_reports import to_reports
from app.store.booking import bookings
from app.store.day import phones, plans, reports

NOTED_VISITS = 8  # beyond the one reported, whose planned times are kept


class Judge:
    """Judges one report. `day` holds only the reporting vehicle, and `report.visit` is set."""

    def __init__(self, connection: sa.Connection, day: Day, report: Report) -> None:
        self._connection, self._report = connection, report
        self._rows = reports.of_day(connection, day.key, vehicle_id=report.vehicle)
        self._visits = day.plan.get(report.vehicle, ())
        self._standing = to_reports(day, self._rows)
        self._day, self._done = day, steps_reported(self._standing)
        if report.kind in (*PROGRESS, ReportKind.NO_SHOW):
            self._read_others()

    def _read_others(self) -> None:
        """Add the rides that the report names, and the vehicles that share its riders."""
        connection, day, report = self._connection, self._day, self._report
        if unknown := set(report.riders) - day.rides.keys():
            named = bookings.rides(connection, day.key, day.network.zone, unknown)
            day = self._day = replace(day, rides=day.rides | named)
        last = -1 if report.visit is None else report.visit
        changing = [
            rider
            for visit in self._visits[min(last, self._done // 2) : last + 1]
            for rider in visit.board
            if day.rides[rider].booking.origin != visit.stop
        ]
        if report.kind is ReportKind.NO_SHOW:
            changing += report.riders
        if not changing:
            return
        others = plans.read_plan(connection, day.key, carrying=changing).keys() - {report.vehicle}
        schedules = plans.read_schedules(connection, day.key, others)
        day = self._day = replace(
            day,
            plan=day.plan | {name: own.visits for name, own in schedules.items()},
            visit_ids=day.visit_ids | {name: own.visit_ids for name, own in schedules.items()},
        )
        for vehicle in others:
            rows = reports.of_day(connection, day.key, vehicle_id=vehicle)
            self._standing += to_reports(day, rows)

    def doubt(self) -> Doubt | None:
        day = self._day
        known = day.network, day.plan, day.visit_ids, day.rides, day.conditions, self._standing
        return Evidence(*known).doubt_about(self._report)

    def notes(self) -> dict[str, Any]:
        """The stored form of a report's `planned`, `legs` and `passed_by`, and its visit's stop."""
        day, report = self._day, self._report
        stop = report.stop if report.visit is None else self._visits[report.visit].stop
        if report.kind is ReportKind.NO_SHOW:
            return {"stop": stop, "legs": (legs := self._legs()), "onward": self._onward(len(legs))}
        ids = day.visit_ids.get(report.vehicle, ())
        here = steps_done(self._visits, day.conditions.of_vehicle(report.vehicle), report.at) // 2
        first, last = sorted((here, here if report.visit is None else report.visit))
        nearby = list(zip(ids, self._visits, strict=True))[max(0, first - 1) : last + NOTED_VISITS]
        planned = [(known_as.id, visit.arrive, visit.depart) for known_as, visit in nearby]
        return {"stop": stop, "planned": planned, "passed_by": self._passed_by()}

    def _legs(self) -> list[tuple[str, str, str]]:
        day, report, found = self._day, self._report, []
        (rider,) = report.riders
        for leg in legs_of(day.plan, rider) if report.visit is not None else ():
            visits = zip(day.visit_ids[leg.vehicle], day.plan[leg.vehicle], strict=True)
            start = next(id_ for id_, v in visits if rider in v.board and v.stop == leg.origin)
            found.append((leg.vehicle, start.id, leg.destination))
            if leg.vehicle == report.vehicle:
                break
        return found

    def _onward(self, after: int) -> list[str]:
        ahead = legs_of(self._day.plan, self._report.riders[0])[after:]
        return [leg.destination for leg in takewhile(lambda leg: leg.seated, ahead)]

    def _passed_by(self) -> list[str]:
        """Who waits at a skipped visit that was added after the phone last read its schedule."""
        day, report = self._day, self._report
        if report.step is None or not (skipped := range((self._done + 1) // 2, report.step // 2)):
            return []
        known = phones.of_network(self._connection, day.key.network_id, vehicle_id=report.vehicle)
        phone = known.get(report.vehicle)
        if not (self._done and phone and phone.seen_date == day.key.service_date):
            return []
        return [
            rider
            for index in skipped
            if day.visit_ids[report.vehicle][index].version > phone.seen_version
            for rider in self._visits[index].board
        ]

    def hold_refuted_no_shows(self) -> None:
        """A rider who came running after all is aboard, whichever report arrived first."""
        refuted = [
            row.id
            for row in self._rows
            if (row.kind, row.status) == (ReportKind.NO_SHOW, ReportStatus.STANDING)
            and row.doubt != Doubt.SEEN_ABOARD
            and row.riders[0] in self._report.riders
        ]
        held = {"status": ReportStatus.HELD.value, "doubt": Doubt.SEEN_ABOARD.value}
        reports.update(self._connection, refuted, **held, applied=False)
