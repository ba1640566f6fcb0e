"""Vehicles that change line, prices, limits on transfers, and legs with a window."""

from dataclasses import replace

import pytest

from app.domain.booking import Rejection, Ride
from app.domain.check import check_plan
from app.domain.conditions import Conditions, RideState
from app.domain.plan import count_transfers, legs_by_booking
from app.domain.times import format_clock, parse_clock
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.horizon import Horizon
from app.planning.offline import prove, solve
from app.planning.routes.promises import promise_for, tree_for
from app.planning.routes.router import Router
from tests.support.networks import DAY, ample, booking, cross, cross_document, vehicle

SEARCH = Effort(Method.SEARCH, iterations=200)
NO_TIME = Deadline(lambda: 0, 0)
FREE_TRANSFERS = {"objective": "price", "prices": {"transfer": 0}}


def roaming(name, home="east", **more):
    return vehicle(name, home, lines="all", **more)


def planner_for(network, **more):
    return DayPlanner(Router(network), network.duties(DAY), **more)


def by_search(network, bookings):
    return solve(Router(network), network.duties(DAY), bookings, ample(), SEARCH).plan


def by_scip(network, bookings, tree_of=tree_for):
    router = Router(network)
    horizon = Horizon(router, network.duties(DAY))
    rides = [Ride(asked, promise_for(router, asked)) for asked in bookings]
    horizon.model.add_rides([(ride, tree_of(router, ride)) for ride in rides])
    assert prove(horizon.model, ample(), seed=0).proven
    horizon.publish()
    return horizon.plan()


both_methods = pytest.mark.parametrize("plan_for", [by_search, by_scip])


def drivers(plan, rider):
    return [leg.vehicle for leg in legs_by_booking(plan).get(rider, ())]


@both_methods
def test_one_vehicle_serves_two_lines(plan_for):
    bookings = [booking("x", "a", "d", "08:00"), booking("y", "n", "s", "09:00")]
    visits = plan_for(cross(vehicles=[roaming("bus")]), bookings)["bus"]
    assert [(v.stop, v.line) for v in visits] == [
        ("a", "east"),
        ("d", None),
        ("n", "south"),
        ("s", None),
    ]


@both_methods
def test_a_rider_who_stays_seated_needs_no_transfer_time(plan_for):
    network = cross(vehicles=[roaming("bus")], rules={"transfer_seconds": 900})
    visits = plan_for(network, [replace(booking("x", "a", "s", "08:00"), max_transfers=0)])["bus"]
    assert [visit.stop for visit in visits] == ["a", "c", "s"]
    change = visits[1]
    assert (change.alight, change.board, change.line) == (("x",), ("x",), "south")
    assert change.depart - change.arrive == 120


@both_methods
def test_a_vehicle_does_not_leave_its_line_with_a_rider_who_stays_on_it(plan_for):
    network = cross(vehicles=[roaming("bus")], rules={"pickup_window_seconds": 0})
    plan = plan_for(network, [booking("x", "a", "d", "08:00"), booking("y", "c", "s", "08:12")])
    assert len(legs_by_booking(plan)) == 1


@both_methods
def test_the_cheap_bus_is_used_before_the_nearer_taxi(plan_for):
    rates = {"per_loaded_km": 250, "per_empty_km": 250, "per_hour": 3000}
    fleet = [roaming("bus", depot="c"), roaming("taxi", depot="a", rates=rates)]
    asked = [booking("x", "a", "b", "08:00")]
    assert drivers(plan_for(cross(vehicles=fleet), asked), "x") == ["taxi"]
    assert drivers(plan_for(cross(vehicles=fleet, rules={"objective": "price"}), asked), "x") == [
        "bus"
    ]


def two_buses_that_meet(**rules):
    """A change at c into the cheaper local bus saves a little."""
    rates = {"per_loaded_km": 1, "per_empty_km": 1}
    fleet = [roaming("bus", depot="a"), vehicle("local", "south", depot="c", rates=rates)]
    return cross(vehicles=fleet, rules=rules)


@both_methods
def test_no_one_changes_buses_to_save_less_than_a_transfer_costs(plan_for):
    asked = [booking("x", "a", "s", "08:00")]
    assert drivers(plan_for(two_buses_that_meet(**FREE_TRANSFERS), asked), "x") == ["bus", "local"]
    dear = two_buses_that_meet(objective="price", prices={"transfer": 2000})
    assert drivers(plan_for(dear, asked), "x") == ["bus", "bus"]


@both_methods
def test_a_booking_without_transfers_stays_seated_though_that_costs_more(plan_for):
    asked = [replace(booking("x", "a", "s", "08:00"), max_transfers=0)]
    assert drivers(plan_for(two_buses_that_meet(**FREE_TRANSFERS), asked), "x") == ["bus", "bus"]


