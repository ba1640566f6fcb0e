"""Drivers who tap early, late, wrongly, twice or never, and a dispatcher who settles it."""

from datetime import UTC, timedelta
from itertools import count

from app.domain.errors import ConflictError
from app.domain.reports import ReportKind, ReportStatus
from app.services.auth.caller import ADMINISTRATOR, Caller, Role
from app.services.dispatch import report_log
from app.services.driver import corrections, reporting, schedules
from app.services.driver.reporting import IncomingReport
from tests.support.service import NETWORK

STEPS = (ReportKind.ARRIVED, ReportKind.DEPARTED)
ACTS = {
    "drive": 8, "delay": 3, "tap_any_visit": 3, "tap_any_stop": 1, "tap_again": 1, "no_show": 1.5,
    "break_down": 1, "repair": 0.7, "lose_signal": 0.5, "settle": 1.5, "take_back": 2,
}  # fmt: skip


class SloppyDrivers:
    def __init__(self, harness, rng, date, vehicles, stops):
        self.harness, self.context, self.rng = harness, harness.context, rng
        self.date, self.vehicles, self.stops = date, list(vehicles), stops
        self.phones = [vehicle for vehicle in vehicles if rng.random() < 0.7]
        self.offline = set()
        self.taps = {}  # what each driver has reported or queued, by visit and kind
        self.absent = set()  # riders who were reported as no-shows
        self.vouched_for = set()  # riders who were seen aboard, as a person has confirmed
        self._numbers = count()

    def schedule(self, vehicle, caller=ADMINISTRATOR):
        _, document = schedules.read_schedule(self.context, caller, NETWORK, vehicle, self.date)
        return schedules.ScheduleView.model_validate_json(document)

    def reports(self, status):
        return [
            report
            for vehicle in self.vehicles
            for report in report_log.vehicle_reports(self.context, NETWORK, vehicle, self.date)
            if report.status is status
        ]

    def _send(self, vehicle, *events):
        reporting.report(self.context, ADMINISTRATOR, NETWORK, vehicle, events)

    def _tap(self, vehicle, kind, **fields):
        name = f"tap {next(self._numbers)}"
        self._send(vehicle, IncomingReport(kind, name, day=self.date, **fields))

    def _one_of(self, things):
        if not things:
            raise ConflictError("there is nothing to choose from yet")
        return self.rng.choice(things)

    def _nearby_visit(self):
        """One that is just past or soon to come, with its vehicle."""
        found, now = [], self.harness.now
        for vehicle in self.vehicles:
            visits = sorted(self.schedule(vehicle).visits, key=lambda v: abs(v.arrive - now))
            found += [(vehicle, visit) for visit in visits[:4]]
        return self._one_of(found)

    def drive(self):
        """A phone sends some of what is due, in any order, and some of it again."""
        online = [vehicle for vehicle in self.phones if vehicle not in self.offline]
        for vehicle in self.rng.sample(online, (len(online) + 1) // 2):
            own = self.taps.setdefault(vehicle, {})
            last = max(
                (event.at for event in own.values()), default=self.harness.now - timedelta(1)
            )
            for visit in self.schedule(vehicle, Caller(Role.DRIVER, "", NETWORK, vehicle)).visits:
                for kind, due in zip(STEPS, (visit.arrive, visit.depart), strict=True):
                    at = due.astimezone(UTC) + timedelta(seconds=self.rng.randint(-150, 60))
                    at = max(at, last + timedelta(seconds=5))
                    if (visit.id, kind) not in own and at <= self.harness.now:
                        seen = kind is ReportKind.DEPARTED and self.rng.random() < 0.5
                        riders = tuple(visit.board) if seen else ()
                        own[visit.id, kind] = IncomingReport(
                            kind, at=at, visit=visit.id, riders=riders
                        )
                        last = at
            recent = list(own.values())[-5:]
            self._send(vehicle, *self.rng.choices(recent, k=len(recent)))

    def lose_signal(self):
        self.offline ^= {self._one_of(self.phones)}

    def tap_any_visit(self):
        vehicle, visit = self._nearby_visit()
        kind = self.rng.choice([*STEPS, ReportKind.BOARDED])
        named = kind is ReportKind.BOARDED or self.rng.random() < 0.5
        self._tap(vehicle, kind, visit=visit.id, riders=tuple(visit.board) if named else ())

    def tap_any_stop(self):
        vehicle, kind = self.rng.choice(self.vehicles), self.rng.choice(STEPS)
        self._tap(vehicle, kind, stop=self.rng.choice(self.stops))

    def tap_again(self):
        old = self._one_of(self.reports(ReportStatus.STANDING))
        fields = {"stop": old.stop, "riders": tuple(old.bookings), "seconds": old.seconds}
        self._tap(old.vehicle, old.type, **fields)

    def delay(self):
        seconds = self.rng.choice([60, 600, 2400])
        self._tap(self.rng.choice(self.vehicles), ReportKind.DELAY, seconds=seconds)

    def no_show(self):
        vehicle, visit = self._nearby_visit()
        self.absent.add(rider := self._one_of(visit.board))
        self._tap(vehicle, ReportKind.NO_SHOW, riders=(rider,))

    def break_down(self):
        stop = self.rng.choice([None, self.rng.choice(self.stops)])
        self._tap(self.rng.choice(self.vehicles), ReportKind.BREAKDOWN, stop=stop)

    def repair(self):
        for vehicle in self.vehicles:
            if self.schedule(vehicle).broken_down:
                self._tap(vehicle, ReportKind.REPAIRED)

    def _correct(self, correction, report):
        return correction(
            self.context, ADMINISTRATOR, NETWORK, report.vehicle, report.id, self.date
        )

    def settle(self):
        report = self._one_of(report_log.open_reports(self.context, NETWORK, self.date))
        if self.rng.random() < 0.5:
            self.vouched_for.update(report.bookings)
            assert self._correct(corrections.confirm, report).status is ReportStatus.STANDING
        else:
            assert self._correct(corrections.take_back, report).status is ReportStatus.DISMISSED

    def take_back(self):
        self.undo(self._one_of(self.reports(ReportStatus.STANDING)))

    def undo(self, report):
        try:
            after = self._correct(corrections.take_back, report)
        except ConflictError as error:
            raise AssertionError(f"{report} is beyond taking back") from error
        assert (after.status, after.failed) == (ReportStatus.TAKEN_BACK, False)
