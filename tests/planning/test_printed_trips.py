import random
from dataclasses import replace
from datetime import timedelta

import pytest

from app.domain.booking import Rejection, Ride
from app.domain.check import FaultKind, check_plan
from app.domain.plan import legs_of
from app.domain.times import format_clock, parse_clock
from app.planning.budget import Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.routes.router import Router
from tests.support.networks import DAY, ample, booking, network_of, vehicle
from tests.support.printed import printed_document, trip

EFFORT = Effort(Method.SEARCH, 1, 1, 50)


def planner_of(document, day=DAY):
    network = network_of(document)
    return DayPlanner(Router(network), network.duties(day))


def book(planner, *wanted, day=DAY, **more):
    """The departures of the ride's legs, or why it is refused."""
    asked = replace(booking(f"r{len(planner.rides)}", *wanted, **more), service_date=day)
    result = planner.decide(asked, ample(), EFFORT).result
    if not isinstance(result, Ride):
        return result
    return [format_clock(leg.depart)[:5] for leg in legs_of(planner.plan(), asked.id)]


@pytest.mark.parametrize(
    ("wanted", "more", "outcome"),
    [
        (("b", "d", "08:06"), {}, ["08:06"]),
        (("b", "d", "07:55"), {}, ["08:06"]),
        (("b", "d", "08:07"), {}, Rejection.OUTSIDE_SERVICE_HOURS),
        (("a", "d"), {"by": "10:30"}, ["10:00"]),
        (("a", "d", "07:00"), {"by": "11:00"}, ["08:00"]),
        (("a", "b", "10:00"), {}, Rejection.OUTSIDE_SERVICE_HOURS),  # the trip skips b
        (("b", "a", "09:12"), {}, Rejection.OUTSIDE_SERVICE_HOURS),  # it only sets down there
        (("a", "d", "12:00"), {}, Rejection.OUTSIDE_SERVICE_HOURS),  # at weekends
        (("a", "s", "08:00"), {}, ["08:00", "08:30"]),
        (("a", "s", "10:00"), {}, Rejection.OUTSIDE_SERVICE_HOURS),
    ],
)
def test_a_ride_leaves_only_at_a_printed_time(wanted, more, outcome):
    assert book(planner_of(printed_document()), *wanted, **more) == outcome


def test_a_trip_runs_on_the_days_of_its_calendar_and_not_on_holidays():
    saturday = DAY + timedelta(5)
    assert book(planner_of(printed_document(), saturday), "a", "d", "12:00", day=saturday) == [
        "12:00"
    ]
    assert (
        not network_of(printed_document(holidays=[DAY]))
        .lines["east"]
        .trips[0]
        .calendar.runs_on(DAY)
    )


def test_a_free_line_feeds_a_trip_and_takes_riders_on_from_it():
    planner = planner_of(printed_document(south_is_free=True))
    assert book(planner, "n", "d", "07:50")[1] == "08:12"
    assert book(planner, "a", "s", "10:00")[0] == "10:00"
    assert len(book(planner, "n", "s", "14:00")) == 1


def test_riders_share_a_trip_and_a_second_vehicle_joins_when_the_first_is_full():
    planner = planner_of(printed_document(vehicles=[vehicle("e1", "east"), vehicle("e2", "east")]))
    book(planner, "a", "d", "08:00", party=(2, 0))
    book(planner, "b", "d", "08:06", party=(2, 0))
    assert sum(map(bool, planner.plan().values())) == 1
    assert book(planner, "b", "d", "08:06", party=(3, 0)) == ["08:06"]
    assert sum(map(bool, planner.plan().values())) == 2
    assert book(planner, "b", "d", "08:06", party=(2, 0)) == Rejection.NO_VEHICLE_FREE


def test_the_check_finds_a_connection_that_leaves_before_its_printed_time():
    network = network_of(printed_document())
    planner = DayPlanner(Router(network), duties := network.duties(DAY))
    book(planner, "a", "s", "08:00")
    plan = planner.plan()
    plan["s1"] = tuple(v._replace(arrive=v.arrive - 60, depart=v.depart - 60) for v in plan["s1"])
    faults = check_plan(network, duties, plan, planner.rides)
    assert [fault.kind for fault in faults] == [FaultKind.OFF_TIMETABLE]


@pytest.mark.parametrize("seed", range(12))
def test_an_idle_vehicle_carries_any_part_of_any_trip_on_time(seed):
    """The trips call in any order, and some twice, as real ones do."""
    draw, document = random.Random(seed), printed_document()
    trips = []
    for number in range(6):
        clock, calls = parse_clock("07:00") + 60 * draw.randrange(600), []
        for stop in draw.choices("abcd", k=5):
            calls += [stop, format_clock(clock := clock + 60 * draw.randrange(20))]
        trips.append(trip(str(number), " ".join(calls)))
    document["lines"][0] |= {"trips": trips, "circular": draw.random() < 0.5}
    for own in trips:
        first, last = sorted(draw.sample(range(5), 2))
        if (origin := own["stops"][first]) != (destination := own["stops"][last]):
            time = own["times"][first][:5]
            assert book(planner_of(document), origin, destination, time) == [time]


def test_a_day_that_is_loaded_again_keeps_its_trips():
    network = network_of(printed_document())
    planner = DayPlanner(router := Router(network), duties := network.duties(DAY))
    book(planner, "a", "s", "08:00")
    again = DayPlanner(router, duties, planner.plan(), planner.rides)
    assert book(again, "b", "d", "08:06") == ["08:06"]
    again.improve(ample(), EFFORT)
    assert legs_of(again.plan(), "r0")[1].depart == parse_clock("08:30")
