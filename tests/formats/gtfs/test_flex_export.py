from datetime import timedelta
from itertools import combinations, permutations
from pathlib import Path

import gtfs_guru
import pytest

from app.domain.errors import InvalidInputError
from app.domain.times import DAY
from app.domain.working_hours import united
from app.formats.gtfs.archive import open_feed, write_feed
from app.formats.gtfs.flex_export import export_flex
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network, read_network_file
from app.formats.network.network_schema import AgencyEntry
from app.services import demo
from tests.support.feeds import GRID, TODAY, courses, imported, stop_row
from tests.support.networks import cross, vehicle

AGENCY = AgencyEntry(name="Landbus", url="https://example.org", phone="0931 123456", language="de")


def awkward():
    """Loops, one-way lines, twin stops, a break, a night shift and a holiday."""
    rows = [stop_row(name, *place) for name, place in (GRID | {"twin": (0, 0.02)}).items()]
    late = {"start": "18:00", "end": "26:00", "calendar": "week"}
    split = {"start": "06:00", "end": "17:00", "breaks": [{"start": "12:00", "end": "13:00"}]}
    lines = [
        {"id": "line", "name": 'Markt, "Süd" – Klinik', "stops": ["twin", "a", "b", "c"]},
        {"id": "one way", "stops": ["f", "e", "d"], "one_way": True},
        {"id": "ring", "stops": ["b", "n", "d", "s"], "circular": True},
        {"id": "loop", "stops": ["c", "o", "f"], "circular": True, "one_way": True},
    ]
    return parse_network(
        {
            "timezone": "Europe/Berlin",
            "rules": {"notice_minutes": 30, "horizon_days": 14},
            "stops": [
                {"id": r["stop_id"], "lat": r["stop_lat"], "lon": r["stop_lon"]} for r in rows
            ],
            "lines": lines,
            "calendars": [{"id": "week", "weekdays": ["mon", "fri"], "removed": ["2030-05-10"]}],
            "vehicles": [vehicle(x["id"], x["id"]) | {"shifts": [split, late]} for x in lines],
        }
    )


def demo_document():
    return read_network_file(Path(demo.__file__).with_name("network.json"))[0]


def errors_in(data, folder):
    (folder / "feed.zip").write_bytes(data)
    result = gtfs_guru.validate(str(folder / "feed.zip"), date=TODAY.isoformat())
    return [notice.code for notice in result.errors()]


def service(network, line):
    """When the line is served in 60 days. A night may count to either of its two days."""
    own, periods = network.lines[line], []
    for offset in range(60):
        day = TODAY + timedelta(offset)
        hours = [period for period in own.hours if period.calendar.runs_on(day)]
        duties = [duty for duty in network.duties(day) if duty.vehicle.serves(line)]
        periods += [
            (offset * DAY + period.start, min(offset * DAY + period.end, 60 * DAY))
            for period in (hours if own.hours else duties)
        ]
    return united(periods)


@pytest.mark.parametrize("make", [awkward, demo_document])
def test_the_feed_is_valid_and_imports_back_to_the_same_lines(make, tmp_path):
    document = make()
    network = build_network(document)
    data = export_flex(network, AGENCY, TODAY)
    assert errors_in(data, tmp_path) == []
    back = imported(data).document
    assert courses(back) == courses(document)
    assert back.rules.notice_minutes == document.rules.notice_minutes
    again = build_network(back)
    assert [x.name for x in again.lines.values()] == [x.name for x in network.lines.values()]
    for line in network.lines:
        assert service(again, line) == service(network, line)


def test_every_row_has_a_window_and_no_time_and_the_validator_would_notice(tmp_path):
    files = open_feed(export_flex(build_network(awkward()), AGENCY, TODAY))
    rows = list(files.rows("stop_times.txt"))
    assert {(row["pickup_type"], row["drop_off_type"]) for row in rows} == {("2", "2")}
    assert all(row["start_pickup_drop_off_window"] and "arrival_time" not in row for row in rows)
    timed = [row | {"arrival_time": "08:00:00", "departure_time": "08:00:00"} for row in rows]
    assert errors_in(write_feed({"stop_times.txt": timed}, files), tmp_path)


def test_a_network_on_a_plane_cannot_be_published():
    with pytest.raises(InvalidInputError, match="needs lat and lon"):
        export_flex(cross(), AGENCY, TODAY)


