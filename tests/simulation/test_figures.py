import math
from dataclasses import asdict

import pytest

from app.domain.network import Stop
from app.domain.plan import Visit, driven_km
from app.domain.times import parse_clock
from app.planning.routes.router import Router
from app.simulation.figures import Tally, tally_movements
from app.simulation.ideal_ride import straight_km
from app.simulation.movements import trace
from tests.support.networks import DAY, booking, cross, vehicle


def visit(stop, arrive, depart, board="", alight=""):
    return Visit(stop, parse_clock(arrive), parse_clock(depart), tuple(board), tuple(alight))


# x (two people) rides a-c-s. y rides b-d in the same vehicle, and waits for it for 7 minutes.
RIDERS = {"x": booking("x", "a", "s", "08:00", party=(2, 0)), "y": booking("y", "b", "d", "08:00")}
PLAN = {
    "e1": (
        visit("a", "08:00", "08:02", board="x"),
        visit("b", "08:07", "08:09", board="y"),
        visit("c", "08:14", "08:16", alight="x"),
        visit("d", "08:21", "08:23", alight="y"),
    ),
    "s1": (visit("c", "08:14", "08:16", board="x"), visit("s", "08:21", "08:23", alight="x")),
}


def tally(plan=PLAN, riders=RIDERS, network=None):
    network = network or cross()
    movements = trace(network, network.duties(DAY), plan, riders)
    return tally_movements(Router(network), movements, riders)


def test_every_figure_of_a_plan_worked_out_by_hand():
    figures = (tally() + Tally(requests=4, accepted=2)).figures()
    expected = {
        "requests": 4,
        "accepted": 2,
        "rides": 2,
        "passengers": 3,
        "acceptance": 0.5,
        "waiting_minutes": (0 + 7) / 2,
        "ride_minutes": (21 + 14) / 2,
        "detour": (21 + 14) / (19 + 12),
        "transfers": 0.5,
        "driven_km": 30 + 20,
        "empty_km": 15 + 15,
        "passenger_km": 2 * 15 + 10,
        "empty_share": 30 / 50,
        "system_efficiency": (math.hypot(10, 5) + 10) / 50,
        "network_efficiency": (15 + 10) / 50,
        "utilisation": 40 / 50,
        "peak_load": 3,
        "mean_peak_load": (3 + 2) / 2,
    }
    assert asdict(figures) == pytest.approx(expected, abs=1e-4)


def test_an_empty_plan_has_no_ratios():
    figures = tally({"e1": ()}).figures()
    assert set(asdict(figures).values()) == {0, None}


def test_someone_who_did_not_come_is_not_aboard():
    figures = tally(riders={"y": RIDERS["y"]}).figures()
    assert (figures.rides, figures.peak_load, figures.empty_km) == (1, 1, 40)


def test_a_boarding_without_an_alighting_is_no_ride():
    figures = tally({"e1": PLAN["e1"][:2]}).figures()
    assert (figures.rides, figures.empty_share, figures.mean_peak_load) == (0, 1, None)


def test_half_a_journey_is_load_but_no_ride():
    figures = tally({"e1": PLAN["e1"]}).figures()
    assert (figures.rides, figures.passenger_km) == (1, 30)


def test_moves_to_wait_elsewhere_and_trips_home_for_a_break_are_empty():
    shifts = [{"start": "06:00", "end": "20:00", "breaks": [{"start": "12:00", "end": "13:00"}]}]
    network = cross(vehicles=[vehicle("e1", "east", shifts=shifts)])
    plan = {"e1": (visit("d", "09:00", "09:00"), visit("c", "15:00", "15:00"))}
    assert tally(plan, network=network).empty_km == 50
    assert driven_km(network, network.duties(DAY), plan) == 50


def test_only_a_wished_departure_gives_a_waiting_time():
    riders = RIDERS | {"x": booking("x", "a", "s", by="09:00")}
    assert tally(riders=riders).figures().waiting_minutes == 7


def test_tallies_add_sums_and_keep_the_higher_peak():
    figures = (tally() + tally(riders={"y": RIDERS["y"]})).figures()
    assert (figures.peak_load, figures.waiting_minutes) == (3, round(14 / 3, 4))


def test_straight_lines_need_coordinates():
    south, north = (Stop("", "", 0, lat=lat, lon=10) for lat in (49, 50))
    assert straight_km(south, north) == pytest.approx(111.2, abs=0.01)
    assert straight_km(south, Stop("", "", 0)) is None
    assert (tally() + Tally(rides_off_the_map=1)).figures().system_efficiency is None
