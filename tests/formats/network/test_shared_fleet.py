"""Vehicles that serve several lines: in the file, in tables, in imports and in feeds."""

import random
from datetime import UTC, datetime

import numpy as np
import pytest
from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.errors import InvalidInputError
from app.domain.rules import Objective, Rules
from app.formats.gtfs import realtime_export
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import Overrides, parse_network
from app.formats.network.shifts_file import apply_shifts
from app.formats.roads.matrices import with_road_times
from app.formats.roads.services import Provider, RoadService
from tests.domain.test_shared_check import SEATED
from tests.support.feeds import TODAY, feed_files, imported
from tests.support.networks import DAY, cross, cross_document, network_of, vehicle
from tests.support.road_server import RoadServer

SHARED = [vehicle("v", None, lines="all")]


@pytest.mark.parametrize(
    ("fields", "home", "served"),
    [
        ({"line": "south"}, "south", ("south",)),
        ({"line": None, "lines": ["south"]}, "south", ("south",)),
        ({"line": None, "lines": "all"}, "east", ("east", "south")),
        ({"line": None, "lines": "all", "depot": "n"}, "south", ("east", "south")),
        ({"line": "south", "lines": ["east"]}, "south", ("south", "east")),
    ],
)
def test_lines_stand_beside_or_instead_of_a_line(fields, home, served):
    own = cross(vehicles=[vehicle("v", **fields)]).vehicles["v"]
    assert (own.line, own.served_lines, own.shared) == (home, served, len(served) > 1)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [(None, "is missing"), ([], "list of lines"), ("every", '"all"'), (["9"], "no line '9'")],
)
def test_a_vehicle_needs_lines_that_exist(lines, cause):
    with pytest.raises(InvalidInputError, match=cause):
        cross(vehicles=[vehicle("v", None, lines=lines)])


def test_sharing_the_whole_fleet_keeps_depots_and_shifts():
    shared = build_network(parse_network(cross_document(), Overrides(shared_fleet=True)))
    for name, tied in cross().vehicles.items():
        own = shared.vehicles[name]
        assert (own.depot, own.shifts, own.shared) == (tied.depot, tied.shifts, True)


@pytest.mark.parametrize("seed", range(10))
def test_joined_times_have_no_short_cuts_and_no_guess_undercuts_a_line(seed):
    rng, document = random.Random(seed), cross_document(vehicles=SHARED)
    for line in document["lines"]:
        size = len(line["stops"])
        seconds = [[rng.randrange(200, 2500) for _ in range(size)] for _ in range(size)]
        line["matrix"] = {"places": line["stops"], "seconds": seconds}
    network = network_of(document)
    table = network.roads.seconds
    assert np.all(table[:, None, :] <= table[:, :, None] + table[None, :, :])
    for line in network.lines.values():
        own = [network.roads.position[place] for place in line.places]
        assert np.array_equal(table[np.ix_(own, own)], line.seconds)


def test_an_empty_vehicle_cuts_across_between_lines():
    document = cross_document(vehicles=SHARED)
    hops = [[None, 300, None], [300, None, 300], [None, 300, None]]
    document["lines"][1]["matrix"] = {"places": ["n", "c", "s"], "seconds": hops}
    assert network_of(document).roads.drive_seconds("d", "s") == round(60 * 50**0.5)


def test_lines_with_no_known_way_between_them_cannot_share():
    matrix = {"seconds": [[0, 60], [60, 0]]}
    document = {
        "timezone": "UTC",
        "stops": [{"id": stop} for stop in "abcd"],
        "lines": [
            {"id": s, "stops": [*s], "matrix": matrix | {"places": [*s]}} for s in ("ab", "cd")
        ],
    }
    assert not network_of(document | {"vehicles": [vehicle("v", "ab")]}).shared
    with pytest.raises(InvalidInputError, match="no travel time from 'a' to 'c'"):
        network_of(document | {"vehicles": SHARED})


@pytest.mark.parametrize(
    ("cell", "served"),
    [("alle", 2), ("All lines", 2), ("south + east", 2), ('"east, south"', 2), ("south", 1)],
)
def test_the_shifts_table_names_one_line_several_or_all(cell, served):
    table = f"Fahrzeug,Linie,von,bis,Plätze\ns1,{cell},6:00,14:00,8\nnew,{cell},6:00,14:00,8\n"
    edited = apply_shifts(parse_network(cross_document()), table.encode(), "shifts.csv")
    vehicles = build_network(edited.document).vehicles
    assert [len(vehicles[name].served_lines) for name in ("s1", "new")] == [served, served]
    assert vehicles["s1"].line == "south"


def test_an_import_makes_a_shared_fleet_that_covers_the_hours_of_every_line():
    files = feed_files("1: a b c d", "2: o n c s", "3: d e f")
    tied = build_network(imported(files).document)
    document = import_feed(read_feed(write_feed(files)), Fleet(shared=2), TODAY).document
    shared = build_network(document)
    assert [own.served_lines for own in shared.vehicles.values()] == [("1", "2", "3")] * 2
    (own, start, end), _ = shared.duties(TODAY)
    for duty in tied.duties(TODAY):
        assert start + shared.roads.drive_seconds(own.depot, duty.vehicle.depot) <= duty.start
        assert duty.end + shared.roads.drive_seconds(duty.vehicle.depot, own.depot) <= end


def test_only_new_networks_get_the_starting_rules():
    rules = build_network(imported(feed_files("1: a b")).document).rules
    assert (rules.objective, rules.no_new_transfers) == (Objective.PRICE, True)
    assert (rules.firm_pickup_minutes, rules.firm_window_seconds) == (30, 300)
    assert cross().rules == Rules()


def test_road_times_cover_the_ways_between_lines():
    document = import_feed(
        read_feed(write_feed(feed_files("1: a b", "2: e f"))), Fleet(shared=1), TODAY
    ).document
    with RoadServer() as server:
        timed, _ = with_road_times(document, RoadService(Provider.OSRM, server.url))
    before, after = (build_network(own).roads for own in (document, timed))
    assert set(timed.matrix.places) == set("abef")
    assert after.drive_seconds("b", "e") != before.drive_seconds("b", "e")


def test_each_run_is_published_as_a_trip_of_its_own_line():
    runs = [
        realtime_export.Run(str(first), "v", DAY, SEATED[first : last + 1], under_way=False)
        for first, last in realtime_export.run_bounds(SEATED)
    ]
    data = realtime_export.trip_updates(cross(vehicles=SHARED), runs, datetime.now(UTC))
    entities = realtime.FeedMessage.FromString(data).entity
    assert [entity.trip_update.trip.route_id for entity in entities] == ["east", "south"]
