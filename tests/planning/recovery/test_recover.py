"""Recovery alone, on more days than the store could take. `recover` checks each plan itself."""

import random
import time
from contextlib import suppress
from dataclasses import replace

import pytest

from app.domain.booking import Booking, Ride
from app.domain.check import FaultKind, check_plan
from app.domain.conditions import UNDISTURBED
from app.domain.errors import ConflictError
from app.domain.network import Closure
from app.domain.plan import legs_by_booking
from app.domain.reports import Phase, Report, ReportKind
from app.domain.shift import Duty, Load
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.disrupted_replay import DisruptedReplay, Disruptions
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, recover
from app.planning.replay import replay
from app.planning.routes.promises import promise_for
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample, booking, cross, vehicle

SEARCH = Effort(Method.SEARCH, iterations=20)


def planned(network, bookings):
    router, duties = Router(network), network.duties(DAY)
    result = replay(router, duties, bookings, 0, SEARCH, time.monotonic)
    return router, Situation(network, duties, result.plan, result.rides, UNDISTURBED)


@pytest.mark.parametrize("seed", range(10))
def test_no_news_changes_nothing(seed):
    network, bookings = random_instance(seed, bookings=25, span=2 * HOUR)
    router, day = planned(network, [replace(own, booked_at=0) for own in bookings])
    after, _ = recover(
        router, day, RecoveryInput(day.duties), 8 * HOUR + 400 * seed, ample(), SEARCH
    )
    assert after == replace(day, plan={id_: own for id_, own in day.plan.items() if own})


def test_the_check_eases_a_rule_only_where_the_conditions_say_so():
    router, day = planned(cross(), [booking("x", "a", "d", "08:00")])
    now = 8 * HOUR + 180
    delay = Report("e1", ReportKind.DELAY, now, now, 1, phase=Phase.ARRIVE, until=10 * HOUR)
    late, _ = recover(router, day, RecoveryInput(day.duties, reports=[delay]), now, ample(), SEARCH)

    def faults(conditions):
        return {
            kind
            for kind, _ in check_plan(day.network, late.duties, late.plan, late.rides, conditions)
        }

    assert faults(late.conditions) == set()
    assert faults(UNDISTURBED) == {FaultKind.LATE_ARRIVAL, FaultKind.RIDE_TOO_LONG}
    closed = replace(late.conditions, closures=(Closure("d", None, 9 * HOUR, 11 * HOUR),))
    assert faults(closed) == {FaultKind.CLOSED}


@pytest.mark.parametrize("method", [Method.SEARCH, Method.MILP])
def test_improvement_keeps_a_pin(method):
    network = cross(vehicles=[vehicle("near", "east"), vehicle("far", "east", depot="d")])
    router, day = planned(
        network, [booking("x", "a", "b", "08:00"), booking("y", "a", "b", "12:00")]
    )
    day, _ = recover(
        router, day, RecoveryInput(day.duties, pins={"x": "far", "y": "far"}), 0, ample(), SEARCH
    )
    planner = DayPlanner(router, day.duties, day.plan, day.rides, 0, day.conditions)
    planner.improve(Deadline.after(1, time.monotonic), Effort(method, iterations=100))
    assert legs_by_booking(planner.plan())["x"][0].vehicle == "far"
    assert planner.plan()["near"] == ()


def test_scip_goes_on_from_a_driver_who_was_faster_than_planned():
    network = cross(rules={"transfer_seconds": 900})
    router, day = planned(network, [booking("x", "a", "s", "08:00")])
    (start, end), now = day.plan["e1"], day.plan["e1"][1].arrive - 200
    reports = [
        Report("e1", ReportKind.DEPARTED, start.depart, now, 0),
        Report("e1", ReportKind.ARRIVED, now, now, 1),
    ]
    day, _ = recover(router, day, RecoveryInput(day.duties, reports=reports), now, ample(), SEARCH)
    assert day.plan["e1"][1].arrive == end.arrive - 200
    planner = DayPlanner(router, day.duties, day.plan, day.rides, now, day.conditions)
    assert planner.improve(Deadline.after(1, time.monotonic), Effort(Method.MILP)).gap == 0


def test_replanning_keeps_more_promises_than_waiting():
    kept = dict.fromkeys((Response.WAIT, Response.REPLAN), 0)
    for seed in range(8):
        network, bookings = random_instance(seed, bookings=25, span=2 * HOUR, most_vehicles=3)
        for response in kept:
            disruptions = Disruptions(2, 400, 0.1, 0.1, response)
            day = DisruptedReplay(
                Router(network), network.duties(DAY), disruptions, 0, SEARCH, time.monotonic
            )
            kept[response] += day.run(bookings).kept
    assert kept[Response.REPLAN] > kept[Response.WAIT]


