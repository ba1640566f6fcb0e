import json
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.domain.errors import InvalidInputError
from app.domain.times import format_clock
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.feed import read_feed
from app.formats.network.network_builder import build_network
from tests.support.feeds import GRID, TODAY, courses, feed_files, imported, stop_row, texts, zipped


@pytest.mark.parametrize(
    ("trips", "lines"),
    [
        (["a b c d", "d c b a", "b c"], [("a b c d", False, False)]),
        (["a b c d", "f e d c"], [("a b c d e f", False, False)]),  # short workings that overlap
        (["a b c d e", "a c v d"], [("a b c v d e", False, False)]),  # a village off the road
        (["a b c d e", "a b c n o"], [("a b c d e", False, False), ("a b c n o", False, False)]),
        (["a b c d c b a"], [("a b c d", False, False)]),
        (["a b n d s a"], [("a b n d s", True, True)]),
        (["a b n d s a", "d n b a s d"], [("a b n d s", True, False)]),
        (["a b n d s a", "d s a b n d"], [("a b n d s", True, True)]),
        (["a b c n c d"], [("a b c n d", False, False)]),  # a spur
    ],
)
def test_the_trips_of_a_route_give_its_lines(trips, lines):
    result = imported(feed_files(*(f"1: {trip}" for trip in trips)))
    assert list(courses(result.document).values()) == lines


@settings(max_examples=30)
@given(st.lists(st.lists(st.sampled_from(sorted(GRID)), min_size=2, max_size=9), max_size=6))
def test_any_trips_give_a_network_with_all_their_stops(patterns):
    patterns = [["a", "b"], *(stops for stops in patterns if len(set(stops)) > 1)]
    network = build_network(imported(feed_files(*(f"1: {' '.join(p)}" for p in patterns))).document)
    served = {line.id for line in map(network.line_of, network.vehicles)}
    stops = {stop for line in served for stop in network.lines[line].stops}
    assert stops == {stop for stops in patterns for stop in stops}


def test_platforms_merge_so_that_lines_meet():
    files = feed_files("1: a c1 d1", "1: d2 c1 a", "2: n c2 s")
    files["stops.txt"] += [
        stop_row("hub", 4, 0, location_type=1),
        stop_row("c1", 4, 0.2, parent_station="hub"),
        stop_row("c2", 4, -0.2, parent_station="hub"),
        stop_row("d1", 6, 0, stop_name="Dorfstraße"),
        stop_row("d2", 6.2, 0, stop_name="Dorfstr."),
    ]
    network = build_network(imported(files).document)
    assert [line.stops for line in network.lines.values()] == [
        ("a", "hub", "d1"),
        ("n", "hub", "s"),
    ]
    assert network.stops["hub"].aliases == ("c1", "c2")
    assert network.lines["1"].drive_seconds("a", "d1") == 600


def hours(result, day):
    duties = build_network(result.document).duties(day)
    return [f"{format_clock(duty.start)[:5]}-{format_clock(duty.end)[:5]}" for duty in duties]


def test_shifts_follow_the_calendar_and_leave_time_to_drive_back():
    holiday = [{"service_id": "w", "date": 20300509, "exception_type": 2}]
    result = imported(feed_files("1: a b c", "1: a b c") | {"calendar_dates.txt": holiday})
    week = [hours(result, TODAY + timedelta(offset)) for offset in range(7)]
    assert week == [["08:00-09:45"]] * 3 + [[], ["08:00-09:45"], [], []]
    assert hours(result, date(2031, 1, 6)) == []


def test_a_feed_that_has_run_out_carries_on_unless_its_dates_are_kept():
    monday, files = date(2035, 1, 1), feed_files("1: a b")
    result = imported(files, monday)
    assert [hours(result, monday + timedelta(n)) for n in (0, 5)] == [["08:00-08:30"], []]
    assert "ended on 2030-12-31" in result.assumed[0]
    assert hours(imported(files, monday, keep_dates=True), monday) == []


def test_a_calendar_without_a_real_end_runs_on():
    files = feed_files("1: a b")
    files["calendar.txt"][0] |= {"start_date": "00010101", "end_date": 99991231}
    assert hours(imported(files), date(2080, 1, 1)) == ["08:00-08:30"]


def test_service_round_the_clock_gives_shifts_that_do_not_overlap():
    result = imported(feed_files(*["1: a b"] * 26))
    assert [hours(result, TODAY + timedelta(n)) for n in (0, 4)] == [
        ["08:00-32:00"],
        ["08:00-33:30"],
    ]


