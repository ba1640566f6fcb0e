"""Random bookings and troubles around the cut. No vehicle may ever be in two places at once."""

import logging
import random
from contextlib import suppress
from datetime import date, datetime, timedelta

import pytest

from app.domain.errors import ConflictError, InvalidInputError
from app.domain.reports import ReportKind
from app.domain.times import day_start
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, cancelling, changing
from app.services.dispatch import ride_control
from app.services.driver import corrections, reporting
from app.store.day.plans import DayKey
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.service import NETWORK

NIGHTS = [DAY, date(2030, 3, 30), date(2030, 10, 26)]
ACTS = {"book": 8, "change": 2, "cancel": 1, "wait": 3, "delay": 2, "break_down": 0.5, "repair": 1}
ACTS |= {"tap": 4, "name_stop": 1, "take_back": 1, "no_show": 0.5, "pin": 0.7}
ROSTERS = [  # each vehicle's shift
    [("00:00", "24:00")] * 3,
    [("06:00", "30:00")] * 3,
    [("16:00", "24:00"), ("00:00", "08:00"), ("00:00", "24:00")],
    [("16:00", "24:30"), ("00:00", "08:00"), ("00:00", "24:00")],
]


class Night:
    def __init__(self, harness, depot, seed):
        self.harness, self.depot, self.context = harness, depot, harness.context
        self.rng, self.day, self.rides = random.Random(seed), NIGHTS[seed % 3], []
        self.sent, self.accepted, self.ended = [], set(), set()
        more = {"seats": 2} | ({"lines": "all"} if seed % 2 else {})
        lines = {"e1": "east", "e2": "east", "s1": "south"}
        shifts = zip(lines.items(), self.rng.choice(ROSTERS), strict=True)
        buses = [vehicle(*names, *shift, **more) for names, shift in shifts]
        depot.at("12:00", day=self.day)
        self.network = harness.load(cross_document(vehicles=buses)).network
        cut = self.network.duties(self.day)[-1].end
        harness.now = day_start(self.day, self.network.zone) + timedelta(seconds=cut - 3000)

    def _soon(self):
        return self.harness.now + timedelta(minutes=self.rng.randint(5, 75))

    def book(self):
        times = self.rng.choice([(self._soon(), None), (None, self._soon())])
        stops, party = self.rng.sample("abcdns", 2), self.rng.randint(1, 2)
        request = bookings.BookingRequest(*stops, *times, party)
        self.rides.append(bookings.book(self.context, ADMINISTRATOR, NETWORK, request).id)

    def change(self):
        fields = self.rng.choice([{"passengers": 2}, {"depart_after": self._soon()}])
        changing.request_change(self.context, ADMINISTRATOR, self.rng.choice(self.rides), fields)

    def cancel(self):
        cancelling.cancel(self.context, ADMINISTRATOR, ride := self.rng.choice(self.rides))
        self.ended.add(ride)

    def pin(self):
        ride, bus = self.rng.choice(self.rides), self._bus()
        ride_control.pin(self.context, ADMINISTRATOR, ride, bus, force=True)

    def wait(self):
        self.harness.wait(minutes=self.rng.randint(1, 12))

    def _bus(self):
        return self.rng.choice(list(self.network.vehicles))

    def _report(self, kind, bus=None, **fields):
        bus, report = bus or self._bus(), reporting.IncomingReport(kind, **fields)
        (answer,) = reporting.report(self.context, ADMINISTRATOR, NETWORK, bus, [report])
        self.sent.append((bus, answer.id))

    def tap(self):
        """A driver reports the latest step that was due on the schedule, whichever day it is of."""
        bus = self._bus()
        due = [
            (kind, visit["id"])
            for visit in self.depot.schedule(bus)["visits"]
            for kind, name in ((ReportKind.ARRIVED, "arrive"), (ReportKind.DEPARTED, "depart"))
            if datetime.fromisoformat(visit[name]) <= self.harness.now
        ]
        for kind, visit in due[-1:]:
            self._report(kind, bus, visit=visit)

    def no_show(self):
        if bus := self.harness.read(ride := self.rng.choice(self.rides)).vehicle:
            self.ended.add(ride)
            self._report(ReportKind.NO_SHOW, bus, riders=(ride,))

    def name_stop(self):
        for bus in self.network.vehicles:
            if near := self.depot.schedule(bus)["near"]:
                self._report(ReportKind.BREAKDOWN, bus, stop=self.rng.choice(list(near)))

    def take_back(self):
        if self.sent:
            bus, name = self.sent.pop(self.rng.randrange(len(self.sent)))
            corrections.take_back(self.context, ADMINISTRATOR, NETWORK, bus, name, None)

    def delay(self):
        self._report(ReportKind.DELAY, seconds=60 * self.rng.randint(1, 30))

    def break_down(self):
        self._report(ReportKind.BREAKDOWN)

    def repair(self):
        self._report(ReportKind.REPAIRED)

    def step(self):
        (act,) = self.rng.choices(list(ACTS), list(ACTS.values())) if self.rides else ["book"]
        with suppress(ConflictError, InvalidInputError):
            getattr(self, act)()
        self.harness.decide()
        self.depot.sweep()
        self.depot.sweep()
        days = [self.harness.valid_day(DayKey(NETWORK, self.day + timedelta(n))) for n in (0, 1)]
        for bus in self.network.vehicles:
            state = days[0].conditions.of_vehicle(bus)
            if not (state.overdue or state.broken_down):  # or nobody knows when it will be free
                self._audit(bus, *days)
        self._audit_rides(days)

    def _audit_rides(self, days):
        """No accepted ride is lost or on two days, and its promise fits what was asked for."""
        assert days[0].rides.keys().isdisjoint(days[1].rides)
        riding = {*days[0].rides, *days[1].rides}
        assert self.accepted - self.ended <= riding
        self.accepted |= riding
        for view in map(self.harness.read, riding):
            assert view.attention or view.legs[-1].destination == view.destination
            if view.depart_after:
                assert view.depart_after.timestamp() <= view.pickup_window.earliest.timestamp()
            else:
                assert view.latest_arrival.timestamp() <= view.arrive_by.timestamp()

    def _audit(self, bus, first, second):
        if first.plan.get(bus) and second.plan.get(bus):
            last, following = first.plan[bus][-1], second.plan[bus][0]
            gap = (
                second.instant(following.arrive).timestamp()
                - first.instant(last.depart).timestamp()
            )
            assert gap >= self.network.roads_of(bus).drive_seconds(last.stop, following.stop)


@pytest.mark.parametrize("seed", range(3))
def test_a_vehicle_can_drive_from_one_days_last_visit_to_the_next_days_first(
    harness, depot, caplog, seed
):
    night = Night(harness, depot, seed)
    for _ in range(30):
        night.step()
    assert {harness.read(ride).status for ride in night.rides}.isdisjoint({"pending"})
    assert [record.message for record in caplog.records if record.levelno >= logging.ERROR] == []