class Chaos:
    def __init__(self, seed, shared=False):
        self.rng = rng = random.Random(seed)
        network, bookings = random_instance(
            seed, bookings=20, span=2 * HOUR, most_vehicles=3, shared=shared
        )
        rules = {
            "transfer_buffer_seconds": rng.choice([0, 120]),
            "firm_pickup_minutes": rng.choice([0, 15]),
        }
        if shared:
            rules |= {"no_new_transfers": seed % 2 == 0, "firm_window_seconds": 100 * (seed % 4)}
        network = replace(network, rules=replace(network.rules, **rules))
        self.router, self.day = planned(network, [replace(own, booked_at=0) for own in bookings])
        self.roster, self.closures, self.faults = list(self.day.duties), (), []
        self.now = 8 * HOUR

    def step(self):
        self.now += self.rng.choice([0, 40, 300, 700])
        vehicle = self.rng.choice(list(self.day.network.vehicles))
        reports, requests = self._reports(vehicle), self._requests(vehicle)
        inputs = RecoveryInput(self.roster, self.closures, self.faults + reports, **requests)
        with suppress(ConflictError):
            self.day, _ = recover(self.router, self.day, inputs, self.now, ample(), SEARCH)
        day, now = self.day, self.now + self.rng.choice([0, 3, 100])
        planner = DayPlanner(self.router, day.duties, day.plan, day.rides, now, day.conditions)
        asked = Booking(f"new {self.rng.random()}", *self.rng.sample("abcd", 2), Load(1), now + 600)
        planner.decide(asked, ample(), SEARCH)
        if planner.rides and self.rng.random() < 0.2:
            planner.remove(self.rng.choice(list(planner.rides)))
        planner.improve(ample(), SEARCH)
        planner.improve(Deadline.after(0.02, time.monotonic), Effort(Method.MILP))
        self.now = now
        self.day = replace(
            day, plan=planner.plan(), rides=planner.rides, conditions=planner.conditions
        )

    def _reports(self, vehicle):
        rng, now, visits = self.rng, self.now, self.day.plan.get(vehicle, ())
        step, luck = (
            self.day.conditions.of_vehicle(vehicle).steps + rng.choice([0, 0, 1, 2]),
            rng.random(),
        )
        at = now - rng.choice([0, 0, 30, 600])
        if luck < 0.15:
            kind = rng.choice([ReportKind.BREAKDOWN, ReportKind.REPAIRED])
            self.faults.append(Report(vehicle, kind, now, now, stop=rng.choice("abcdef")))
        elif luck < 0.22:
            return [
                Report(vehicle, ReportKind.DELAY, now, now, phase=Phase.SET_OFF, until=now + 900)
            ]
        elif step < 2 * len(visits):
            visit = visits[step // 2]
            if luck < 0.3 and visit.board:
                return [Report(vehicle, ReportKind.NO_SHOW, at, now, riders=visit.board[:1])]
            if luck < 0.45:
                phase = Phase.DEPART if step % 2 else Phase.ARRIVE
                return [
                    Report(
                        vehicle,
                        ReportKind.DELAY,
                        now,
                        now,
                        step // 2,
                        phase=phase,
                        until=now + 1500,
                    )
                ]
            kind = ReportKind.DEPARTED if step % 2 else ReportKind.ARRIVED
            others = [
                id_ for id_, ride in self.day.rides.items() if ride.booking.origin == visit.stop
            ]
            seen = rng.choice([(), visit.board, tuple(others[-2:])])
            return [Report(vehicle, kind, at, now, step // 2, seen)]
        return []

    def _requests(self, vehicle):
        rng, luck, now = self.rng, self.rng.random(), self.now
        ride = rng.choice(list(self.day.rides.values()) or [None])
        if luck < 0.1:
            edges = sorted(rng.sample(range(7 * HOUR, 13 * HOUR, 600), rng.choice([0, 2, 4])))
            own = self.day.network.vehicles[vehicle]
            self.roster = [duty for duty in self.roster if duty.vehicle is not own]
            self.roster += [Duty(own, *span) for span in zip(edges[::2], edges[1::2], strict=True)]
        elif luck < 0.16:
            closed = rng.choice([(rng.choice("abcdef"), None), (None, rng.choice("12"))])
            start = now + rng.randrange(HOUR)
            self.closures = (*self.closures[-1:], Closure(*closed, start, start + 900))
        elif luck < 0.26 and ride:
            return {"pins": {ride.booking.id: vehicle}}
        elif luck < 0.32 and ride:
            moved = replace(ride.booking, depart_after=now + rng.randrange(HOUR), arrive_by=None)
            return {"promises": {moved.id: Ride(moved, promise_for(self.router, moved))}}
        return {}


@pytest.mark.parametrize("seed", range(12))
def test_whatever_happens_there_is_a_valid_plan_to_go_on_from(seed):
    chaos = Chaos(seed)
    for _ in range(25):
        chaos.step()
        day = chaos.day
        assert check_plan(day.network, day.duties, day.plan, day.rides, day.conditions) == []
