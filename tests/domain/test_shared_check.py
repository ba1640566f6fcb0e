"""The plan check follows a shared vehicle from line to line."""

from dataclasses import replace

from app.domain.check import check_plan
from app.domain.plan import count_transfers, driven_km, legs_by_booking, legs_of
from tests.domain.test_check import RIDE, visit
from tests.support.networks import DAY, cross, vehicle

SEATED = (
    visit("a", "08:00", "08:02", "x")._replace(line="east"),
    visit("c", "08:12", "08:14", "x", "x")._replace(line="south"),
    visit("s", "08:19", "08:21", alight="x"),
)
DIRECT_ONLY = replace(RIDE, promise=replace(RIDE.promise, transfer_limit=0))


def faults(plan, rides=None, lines="all"):
    fleet = [vehicle("v", "east", lines=lines), vehicle("s1", "south")]
    network = cross(vehicles=fleet, rules={"transfer_seconds": 600})
    found = check_plan(network, network.duties(DAY), plan, rides or {"x": DIRECT_ONLY})
    return {fault.kind for fault in found}


def test_staying_seated_is_no_transfer_and_needs_no_time_to_change():
    assert faults({"v": SEATED}) == set()
    legs = legs_of({"v": SEATED}, "x")
    assert [(leg.line, leg.seated) for leg in legs] == [("east", False), ("south", True)]
    assert legs == legs_by_booking({"v": SEATED})["x"]
    assert count_transfers(legs) == 0


def test_a_change_of_vehicle_counts_against_the_limit():
    plan = {
        "v": (SEATED[0], visit("c", "08:12", "08:14", alight="x")),
        "s1": (visit("c", "08:20", "08:22", "x"), visit("s", "08:27", "08:29", alight="x")),
    }
    assert faults(plan, {"x": RIDE}) == set()
    assert faults(plan) == {"too_many_transfers"}


def test_a_vehicle_boards_only_the_lines_that_it_may_serve():
    assert "off_line" in faults({"v": SEATED}, lines=["east"])
    assert "off_line" in faults({"v": (SEATED[0]._replace(line="south"), *SEATED[1:])})


def test_it_changes_line_only_if_everyone_aboard_goes_on_with_it():
    first, change, last = SEATED
    with_y = (first._replace(board=("x", "y")), change, last._replace(alight=("x", "y")))
    assert "off_line" in faults({"v": with_y}, {"x": RIDE, "y": RIDE})


def test_the_way_home_from_another_line_is_driven_too():
    network = cross(vehicles=[vehicle("v", "east", lines="all")])
    assert round(driven_km(network, network.duties(DAY), {"v": SEATED}), 2) == 10 + 5 + 11.18
