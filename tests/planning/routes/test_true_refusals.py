"""A booking that an idle vehicle can carry by the rules is never refused."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from app.domain.booking import Rejection, Ride
from app.domain.times import HOUR, format_clock
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.routes.router import Router
from tests.support.networks import DAY, booking, cross, cross_document, network_of, vehicle


def answer(network, asked, day=DAY, router=None):
    planner = DayPlanner(router or Router(network), network.duties(day))
    no_search = Deadline.after(0, lambda: 0)
    return planner.decide(replace(asked, service_date=day), no_search, Effort(Method.SEARCH)).result


def random_network(rng):
    """Lines that share stops, each with its own speed, hours and size of vehicle."""
    stops, lines, vehicles = [str(number) for number in range(9)], [], []
    for line in "wxyz":
        own, hop = sorted(rng.sample(stops, rng.randint(3, 8))), rng.choice([60, 70, 200, 600])
        seconds = [[abs(int(one) - int(other)) * hop for other in own] for one in own]
        lines.append({"id": line, "stops": own, "matrix": {"places": own, "seconds": seconds}})
        lines[-1] |= {"one_way": rng.random() < 0.2, "boarding_only": rng.sample(own, 1)}
        start = rng.randrange(6 * HOUR, 10 * HOUR, 300)
        hours = map(format_clock, (start, start + rng.randrange(HOUR, 5 * HOUR, 300)))
        vehicles.append(
            vehicle(line, line, *hours, seats=rng.choice([2, 8]), depot=rng.choice(own))
        )
    places = [{"id": stop, "x": int(stop), "y": 0} for stop in stops]
    return cross(stops=places, lines=lines, vehicles=vehicles)


def one_vehicle_can_carry(network, asked):
    rules, ends = network.rules, (asked.origin, asked.destination)
    for bus, start, end in network.duties(DAY):
        line = network.lines[bus.line]
        if not set(ends) <= set(line.stops) or ends[1] in line.restrictions.boarding_only:
            continue
        if (line.one_way and ends[0] > ends[1]) or asked.party.seats > bus.capacity.seats:
            continue
        pickup = max(asked.depart_after, start + line.drive_seconds(bus.depot, ends[0]))
        done = pickup + 2 * rules.dwell_seconds + line.drive_seconds(*ends)
        in_window = pickup <= asked.depart_after + rules.pickup_window_seconds
        if in_window and done + line.drive_seconds(ends[1], bus.depot) <= end:
            return True
    return False


def test_what_one_idle_vehicle_can_carry_is_accepted():
    carried = 0
    for seed in range(25):
        rng = random.Random(seed)
        network = random_network(rng)
        router = Router(network)
        for _ in range(40):
            clock = format_clock(rng.randrange(6 * HOUR, 14 * HOUR, 60))
            ends = rng.sample(sorted(network.stops), 2)
            asked = booking("1", *ends, clock, party=(rng.choice([1, 4]), 0))
            if one_vehicle_can_carry(network, asked):
                carried += 1
                assert isinstance(answer(network, asked, router=router), Ride), (seed, asked)
    assert carried > 100


@pytest.mark.parametrize(
    ("ends", "is_allowed"),
    [("ab", False), ("ba", False), ("ac", True), ("dc", False), ("cd", True)],
)
@pytest.mark.parametrize("owner", ["network", "line"])
def test_restrictions(ends, is_allowed, owner):
    document = cross_document(stop_groups=[{"id": "town", "stops": ["a", "b"]}], rules={})
    terms = {"forbidden_pairs": [{"origins": ["town"]}], "alighting_only": ["d"]}
    (document["rules"] if owner == "network" else document["lines"][0]).update(terms)
    result = answer(network_of(document), booking("1", *ends, "10:00"))
    assert isinstance(result, Ride) if is_allowed else result is Rejection.NOT_PERMITTED


@pytest.mark.parametrize(
    ("days_later", "clock", "hours_before_the_day"),
    [(1, "10:00", -9), (1, "07:00", 6), (6, "10:00", 32), (2, "07:00", 12)],
)
def test_the_deadline_depends_on_the_day_and_the_time(days_later, clock, hours_before_the_day):
    deadlines = [
        {"minutes": 60},
        {"rides_before": "08:00", "days_before": 1, "at": "18:00"},
        {"days": ["sat", "sun"], "days_before": 1, "at": "16:00", "working_days": True},
        {"days": ["holiday"], "days_before": 1, "at": "12:00"},
    ]
    document = cross_document(rules={"booking_deadlines": deadlines})
    holiday = DAY + timedelta(2)
    document |= {"holidays": [holiday], "calendars": [{"id": "all", "added": [holiday]}]}
    document["vehicles"][0]["shifts"][0]["calendar"] = "all"
    network, day = network_of(document), DAY + timedelta(days_later)
    asked = replace(booking("1", "a", "d", clock), booked_at=-hours_before_the_day * HOUR)
    assert isinstance(answer(network, asked, day), Ride)
    late = replace(asked, booked_at=asked.booked_at + 60)
    assert answer(network, late, day) is Rejection.TOO_LATE