def test_odd_trips_are_reported_and_the_rest_is_imported():
    result = imported(feed_files("1: a b c", "1: a nowhere c", "1: a a", "2: d"))
    assert list(courses(result.document)) == ["1"]
    assert [note.split(" (")[1] for note in result.skipped] == [
        *("row 6)", "trip 3)", "trip 2)", "route 2)")
    ]


def test_routes_are_chosen_by_id_or_short_name():
    data = write_feed(feed_files("1: a b", "2: b c", "3: c d"))
    assert list(read_feed(data, routes=["3", "L1"]).routes) == ["3", "1"]
    with pytest.raises(InvalidInputError, match="no route '4'; the feed has 1, 2, 3"):
        read_feed(data, routes=["4"])


def corner(east, north):
    row = stop_row("", east, north)
    return [row["stop_lon"], row["stop_lat"]]


ZONE = {
    "type": "Polygon",
    "coordinates": [[corner(*c) for c in ((-1, -0.2), (7, -0.2), (7, 0.2), (-1, 0.2))]],
}
AREAS = {
    "location_group_id": {
        "location_group_stops.txt": "location_group_id,stop_id\ng,c\ng,a\ng,d\ng,b"
    },
    "stop_id": {"location_groups.txt": "location_group_id,location_id\ng,c\ng,a\ng,d\ng,b"},
    "area_id": {"stop_areas.txt": "area_id,stop_id\ng,c\ng,a\ng,d\ng,b"},
    "location_id": {"locations.geojson": json.dumps({"features": [{"id": "g", "geometry": ZONE}]})},
}


@pytest.mark.parametrize("spelling", ["drop_off", "dropoff"])
@pytest.mark.parametrize("column", AREAS)
def test_routes_on_one_unordered_area_share_a_line_in_the_order_of_the_map(column, spelling):
    files = feed_files("1: a", "2: a")
    window = {
        f"start_pickup_{spelling}_window": "17:30:00",
        f"end_pickup_{spelling}_window": "22:00:00",
    }
    call = {"stop_sequence": 1, column: "g", "pickup_booking_rule_id": "r", **window}
    files["stop_times.txt"] = [call | {"trip_id": trip} for trip in (0, 1)]
    files["booking_rules.txt"] = [{"booking_rule_id": "r", "prior_notice_duration_min": 45}]
    result = imported(zipped(texts(files) | AREAS[column]))
    assert courses(result.document)["1"][0] in ("a b c d", "d c b a")
    assert hours(result, TODAY) == ["17:20-22:15"] * 2  # with the drives from and to the depot
    assert {(h.start, h.end) for h in result.document.lines[0].hours} == {("17:30:00", "22:00:00")}
    assert result.document.rules.notice_minutes == 45
    assert "estimated from coordinates" in result.travel[0]


def test_a_route_with_too_many_stops_is_cut_in_parts_that_meet():
    names = [f"p{number}" for number in range(320)]
    files = feed_files(f"1: {' '.join(names)}")
    files["stops.txt"] = [stop_row(name, index / 2, 0) for index, name in enumerate(names)]
    for minute, row in enumerate(files["stop_times.txt"], 480):
        row["arrival_time"] = row["departure_time"] = format_clock(60 * minute)
    first, second = imported(files).document.lines
    assert first.stops + second.stops[1:] == names


def test_an_absurd_time_or_place_costs_only_its_own_trip_or_line():
    files = feed_files("1: a b", "1: a b c", "2: d far")
    files["stops.txt"].append(stop_row("far", 9000, 0))
    files["stop_times.txt"][4] |= {"arrival_time": "909:10:00", "departure_time": "909:10:00"}
    for row in files["stop_times.txt"][5:]:
        row |= {"start_pickup_drop_off_window": "8:00", "end_pickup_drop_off_window": "9:00"}
    result = imported(files)
    assert courses(result.document) == {"1": ("a b", False, False)}
    assert "over 12 hours (trip 1)" in result.skipped[0]
    assert "takes more than a day" in result.skipped[1]


def test_a_line_that_ended_long_before_the_others_is_kept_and_named():
    files = feed_files("1: a b", "2: c d")
    old = {"service_id": "old", "start_date": 20200101, "end_date": 20201231}
    files["calendar.txt"].append(files["calendar.txt"][0] | old)
    files["trips.txt"][1]["service_id"] = "old"
    result = imported(files)
    assert hours(result, date(2020, 3, 4)) == ["09:00-09:30"]
    assert "These lines have no service from today on: 2." in result.assumed
