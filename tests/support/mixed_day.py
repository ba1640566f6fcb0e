"""Passengers, drivers and an operator who act at random, and the audit after each act."""

import random
from contextlib import suppress
from datetime import UTC, timedelta

from app.domain.errors import ConflictError
from app.domain.reports import ReportKind
from app.domain.standing import steps_done
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import ClosureEntry, VehicleEntry, WorkEntry
from app.services.admin.sweep import sweep
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, cancelling, changing, offers, orders
from app.services.booking_view import booking_views
from app.services.decision import improving
from app.services.dispatch import fleet_status, ride_control
from app.services.driver import reporting, schedules
from app.services.driver.reporting import IncomingReport
from app.services.network import networks, rostering
from app.services.network.network_edits import edit_network
from tests.support.instances import random_document
from tests.support.networks import DAY
from tests.support.service import KEY, NETWORK, local

RIDING = ("accepted", "on_board", "completed")
WEIGHTS = {
    "book": 10, "wait": 7, "drive": 8, "delay": 3, "offer": 1, "order": 1, "cancel": 1, "change": 1,
    "no_show": 1, "break_down": 0.7, "repair": 0.7, "roster": 1, "holiday": 0.2, "close": 0.7,
    "add_vehicle": 0.4, "edit": 0.5, "pin": 1, "move_promise": 0.7, "improve": 1,
}  # fmt: skip


