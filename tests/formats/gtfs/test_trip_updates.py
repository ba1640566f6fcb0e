import pytest
from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.times import format_clock
from app.formats.gtfs.archive import open_feed, write_feed
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.formats.gtfs.trip_updates import read_trip_updates
from app.services.core.live_timetable import REPORT
from app.timetable.live import Report, as_reported, superseded
from tests.support.scheduled_services import feed_of
from tests.support.service import local

TRIPS = {
    "R.1": "A 10:00, B 10:10, C 10:12, D 10:30",
    "R.2": "D 10:00, A 10:30",
    "F.1": "A 00:00, E 00:20",
}
ROWS = [
    {"trip_id": trip, "route_id": trip[0], "service_id": "all", "direction_id": int(trip == "R.2")}
    for trip in TRIPS
]
EVERY = {"trip_id": "F.1", "start_time": "08:00:00", "end_time": "12:00:00", "headway_secs": 600}
FEED = write_feed({"trips.txt": ROWS}, open_feed(feed_of(TRIPS, frequencies=[EVERY])))
TIMETABLE = timetable_of(read_feed(FEED))


def read(trip, *calls):
    message = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0"})
    message.entity.add(id="1", trip_update={"trip": trip, "stop_time_update": calls})
    found = read_trip_updates(message.SerializeToString(), TIMETABLE, local("09:00"))
    return {name: report for (name, _), report in found.reports.items()}


def course(reports):
    ((name, report),) = reports.items()
    stored = REPORT.validate_python(REPORT.dump_python(report, mode="json"))
    trip = as_reported(TIMETABLE.trips[name], stored)
    calls = zip(trip.stops, trip.departures, strict=True)
    return ", ".join(f"{stop} {format_clock(time)[:5]}" for stop, time in calls)


def late(stop, minutes):
    return {"stop_id": stop, "departure": {"delay": 60 * minutes}}


def at(stop, clock, **more):
    return {"stop_id": stop, "departure": {"time": int(local(clock).timestamp())}, **more}


def test_an_early_bus_has_passed_the_stops_before():
    assert course(read({"trip_id": "R.1"}, late("C", -6))) == "A 10:00, B 10:06, C 10:06, D 10:24"


@pytest.mark.parametrize(
    ("named", "stop", "found"),
    [
        ({"direction_id": 0}, "D", ["R.1"]),
        ({"direction_id": 1}, "D", ["R.2"]),
        ({}, "C", ["R.1"]),
        ({}, "D", []),
    ],
)
def test_a_trip_is_found_by_route_and_start_unless_two_fit(named, stop, found):
    assert list(read({"route_id": "R", "start_time": "10:00:00"} | named, late(stop, 5))) == found


def test_no_data_is_unknown_and_not_on_time():
    silent = {"stop_id": "C", "schedule_relationship": "NO_DATA"}
    reports = read({"trip_id": "R.1"}, late("B", 20), silent)
    assert course(reports) == "A 10:00, B 10:30, C 10:32, D 10:50"
    assert reports["R.1"].unknown == {2, 3}
    then = superseded(reports["R.1"], read({"trip_id": "R.1"}, silent)["R.1"])
    assert then == reports["R.1"]


def test_an_unscheduled_run_stands_for_the_nearest_of_its_headway():
    named = {"trip_id": "F.1", "start_time": "09:03:00", "schedule_relationship": "UNSCHEDULED"}
    reports = read(named, at("E", "09:25", schedule_relationship="UNSCHEDULED"))
    assert (list(reports), course(reports)) == (["F.1@09:00:00"], "A 09:03, E 09:25")


def test_a_replacement_has_its_own_stops_and_times():
    named = {"trip_id": "R.1", "schedule_relationship": "REPLACEMENT"}
    reports = read(named, at("A", "10:05"), at("E", "10:25"), at("D", "10:55"))
    assert course(reports) == "A 10:05, E 10:25, D 10:55"


def test_a_report_that_the_release_stored_is_read():
    assert REPORT.validate_python([[], [], True]) == Report(cancelled=True)
