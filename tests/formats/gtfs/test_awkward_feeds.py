"""Feeds that are odd, but that operators do have."""

from datetime import timedelta

import pytest

from app.domain.times import HOUR, format_clock, parse_clock
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.feed import read_feed
from app.formats.network.network_builder import build_network
from benchmarks.feed_rides import ask
from tests.support.feeds import TODAY, feed_files, imported, texts, zipped
from tests.support.full_database import BASE
from tests.support.service import local


def starting(files, *clocks):
    for row in files["stop_times.txt"]:
        time = parse_clock(clocks[row["trip_id"]]) + 300 * row["stop_sequence"]
        row["arrival_time"] = row["departure_time"] = format_clock(time)
    return files


@pytest.mark.parametrize("timetabled", [False, True])
def test_rides_on_loops_spurs_and_branches_are_accepted(timetabled):
    files = feed_files("1: a b n d s b a", "2: a b c n c d e", "2: o n c b a", "3: c n d c s b c")
    count, faults = ask(read_feed(write_feed(files)), timetabled=timetabled)
    assert count > 12
    assert faults == []


def test_a_night_goes_on_in_the_shift_of_a_next_day_that_starts_and_ends_early():
    files = starting(feed_files("1: a b c", "1: a b c"), "27:00", "00:30")
    files["trips.txt"][1]["service_id"] = "tuesday"
    files["calendar_dates.txt"] = [{"service_id": "tuesday", "date": 20300511, "exception_type": 1}]
    saturday = build_network(imported(files).document).duties(TODAY + timedelta(5))
    assert any(duty.start <= 3 * HOUR < duty.end for duty in saturday)


@pytest.mark.parametrize("timetabled", [False, True])
def test_trips_after_midnight_are_booked_whichever_day_they_count_to(client, harness, timetabled):
    files = starting(feed_files("1: a b c", "1: a b c"), "25:00", "00:20")
    options = {"timetabled": timetabled}
    client.post(f"{BASE}/imports/gtfs", content=write_feed(files), params=options)
    for days, clock in ((1, "01:00"), (3, "00:20")):
        leaves = (local(clock) + timedelta(days)).isoformat()
        wish = {"origin": "a", "destination": "c", "depart_after": leaves}
        made = client.post(f"{BASE}/bookings", json=wish, headers={"Prefer": "wait=0"}).json()
        harness.decide()
        shown = client.get(f"/v1/bookings/{made['id']}").json()
        assert shown["status"] == "accepted", (clock, shown["reason"])


def test_a_printed_trip_that_takes_nobody_on_is_reported_and_left_out():
    files = feed_files("1: a b c", "1: c b a")
    for row in files["stop_times.txt"][3:]:
        row["pickup_type"] = 1
    result = imported(files, timetabled=True)
    assert [trip.id for trip in result.document.lines[0].trips] == ["0"]
    assert result.skipped == ["trips.txt: it allows no ride between two stops (trip 1)"]


def test_an_unreadable_weekday_and_the_frequency_of_no_trip_are_reported():
    files = feed_files("1: a b c")
    files["calendar.txt"][0]["saturday"] = "x"
    period = {"start_time": "08:00:00", "end_time": "10:00:00", "headway_secs": 3600}
    files["frequencies.txt"] = [{"trip_id": "0.0", **period}]
    assert imported(files).skipped == [
        "calendar.txt: a weekday that is neither 0 nor 1 (row 2)",
        "frequencies.txt: the trip is not in trips.txt (trip 0.0)",
    ]


def test_files_that_name_their_separator_read_like_clean_ones():
    files = feed_files("1: a b c")
    saved = {name: "sep=;\r\n" + text.replace(",", ";") for name, text in texts(files).items()}
    assert imported(zipped(saved)) == imported(files)
