"""Passengers, drivers and an operator who act at random, and the audit after each act."""

import random
import time
from contextlib import suppress
from datetime import UTC, date, timedelta
from itertools import accumulate, pairwise, product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.domain.errors import ConflictError
from app.domain.reports import ReportStatus
from app.domain.standing import steps_done
from app.domain.times import format_clock, parse_clock, to_instant
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import ClosureEntry, VehicleEntry, WorkEntry
from app.planning.budget import Deadline, Effort, Method
from app.services.admin.sweep import sweep
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, cancelling, changing, offers, orders
from app.services.booking_view import booking_views
from app.services.decision import improving
from app.services.dispatch import fleet_status, ride_control
from app.services.network import networks, rostering
from app.services.network.network_edits import edit_network
from app.store.day.plans import DayKey
from tests.support.instances import random_document, share_and_price
from tests.support.networks import DAY
from tests.support.service import NETWORK
from tests.support.sloppy_drivers import ACTS, SloppyDrivers

RIDING = ("accepted", "on_board", "completed")
WEIGHTS = {
    "book": 12, "wait": 7, "offer": 1, "order": 1, "cancel": 1, "change": 1, "roster": 1,
    "holiday": 0.2, "close": 0.7, "add_vehicle": 0.4, "edit": 0.5, "pin": 1.5, "move_promise": 0.7,
    "improve": 1, **ACTS,
}  # fmt: skip


class Setting(NamedTuple):
    date: date
    zone: str
    start: str  # all clock times below are moved with it
    shared: bool = False  # most vehicles serve both lines
    printed: bool = False  # the first line runs by printed trips


MORNING = Setting(DAY, "Europe/Berlin", "07:30")