def test_a_booking_without_transfers_has_no_connection_where_no_vehicle_changes_line():
    asked = replace(booking("x", "a", "s", "08:00"), max_transfers=0)
    assert planner_for(cross()).decide(asked, NO_TIME, SEARCH).result is Rejection.NO_CONNECTION


def test_a_booking_without_transfers_gets_the_time_for_a_slow_direct_line():
    slow = {
        "places": ["a", "s"],
        "seconds": [[0, 5400], [5400, 0]],
        "metres": [[0, 9000], [9000, 0]],
    }
    document = cross_document()
    network = cross(
        lines=[*document["lines"], {"id": "slow", "stops": ["a", "s"], "matrix": slow}],
        vehicles=[*document["vehicles"], vehicle("direct", "slow")],
    )
    asked = replace(booking("x", "a", "s", "08:00"), max_transfers=0)
    assert drivers(by_search(network, [asked]), "x") == ["direct"]


@pytest.mark.parametrize("rule", [False, True])
@pytest.mark.parametrize("reloaded", [False, True])
def test_an_accepted_ride_gains_a_transfer_only_without_the_rule(rule, reloaded):
    fleet = [roaming("bus", depot="a", seats=6), vehicle("local", "south", depot="s")]
    network = cross(vehicles=fleet, rules={"no_new_transfers": rule, "pickup_window_seconds": 60})
    planner = planner_for(network)
    ride = planner.decide(booking("x", "a", "s", "08:00"), NO_TIME, SEARCH).result
    assert count_transfers(legs_by_booking(planner.plan())["x"]) == 0
    assert ride.promise.transfer_limit == (0 if rule else None)
    if reloaded:
        planner = planner_for(network, plan=planner.plan(), rides=planner.rides)
    second = planner.decide(booking("y", "c", "d", "08:12"), ample(), SEARCH).result
    assert isinstance(second, Ride) is not rule
    assert count_transfers(legs_by_booking(planner.plan())["x"]) == (0 if rule else 1)


def test_a_ride_that_is_pinned_to_a_shared_vehicle_stays_on_it():
    network = cross(vehicles=[roaming("near", depot="a"), roaming("far", depot="d")])
    planner = planner_for(network, conditions=Conditions(rides={"x": RideState(pinned="far")}))
    planner.decide(booking("x", "a", "s", "08:00"), NO_TIME, SEARCH)
    planner.improve(ample(), Effort(iterations=200))
    assert drivers(planner.plan(), "x") == ["far", "far"]


def test_a_vehicle_that_is_not_near_still_takes_a_ride_in_a_large_fleet():
    parked = [roaming(f"small-{number}", depot="a", seats=1) for number in range(40)]
    planner = planner_for(cross(vehicles=[*parked, roaming("large", depot="d")]))
    planner.decide(booking("x", "a", "b", "08:00", party=(3, 0)), NO_TIME, SEARCH)
    assert drivers(planner.plan(), "x") == ["large"]


def with_departures(*clocks):
    """A tree whose journeys each give the last leg one minute in which to depart."""

    def tree_of(router, ride):
        (*before, last), *_ = tree_for(router, ride).journeys
        windows = [(parse_clock(clock), parse_clock(clock) + 60) for clock in clocks]
        journeys = tuple((*before, last._replace(window=window)) for window in windows)
        return router.tree_of(journeys, complete=True)

    return tree_of


def by_insertion(network, bookings, tree_of):
    router = Router(network)
    horizon = Horizon(router, network.duties(DAY))
    rides = [Ride(asked, promise_for(router, asked)) for asked in bookings]
    horizon.model.insert(horizon.model.add_rides([(r, tree_of(router, r)) for r in rides]))
    horizon.publish()
    return horizon.plan()


@pytest.mark.parametrize("plan_for", [by_insertion, by_scip])
@pytest.mark.parametrize("fleet", [{}, {"vehicles": [roaming("bus")]}])
def test_a_leg_departs_within_its_window(plan_for, fleet):
    network, asked = cross(**fleet), booking("x", "a", "s", "08:00")
    plan = plan_for(network, [asked], with_departures("08:05", "08:25", "10:00"))
    assert format_clock(legs_by_booking(plan)["x"][1].depart) == "08:25:00"
    ride = Ride(asked, promise_for(Router(network), asked))
    assert check_plan(network, network.duties(DAY), plan, {"x": ride}) == []
    assert drivers(plan_for(network, [asked], with_departures("08:05", "10:00")), "x") == []