class MixedDay:
    def __init__(self, harness, seed):
        self.harness, self.context, self.rng = harness, harness.context, random.Random(seed)
        document = random_document(self.rng, most_vehicles=3) | {"timezone": "Europe/Berlin"}
        document["rules"]["transfer_buffer_seconds"] = self.rng.choice([0, 120])
        document["rules"]["firm_pickup_minutes"] = self.rng.choice([0, 10])
        harness.now = local("07:30").astimezone(UTC)
        network = harness.load(document).network
        self.stops = sorted({stop for line in network.lines.values() for stop in line.stops})
        self.phones = [vehicle for vehicle in network.vehicles if self.rng.random() < 0.7]
        self.taps = {}  # what each driver has reported or queued, by visit and kind
        self.accepted, self.ended, self.troubled = set(), set(), set()
        self.day = harness.valid_day()

    def step(self):
        (act,) = self.rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
        before, now = self.day, self.day.now(self.context)
        with suppress(ConflictError):  # a refusal, such as of a cancellation on board
            getattr(self, act)()
        sweep(self.context)
        self.harness.decide()
        self.day = self.harness.valid_day()
        self.day.planner(self.day.now(self.context))  # planning can go on from it
        self._audit_past(before, now)
        self._audit_rides()

    def _audit_past(self, before, now):
        for vehicle, old in before.plan.items():
            was, state = (day.conditions.of_vehicle(vehicle) for day in (before, self.day))
            new, done = self.day.plan.get(vehicle, ()), steps_done(old, was, now)
            if state.reporting and not was.reporting:
                continue  # what the clock assumed gives way to what the driver says
            kept = (done + 1) // 2
            if state.broken_down == was.broken_down and not was.silent:
                kept = max(kept, was.fixed)  # the visit that it is heading for
            assert [v.stop for v in new[:kept]] == [v.stop for v in old[:kept]]
            assert [m.id for m in self.day.visit_ids[vehicle][:kept]] == [
                m.id for m in before.visit_ids[vehicle][:kept]
            ]
            for one, other in zip(old[: done // 2], new, strict=False):
                assert set(other.board) <= set(one.board)
                if not state.reporting and not state.steps:
                    assert one[:3] == other[:3]
        for vehicle in self.phones:
            for visit in self._schedule(vehicle).visits:
                assert visit.departed_at in (None, visit.depart) or visit.depart < visit.departed_at
                assert visit.arrived_at in (None, visit.arrive) or visit.arrive < visit.arrived_at

    def _audit_rides(self):
        listed = {ride.booking for ride in fleet_status.troubled_rides(self.context, NETWORK, DAY)}
        self.troubled |= listed
        page = booking_views.list_bookings(self.context, ADMINISTRATOR, NETWORK, service_date=DAY)
        riding = [view for view in page.bookings if view.status in RIDING]
        self.accepted |= {view.id for view in riding}
        assert self.accepted - self.ended <= {view.id for view in riding}
        for view in riding:
            if view.attention:
                assert view.id in listed
                continue
            assert (view.legs[0].origin, view.legs[-1].destination) == (
                view.origin,
                view.destination,
            )
            on_time = (
                view.estimate.pickup <= view.pickup_window.latest
                and view.legs[-1].arrive <= view.latest_arrival
            )
            assert view.estimate.late != on_time
            assert (view.id in listed) == (not on_time and view.status != "completed")

    def _soon(self, most=60):
        return self.harness.now + timedelta(minutes=self.rng.randint(0, most))

    def _request(self):
        party = self.rng.choice([(1, 0), (1, 0), (2, 0), (1, 1)])
        times = self.rng.choice(
            [(self._soon(), None), (None, self._soon() + timedelta(minutes=40))]
        )
        return bookings.BookingRequest(*self.rng.sample(self.stops, 2), *times, *party)

    def _ride(self):
        if not self.day.rides:
            raise ConflictError("nobody has booked yet")
        return self.rng.choice(list(self.day.rides)[-12:])

    def _vehicle(self):
        return self.rng.choice(list(self.day.network.vehicles))

    def _schedule(self, vehicle):
        _, document = schedules.read_schedule(self.context, ADMINISTRATOR, NETWORK, vehicle, DAY)
        return schedules.ScheduleView.model_validate_json(document)

    def _report(self, vehicle, *events):
        reporting.report(self.context, ADMINISTRATOR, NETWORK, vehicle, events)

    def _edit(self, edit):
        edit_network(self.context, ADMINISTRATOR, NETWORK, edit, preview=True)
        assert self.harness.valid_day() == self.day
        edit_network(self.context, ADMINISTRATOR, NETWORK, edit)

    def wait(self):
        self.harness.wait(seconds=self.rng.randint(20, 800))

    def book(self):
        bookings.book(self.context, ADMINISTRATOR, NETWORK, self._request())

    def offer(self):
        offers.find_offers(self.context, ADMINISTRATOR, NETWORK, self._request())
        assert self.harness.valid_day() == self.day

    def order(self):
        back = orders.Times(self._soon() + timedelta(minutes=110))
        request = orders.OrderRequest(self._request(), back, orders.Weekly(DAY + timedelta(7)))
        orders.place_order(self.context, ADMINISTRATOR, NETWORK, request)

    def cancel(self):
        cancelling.cancel(self.context, ADMINISTRATOR, ride := self._ride(), "ill")
        self.ended.add(ride)

    def change(self):
        changing.request_change(
            self.context, ADMINISTRATOR, self._ride(), {"depart_after": self._soon()}
        )

    def drive(self):
        """A phone sends some of what is due, in any order, and some of it again."""
        for vehicle in self.rng.sample(self.phones, (len(self.phones) + 1) // 2):
            own = self.taps.setdefault(vehicle, {})
            last = max((event.at for event in own.values()), default=local("00:00"))
            for visit in self._schedule(vehicle).visits:
                for kind, due in (
                    (ReportKind.ARRIVED, visit.arrive),
                    (ReportKind.DEPARTED, visit.depart),
                ):
                    at = max(
                        due + timedelta(seconds=self.rng.randint(-90, 60)),
                        last + timedelta(seconds=5),
                    )
                    if (visit.id, kind) not in own and at <= self.harness.now:
                        seen = (
                            visit.board
                            if kind is ReportKind.DEPARTED and self.rng.random() < 0.5
                            else ()
                        )
                        own[visit.id, kind] = IncomingReport(
                            kind, at=at, visit=visit.id, riders=tuple(seen)
                        )
                        last = at
            recent = list(own.values())[-5:]
            self._report(vehicle, *self.rng.choices(recent, k=len(recent)))

    def delay(self):
        self._report(
            self._vehicle(),
            IncomingReport(ReportKind.DELAY, seconds=self.rng.choice([60, 600, 2400])),
        )

    def no_show(self):
        ride = self._ride()
        for leg in self.harness.read(ride).legs[:1]:
            self._report(leg.vehicle, IncomingReport(ReportKind.NO_SHOW, riders=(ride,)))
            self.ended.add(ride)

    def break_down(self):
        self._report(
            self._vehicle(), IncomingReport(ReportKind.BREAKDOWN, stop=self.rng.choice(self.stops))
        )

    def repair(self):
        for vehicle, state in self.day.conditions.vehicles.items():
            if state.broken_down:
                self._report(vehicle, IncomingReport(ReportKind.REPAIRED))

    def roster(self):
        pause = [{"start": "08:40", "end": "09:10"}]
        shifts = [
            [],
            [{"start": "07:00", "end": "08:30"}],
            [{"start": "08:00", "end": "14:00", "breaks": pause}],
        ]
        chosen = self.rng.choice([None, *([WorkEntry(**shift) for shift in own] for own in shifts)])
        self._edit(rostering.set_shifts(self._vehicle(), DAY, chosen, self.harness.now))

    def holiday(self):
        self._edit(rostering.set_holiday(DAY, is_holiday=True))
        self.day = self.harness.valid_day()
        self._audit_rides()
        self._edit(rostering.set_holiday(DAY, is_holiday=False))

    def close(self):
        closed = self.rng.choice(
            [{"stop": self.rng.choice(self.stops)}, {"line": self.rng.choice("12")}]
        )
        start = self._soon(40)
        period = {"start": start, "end": start + timedelta(minutes=15)}
        self._edit(
            rostering.add_closure(ClosureEntry(id=str(self.rng.random()), **closed, **period))
        )

    def add_vehicle(self):
        name, shifts = (
            f"extra {len(self.day.network.vehicles)}",
            [{"start": "07:00", "end": "14:00"}],
        )
        self._edit(
            rostering.add_vehicle(
                VehicleEntry(id=name, line=self.rng.choice("12"), seats=3, shifts=shifts)
            )
        )

    def edit(self):
        document = networks.read_document(self.context, NETWORK)
        match self.rng.randrange(4):
            case 0:
                document["matrix"] = random_document(self.rng)["matrix"]
            case 1:
                self.rng.choice(document["vehicles"])["seats"] = 1
            case 2:
                self.rng.shuffle(self.rng.choice(document["lines"])["stops"])
            case 3:
                document["rules"]["dwell_seconds"] = self.rng.choice([30, 180])
        networks.put_network(self.context, NETWORK, parse_network(document), force=True)

    def pin(self):
        ride_control.pin(self.context, ADMINISTRATOR, self._ride(), self._vehicle())

    def move_promise(self):
        times = {"depart_after": self._soon(), "arrive_by": None}
        ride_control.move_promise(
            self.context, ADMINISTRATOR, self._ride(), **times, reason="train"
        )

    def improve(self):
        improving.improve_day(self.context, KEY)