def one_line(rules=None, **line):
    rows = [stop_row(name, *GRID[name]) for name in "abcde"]
    stops = [{"id": r["stop_id"], "lat": r["stop_lat"], "lon": r["stop_lon"]} for r in rows]
    content = {
        "timezone": "Europe/Berlin",
        "rules": rules or {},
        "stops": stops,
        "lines": [{"id": "1", "stops": list("abcde"), **line}],
        "calendars": [{"id": "week", "weekdays": ["mon", "tue", "wed", "thu", "fri"]}],
        "vehicles": [vehicle("v", "1") | {"shifts": [{"start": "05:00", "end": "20:00"}]}],
    }
    return build_network(parse_network(content))


def published(network, folder):
    data = export_flex(network, AGENCY, TODAY)
    assert errors_in(data, folder) == []
    return data


def rides_in(data):
    """The rides that a journey planner finds in the groups of a feed."""
    files = open_feed(data)
    members = list(files.rows("location_group_stops.txt"))
    stop_of = {row["location_group_id"]: row["stop_id"] for row in members}
    assert len(stop_of) == len(members)
    rows = list(files.rows("stop_times.txt"))
    assert not any(row.get("stop_id") for row in rows)
    ends = (
        (stop_of[on["location_group_id"]], stop_of[off["location_group_id"]])
        for on, off in combinations(rows, 2)
        if on["trip_id"] == off["trip_id"] and on["pickup_type"] == off["drop_off_type"] == "2"
    )
    return {(origin, destination) for origin, destination in ends if origin != destination}


def test_a_one_way_loop_allows_rides_past_its_end(tmp_path):
    data = published(one_line(circular=True, one_way=True), tmp_path)
    assert rides_in(data) == set(permutations("abcde", 2))


@pytest.mark.parametrize("circular", [False, True])
def test_exactly_the_permitted_rides_are_published_and_read_back(circular, tmp_path):
    town = [{"origins": ["b", "c", "d"]}]
    network = one_line(circular=circular, boarding_only=["a"], forbidden_pairs=town)
    allowed = {tuple(ends) for ends in ["ab", "ac", "ad", "ae", "be", "ce", "de", "eb", "ec", "ed"]}
    data = published(network, tmp_path)
    assert rides_in(data) == allowed
    (back,) = build_network(imported(data).document).lines.values()
    assert {e for e in permutations("abcde", 2) if back.restrictions.allows(*e)} == allowed


DEADLINES = [
    {"minutes": 60},
    {"days_before": 1, "at": "18:00", "rides_before": "08:00"},
    {"days_before": 1, "at": "12:00", "working_days": True, "days": ["sat", "sun"]},
]
TRIPS = [
    {"id": "1", "stops": list("abcde"), "times": ["07:00", "07:05", "07:10", "07:15", "07:20"]}
    | {"calendar": "week", "no_alighting": [1], "headsign": "Town"},
    {"id": "2", "stops": list("eca"), "times": ["16:00", "16:12", "16:22"], "calendar": "week"}
    | {"arrivals": ["16:00", "16:10", "16:22"]},
]


def deadlines(network, days, times):
    found = network.booking_deadlines.last_moment
    return [found("1", TODAY + timedelta(n), time, network.zone) for n in days for time in times]


def test_deadlines_by_time_and_day_are_read_back(tmp_path):
    network = one_line({"booking_deadlines": DEADLINES})
    back = build_network(imported(published(network, tmp_path)).document)
    asked = range(14), (6 * 3600, 8 * 3600, 19 * 3600)
    assert deadlines(back, *asked) == deadlines(network, *asked)


def test_printed_trips_go_out_with_times_and_come_back_the_same(tmp_path):
    def trips(network):
        days = [TODAY + timedelta(n) for n in range(30)]
        return [
            (
                t.id,
                t.stops,
                t.arrivals,
                t.departures,
                t.no_alighting,
                t.headsign,
                *tuple(filter(t.calendar.runs_on, days)),
            )
            for t in network.lines["1"].trips
        ]

    network = one_line({"booking_deadlines": DEADLINES}, trips=TRIPS)
    data = published(network, tmp_path)
    rows = list(open_feed(data).rows("stop_times.txt"))
    assert all(row["pickup_type"] == "2" and row["departure_time"] for row in rows)
    back = build_network(imported(data, timetabled=True).document)
    assert trips(back) == trips(network)
    asked = range(5), (7 * 3600, 16 * 3600)
    assert deadlines(back, *asked) == deadlines(network, *asked)