class MixedDay:
    def __init__(self, harness, seed, setting=MORNING):
        self.harness, self.context, self.rng = harness, harness.context, random.Random(seed)
        self.setting, self.date, self.key = setting, setting.date, DayKey(NETWORK, setting.date)
        document = random_document(self.rng, most_vehicles=3) | {"timezone": setting.zone}
        document["rules"]["transfer_buffer_seconds"] = self.rng.choice([0, 120])
        document["rules"]["firm_pickup_minutes"] = self.rng.choice([0, 10])
        for vehicle in document["vehicles"]:
            vehicle["shifts"] = self._moved(vehicle["shifts"])
        if setting.shared:
            share_and_price(document, self.rng)
        if setting.printed:
            self._print_trips(document)
        harness.now = to_instant(parse_clock(setting.start), self.date, ZoneInfo(setting.zone))
        harness.now = harness.now.astimezone(UTC)
        network = harness.load(document).network
        self.stops = sorted({stop for line in network.lines.values() for stop in line.stops})
        self.drivers = SloppyDrivers(harness, self.rng, self.date, network.vehicles, self.stops)
        self.accepted, self.ended, self.troubled = set(), set(), set()
        self.day = self._valid_day()

    def _moved(self, periods):
        by = parse_clock(self.setting.start) - parse_clock(MORNING.start)
        return [
            {
                name: self._moved(own) if name == "breaks" else format_clock(parse_clock(own) + by)
                for name, own in period.items()
            }
            for period in periods
        ]

    def _print_trips(self, document):
        """Every quarter of an hour each way, with a little slack or none."""
        line, matrix = document["lines"][0], document["matrix"]
        place, start = matrix["places"].index, parse_clock(self.setting.start)
        ways = [line["stops"], line["stops"][::-1]][: 1 if line["one_way"] else 2]
        line["trips"] = []
        for stops, leaves in product(ways, range(start, start + 4 * 3600, 900)):
            stay = document["rules"]["dwell_seconds"] + self.rng.choice([0, 60])
            drives = (matrix["seconds"][place(a)][place(b)] + stay for a, b in pairwise(stops))
            times = [format_clock(at) for at in accumulate(drives, initial=leaves)]
            line["trips"].append({"id": f"{stops[0]}{leaves}", "stops": stops, "times": times})

    def _valid_day(self):
        return self.harness.valid_day(self.key)

    def local_time(self):
        return self.harness.now.astimezone(self.day.network.zone)

    def run(self, steps, minutes):
        """Take so many random steps, and wait in between so that at least `minutes` go by."""
        start = self.harness.now
        for number in range(1, steps + 1):
            self.step()
            if self.harness.now < start + timedelta(minutes=minutes * number // steps - 5):
                self.step("wait")

    def step(self, act=None):
        act = act or self.rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
        before, now = self.day, self.day.now(self.context)
        with suppress(ConflictError):  # a refusal, such as of a cancellation on board
            getattr(self.drivers if act in ACTS else self, act)()
        self._catch_up(solve=act in ACTS)
        if act != "take_back":
            self._audit_past(before, now)

    def take_back_everything(self):
        """Without reports, no vehicle has a state of its own and nobody is a no-show."""
        standing = self.drivers.reports(ReportStatus.STANDING)
        for report in self.rng.sample(standing, len(standing)):
            self.drivers.undo(report)
        self.drivers.absent.clear()
        self._catch_up(solve=True)
        states = self.day.conditions.vehicles.values()
        assert not any(state.reporting or state.broken_down or state.silent for state in states)

    def _catch_up(self, solve):
        sweep(self.context)
        self.harness.decide()
        self.day = self._valid_day()
        planner = self.day.planner(self.day.now(self.context))  # planning can go on from it
        for method in (Method.SEARCH, Method.MILP) if solve else ():
            planner.improve(Deadline.after(0.03, time.monotonic), Effort(method, iterations=10))
        self._audit_rides()

    def _audit_past(self, before, now):
        for vehicle, old in before.plan.items():
            was, state = (day.conditions.of_vehicle(vehicle) for day in (before, self.day))
            new, done = self.day.plan.get(vehicle, ()), steps_done(old, was, now)
            if state.reporting and not was.reporting:
                continue  # what the clock assumed gives way to what the driver says
            if (was.near or state.broken_down != was.broken_down) and not was.reporting:
                continue  # and to where a person says that the vehicle stands
            kept = (done + 1) // 2
            if state.broken_down == was.broken_down and not (was.silent or was.near):
                kept = max(kept, was.fixed)  # the visit that it is heading for
            assert [v.stop for v in new[:kept]] == [v.stop for v in old[:kept]]
            assert [m.id for m in self.day.visit_ids[vehicle][:kept]] == [
                m.id for m in before.visit_ids[vehicle][:kept]
            ]
            for one, other in zip(old[: done // 2], new, strict=False):
                assert set(other.board) <= set(one.board) | self.drivers.absent | {*state.boarded}
                if not state.reporting and not state.steps:
                    assert one[:3] == other[:3]
        for vehicle in self.drivers.phones:
            for visit in self.drivers.schedule(vehicle).visits:
                assert visit.departed_at in (None, visit.depart) or visit.depart < visit.departed_at
                assert visit.arrived_at in (None, visit.arrive) or visit.arrive < visit.arrived_at

    def _audit_rides(self):
        listed = {
            ride.booking for ride in fleet_status.troubled_rides(self.context, NETWORK, self.date)
        }
        self.troubled |= listed
        page = booking_views.list_bookings(
            self.context, ADMINISTRATOR, NETWORK, service_date=self.date
        )
        riding = [view for view in page.bookings if view.status in RIDING]
        self.accepted |= {view.id for view in riding}
        assert self.accepted - self.ended - self.drivers.absent <= {view.id for view in riding}
        for view in riding:
            if view.status != "accepted" and view.id not in self.drivers.vouched_for:
                opens = view.pickup_window.earliest.astimezone(UTC)
                assert opens <= self.harness.now and opens <= view.legs[0].depart.astimezone(UTC)
            if view.attention:
                assert view.id in listed
                continue
            assert (view.legs[0].origin, view.legs[-1].destination) == (
                view.origin,
                view.destination,
            )
            on_time = (
                view.estimate.pickup.timestamp() <= view.pickup_window.latest.timestamp()
                and view.legs[-1].arrive.timestamp() <= view.latest_arrival.timestamp()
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

    def _edit(self, edit):
        edit_network(self.context, ADMINISTRATOR, NETWORK, edit, preview=True)
        assert self._valid_day() == self.day
        edit_network(self.context, ADMINISTRATOR, NETWORK, edit)

    def wait(self):
        self.harness.wait(seconds=self.rng.randint(20, 800))

    def book(self):
        bookings.book(self.context, ADMINISTRATOR, NETWORK, self._request())

    def offer(self):
        offers.find_offers(self.context, ADMINISTRATOR, NETWORK, self._request())
        assert self._valid_day() == self.day

    def order(self):
        back = orders.Times(self._soon() + timedelta(minutes=110))
        request = orders.OrderRequest(
            self._request(), back, orders.Weekly(self.date + timedelta(7))
        )
        orders.place_order(self.context, ADMINISTRATOR, NETWORK, request)

    def cancel(self):
        cancelling.cancel(self.context, ADMINISTRATOR, ride := self._ride(), "ill")
        self.ended.add(ride)

    def change(self):
        changing.request_change(
            self.context, ADMINISTRATOR, self._ride(), {"depart_after": self._soon()}
        )

    def roster(self):
        pause = [{"start": "08:40", "end": "09:10"}]
        shifts = [
            [],
            [{"start": "07:00", "end": "08:30"}],
            [{"start": "08:00", "end": "14:00", "breaks": pause}],
        ]
        chosen = self.rng.choice(
            [None, *([WorkEntry(**shift) for shift in self._moved(own)] for own in shifts)]
        )
        self._edit(rostering.set_shifts(self._vehicle(), self.date, chosen, self.harness.now))

    def holiday(self):
        self._edit(rostering.set_holiday(self.date, is_holiday=True))
        self.day = self._valid_day()
        self._audit_rides()
        self._edit(rostering.set_holiday(self.date, is_holiday=False))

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
            self._moved([{"start": "07:00", "end": "14:00"}]),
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
                free = [line for line in document["lines"] if not line.get("trips")]
                self.rng.shuffle(self.rng.choice(free)["stops"])
            case 3:
                document["rules"]["dwell_seconds"] = self.rng.choice([30, 180])
        networks.put_network(self.context, NETWORK, parse_network(document), force=True)

    def pin(self):
        ride_control.pin(
            self.context,
            ADMINISTRATOR,
            self._ride(),
            self._vehicle(),
            force=self.rng.random() < 0.5,
        )

    def move_promise(self):
        times = {"depart_after": self._soon(), "arrive_by": None}
        ride_control.move_promise(
            self.context, ADMINISTRATOR, self._ride(), **times, reason="train"
        )

    def improve(self):
        improving.improve_day(self.context, self.key)
